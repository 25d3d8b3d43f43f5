namespace TrafficTft;

/// <summary>Warns of missing readings, and of a counter that reports at a longer step.</summary>
internal static class GapReport
{
    /// <param name="data">Before any dates are left out.</param>
    /// <param name="chosen">The steps that count.</param>
    /// <param name="resample">The step that the data will be brought to, if another.</param>
    /// <param name="log">Takes the warnings.</param>
    public static void Write(TrafficData data, ChosenDates chosen, TimeSpan? resample, ReadingLog log)
    {
        int[] counted = [.. Enumerable.Range(0, data.Steps).Where(chosen.Has)];
        Gaps[] bySensor = Cores.Map(data.Sensors.Count, sensor => GapsOf(data, sensor, chosen, counted, resample));
        IEnumerable<string> Where(Func<Gaps, bool> holds) => data.Sensors.Where((_, sensor) => holds(bySensor[sensor]));

        LongerStretch[] longer = [.. bySensor.SelectMany(gaps => gaps.Longer)];
        log.Warn(
            Finding
                .LongerStep.For(Where(gaps => gaps.Longer.Length > 0), names =>
                    $"For a long stretch, {names} report at a longer step than {Words.Duration(data.Times.Step)}, such as {Words.Duration(data.Times.Step * longer[0].Length)}. "
                    + $"Such readings cannot be compared with the rest. If each covers that whole step, give {Setting.Resample} to bring all to it."
                )
                .Select(diagnostic =>
                    data.Times.Dated(
                        diagnostic,
                        StepRange.Between(longer.Min(own => own.Steps.First), longer.Max(own => own.Steps.End) - 1)
                    )
                )
        );

        long missing = bySensor.Sum(gaps => (long)gaps.Missing);
        if (missing > 0)
        {
            var diagnostic = new Diagnostic(
                Finding.MissingReadings,
                $"Missing: {Words.Count(missing, "reading")}, out of the {Words.Count((long)counted.Length * data.Sensors.Count, "reading")} expected "
                    + $"from {Words.Count(data.Sensors.Count, "sensor")} over {Words.Count(counted.Length, "step")}. "
                    + $"These stay gaps: they are not taken for zero traffic, and no forecast is scored against them. See {Setting.Inspect} for each sensor's.",
                Where(gaps => gaps.Missing > 0)
            );
            log.Warn(
                data.Times.Dated(diagnostic, StepRange.Between(bySensor.Min(gaps => gaps.First), bySensor.Max(gaps => gaps.Last)))
            );
        }
    }

    private static Gaps GapsOf(TrafficData data, int sensor, ChosenDates chosen, int[] counted, TimeSpan? resample)
    {
        Series series = data.Readings[sensor];
        if (series.CountObserved() == data.Steps)
        {
            return Gaps.None;
        }

        List<LongerStretch> spaced = LongerSteps.EvenlySpaced(series, data.Times);
        LongerStretch[] whole = spaced.Count == 0 ? [] : LongerSteps.In(data, sensor);
        bool IsMended(LongerStretch stretch) =>
            resample?.Ticks % (data.Times.Step.Ticks * stretch.Length) == 0 && whole.Any(other => other.Steps == stretch.Steps);

        // Counts that are no larger than the others have only lost the readings between them, unless they fill much of the series.
        bool fillMuch =
            4 * spaced.Sum(stretch => stretch.Steps.Count)
            > series.ObservedSteps().LastOrDefault() - series.ObservedSteps().FirstOrDefault();
        IEnumerable<LongerStretch> named = fillMuch ? spaced : whole;
        LongerStretch[] longer = [.. named.Where(stretch => chosen.HasAny(stretch.Steps) && !IsMended(stretch))];

        // The steps that a longer reading covers are not missing.
        series = LongerSteps.Spread(series, whole, (_, value) => value);
        int missing = counted.Length - series.ObservedSteps().Count(chosen.Has);
        bool IsMissing(int step) => double.IsNaN(series[step]);
        return missing == 0
            ? Gaps.None with
            {
                Longer = longer,
            }
            : new(missing, Array.Find(counted, IsMissing), Array.FindLast(counted, IsMissing), longer);
    }

    /// <summary>How many readings one sensor lacks, the first and last such step, and its stretches at a longer step.</summary>
    private sealed record Gaps(int Missing, int First, int Last, LongerStretch[] Longer)
    {
        public static Gaps None => new(0, int.MaxValue, -1, []);
    }
}
