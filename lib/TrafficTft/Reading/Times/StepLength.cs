using System.Numerics;

namespace TrafficTft;

/// <summary>Settles the length of a step from the distances between times, or checks the one that is given.</summary>
internal static class StepLength
{
    public const string NoMonths = "The rows are monthly, and a step can be a week at most. Export daily or finer counts.";

    private const long Second = TimeSpan.TicksPerSecond;
    private const long Minute = TimeSpan.TicksPerMinute;
    private const long Day = TimeSpan.TicksPerDay;
    private static readonly long[] ShortSteps = [10 * Second, 15 * Second, 20 * Second, 30 * Second, Minute, 2 * Minute];

    /// <param name="ticks">The distinct times, rising.</param>
    /// <param name="given">From --step.</param>
    /// <param name="error">Takes what follows the quotation of one time.</param>
    public static long Of(long[] ticks, TimeSpan? given, Func<string, BadInputException> error)
    {
        long[] gaps = Gaps(ticks);
        if (gaps.Length >= 2 && gaps.All(gap => gap >= 27 * Day) && 2 * gaps.Count(gap => gap <= 32 * Day) > gaps.Length)
        {
            throw error($"and the other times are a month apart. {NoMonths}");
        }

        if (given is { Ticks: var step })
        {
            long shared = gaps.Aggregate(0L, Divisor);
            bool isTooShort =
                gaps.Length >= 2
                && (
                    shared > step && shared % step == 0 || (step < Minute && gaps.Order().ElementAt(gaps.Length / 2) >= 60 * step)
                );
            return !isTooShort
                ? step
                : throw error(
                    $"and the other times are {Words.Duration(new(Usual(gaps)))} apart, so they have no readings at a --step of {Words.Duration(new(step))}. Leave --step out."
                );
        }

        if (gaps.Length == 0)
        {
            throw error("is the only time, so the step's length is unknown. Give more data, or give --step.");
        }

        long usual = Usual(gaps);
        if (
            gaps.Length >= 20
            && gaps.Aggregate(0L, Divisor) < Minute
            && 10 * gaps.Count(gap => IsNearMultiple(gap, usual) && gap < 1.5 * usual) < 4 * gaps.Length
        )
        {
            throw error(
                "and the other times keep no regular step. If each row is one vehicle, count them with --count-rows --step 15min."
            );
        }

        return Day % usual == 0 || (usual % Day == 0 && usual <= 7 * Day)
            ? usual
            : throw error(
                $"and the other times are usually {Words.Duration(new(usual))} apart, which does not divide a day. Give readings at a regular step, or name it with --step."
            );
    }

    /// <summary>
    /// For stamps that wander by seconds: how far into its step a stamp usually lies, or a little below 0 if it comes just early.
    /// Null if they keep no such rhythm.
    /// </summary>
    public static long? DriftOf(long[] ticks, long step)
    {
        Complex mean =
            ticks.Aggregate(Complex.Zero, (sum, time) => sum + Complex.FromPolarCoordinates(1, Math.Tau * (time % step) / step))
            / ticks.Length;
        long[] gaps = Gaps(ticks);
        int regular = gaps.Count(gap => IsNearMultiple(gap, step));
        int together = gaps.Count(gap => gap <= step / 10);
        if (10 * (regular + (mean.Magnitude > 0.9 ? together : 0)) < 9 * gaps.Length)
        {
            return null;
        }

        double share = mean.Phase / Math.Tau;
        return (long)(step * (share < -0.1 ? share + 1 : share));
    }

    private static long[] Gaps(long[] ticks) => [.. ticks.Zip(ticks.Skip(1), (earlier, later) => later - earlier)];

    private static long Divisor(long first, long second) => second == 0 ? first : Divisor(second, first % second);

    private static bool IsNearMultiple(long gap, long step) =>
        gap > step / 2 && Math.Min(gap % step, step - (gap % step)) <= step / 10;

    /// <summary>The commonest gap. A clock that drifts by seconds does not change it.</summary>
    private static long Usual(long[] gaps)
    {
        static long Rounded(long gap) => gap < 150 * Second ? gap : (gap + (Minute / 2)) / Minute * Minute;
        long commonest = gaps.CountBy(Rounded).MinBy(entry => (-entry.Value, entry.Key)).Key;
        bool isExact = 2 * gaps.Count(gap => gap == commonest) > gaps.Length && Day % commonest == 0;
        return isExact ? commonest : ShortSteps.FirstOrDefault(step => Math.Abs(commonest - step) <= step / 10, commonest);
    }
}
