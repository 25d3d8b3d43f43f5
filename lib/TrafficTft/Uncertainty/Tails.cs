using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;

namespace TrafficTft;

/// <summary>How far each quantile lies from the median, as a multiple of the distance to the 10% or 90% quantile.</summary>
internal static class Tails
{
    /// <summary>Where errors are too few, they are taken to follow Student's t with this many degrees of freedom.</summary>
    private const double Freedom = 4;

    /// <summary>The assumed shape counts for as much as this many errors beyond a level.</summary>
    private const double PriorErrors = 5;

    private static readonly ConcurrentDictionary<double, double> Known = new();

    /// <summary>Negative below the median, and 1 at the level 0.9.</summary>
    public static double Assumed(double level) =>
        Known.GetOrAdd(level, _ =>
            level == 0.5 ? 0 : StudentT.InvCDF(0, 1, Freedom, level) / StudentT.InvCDF(0, 1, Freedom, 0.9)
        );

    /// <summary>For rising levels, from the replayed errors on each level's side. A ratio stays right where training has seen the replays.</summary>
    public static double[] Of(TrackRecord record, double[] levels)
    {
        bool isBandAlone = levels.All(Calibration.Levels.Contains);
        double[] below = isBandAlone ? [] : Errors(record, -1);
        double[] above = isBandAlone ? [] : Errors(record, 1);
        double[] reaches = Array.ConvertAll(levels, level => Reach(level < 0.5 ? below : above, level));
        Array.Sort(reaches);
        return reaches;
    }

    /// <summary>The value that a new one stays under with the chance <paramref name="level"/>, among sorted values like it.</summary>
    public static double Quantile(double[] sorted, double level)
    {
        double place = Math.Clamp((level * (sorted.Length + 1)) - 1, 0, sorted.Length - 1);
        return double.Lerp(sorted[(int)place], sorted[(int)Math.Ceiling(place)], place % 1);
    }

    private static double Reach(double[] errors, double level)
    {
        if (level is 0.1 or 0.5 or 0.9 || errors.Length == 0)
        {
            return level == 0.1 ? -1 : Assumed(level);
        }

        double inside = Math.Abs((2 * level) - 1);
        double assumed = Math.Abs(Assumed(level));

        // Bands of almost no width, as rare counts have, make some errors huge.
        double seen = Math.CopySign(
            Math.Min(Quantile(errors, inside) / Quantile(errors, 0.8), Math.Max(1, (2 * assumed) - 1)),
            level - 0.5
        );
        double beyond = errors.Length * (1 - inside);
        return double.Lerp(Assumed(level), seen, beyond / (beyond + PriorErrors));
    }

    /// <summary>The errors on one side of the median, in that side's widths, sorted.</summary>
    private static double[] Errors(TrackRecord record, int side) =>
        Statistics.Sorted(
            record
                .Replays.SelectMany(replay => replay)
                .Select(step =>
                    (step.Actual - step.Band.Median) / ((side < 0 ? step.Band.Lower : step.Band.Upper) - step.Band.Median)
                )
                .Where(error => error > 0 && double.IsFinite(error))
        );
}
