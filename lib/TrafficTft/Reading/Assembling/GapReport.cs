namespace TrafficTft;

/// <summary>Warns of missing readings, and of a counter that has changed to a longer step.</summary>
internal static class GapReport
{
    private const int LongRun = 20;

    public static void Write(TrafficData data, long readings, ReadingLog log)
    {
        long missing = ((long)data.Steps * data.Sensors.Count) - readings;
        if (missing == 0)
        {
            return;
        }

        if (data.Sensors.Where((_, sensor) => HasCoarserStretch(data.Readings[sensor])).ToArray() is { Length: > 0 } coarser)
        {
            log.Warn(
                Finding.MissingReadings,
                $"For a long stretch, {Words.List(coarser)} report at a longer step than {Words.Duration(data.Times.Step)}. "
                    + $"Counts over longer intervals cannot be compared with the rest: read them separately."
            );
        }

        log.Warn(
            Finding.MissingReadings,
            $"Missing: {Words.Count(missing, "reading")}, out of the {Words.Count(missing + readings, "reading")} expected "
                + $"from {Words.Count(data.Sensors.Count, "sensor")} over {Words.Count(data.Steps, "step")}. "
                + $"These stay gaps: they are not taken for zero traffic, and no forecast is scored against them. See {Setting.Inspect} for each sensor's."
        );
    }

    /// <summary>Evenly spaced readings may only have lost those between them. They are coarser if they are larger too, or fill much of the series.</summary>
    private static bool HasCoarserStretch(Series series)
    {
        int[] steps = [.. series.ObservedSteps()];
        List<int> coarse = [];
        double covered = 0;
        for (int start = 1, end = 1; start < steps.Length; start = end)
        {
            int gap = steps[start] - steps[start - 1];
            while (end < steps.Length && steps[end] - steps[end - 1] == gap)
            {
                end++;
            }

            if (gap > 1 && end - start > LongRun)
            {
                coarse.AddRange(steps[start..end]);
                covered += gap * (end - start);
            }
        }

        double MeanOf(IEnumerable<int> some) => Statistics.Mean(some.Select(step => series[step]));
        return coarse.Count > 0 && (4 * covered > steps[^1] - steps[0] || MeanOf(coarse) > 1.5 * MeanOf(steps.Except(coarse)));
    }
}
