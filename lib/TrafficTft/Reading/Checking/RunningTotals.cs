namespace TrafficTft;

/// <summary>Counters that report how many have passed since they were last reset.</summary>
internal static class RunningTotals
{
    /// <summary>Traffic falls about as often as it rises. A total that is reset each day falls once in 24 hourly steps.</summary>
    private const int RisesPerFall = 8;

    /// <summary>Fewer rises in a row may be a morning's traffic.</summary>
    private const int LeastRises = 12;

    private const int SampledChanges = 2000;

    /// <exception cref="BadInputException">Most sensors only ever rise.</exception>
    public static IEnumerable<Diagnostic> Doubts(TrafficData data, ReadOptions options)
    {
        if (options.Quantity == Quantity.Other)
        {
            return [];
        }

        string[] rising = [.. data.Sensors.Where((_, sensor) => OnlyRises(data.Readings[sensor], data.Times))];
        BadInputException.ThrowUnless(
            2 * rising.Length <= data.Sensors.Count,
            $"{data.Name}: the values of {Words.List(rising)} only ever rise, as running totals do. "
                + "Give --cumulative to take their differences, name another column with --value, or give --quantity other to read them as they are."
        );
        return Finding.NotLikeTraffic.For(rising, names =>
            $"The values of {names} only ever rise, as running totals do. Read them apart from the others, with {Setting.Cumulative}."
        );
    }

    /// <summary>Apart from resets. A ramp that rises evenly numbers something, and counts nothing.</summary>
    private static bool OnlyRises(Series series, TimeAxis times)
    {
        // Nearly every sensor shows within its first readings that it is traffic.
        if (series.ObservedSteps().Take(4 * LeastRises).Count(step => series[step + 1] < series[step]) > LeastRises)
        {
            return false;
        }

        int[] steps = [.. series.ObservedSteps().Take(SampledChanges)];
        double[] changes = [.. steps.Zip(steps.Skip(1), (earlier, later) => series[later] - series[earlier])];
        double[] rises = Array.FindAll(changes, change => change > 0);
        int falls = changes.Count(change => change < 0);
        return rises.Length >= LeastRises
            && rises.Length >= RisesPerFall * falls
            && (steps[^1] - steps[0] >= times.StepsPerDay - 1 || rises.Length >= 4 * LeastRises)
            && 5 * rises.CountBy(rise => Math.Round(rise, 6)).Max(rise => rise.Value) < 4 * rises.Length;
    }
}
