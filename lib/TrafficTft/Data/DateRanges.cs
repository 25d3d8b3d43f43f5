namespace TrafficTft;

/// <summary>Chooses the dates of some data. Times are local, and a step counts by its start.</summary>
public static class DateRanges
{
    /// <summary>The steps from <paramref name="since"/> to <paramref name="until"/>, both included. Null leaves an end open.</summary>
    /// <exception cref="BadInputException">No reading lies between them.</exception>
    public static TrafficData Between(this TrafficData data, DateTime? since, DateTime? until)
    {
        ArgumentNullException.ThrowIfNull(data);
        StepRange kept = StepsBetween(data.Times, since ?? DateTime.MinValue, until ?? DateTime.MaxValue);
        TrafficData? part = kept.Count > 0 ? data.Take(kept.End).Skip(kept.First) : null;
        BadInputException.ThrowUnless(
            part is not null && part.Readings.Any(series => series.ObservedSteps().Any()),
            $"No reading lies within the dates chosen. The data runs from {data.Times.Format(0)} to {data.Times.Format(data.Steps - 1)}."
        );
        return until is null || until.Value.Date == DateTime.MaxValue.Date
            ? part
            : part with
            {
                AskedUntil = until,
                RowsUntil = null,
            };
    }

    /// <summary>The same data with the readings from <paramref name="from"/> to <paramref name="to"/> missing, both ends included.</summary>
    /// <exception cref="BadInputException">The range ends before it starts.</exception>
    public static TrafficData Excluding(this TrafficData data, DateTime from, DateTime to)
    {
        ArgumentNullException.ThrowIfNull(data);
        string range = FormattableString.Invariant($"{from:s} to {to:s}");
        BadInputException.ThrowUnless(
            from <= to,
            $"The range to exclude, {range}, ends before it starts. Give the earlier time first."
        );
        StepRange steps = StepsBetween(data.Times, from, to);
        return steps.Count > 0
            ? data.WithSeries(data.Readings.Select(series => series.Without([steps])))
            : data with
            {
                Diagnostics =
                [
                    .. data.Diagnostics,
                    new(Finding.IdleOption, $"The range to exclude, {range}, holds none of the data's steps."),
                ],
            };
    }

    // Local times repeat when clocks go back, so they cannot be searched by halves.
    internal static StepRange StepsBetween(TimeAxis times, DateTime first, DateTime last)
    {
        DateTime[] all = times.Over(new StepRange(0, times.Count));
        int start = Array.FindIndex(all, time => time >= first);
        int end = Array.FindLastIndex(all, time => time <= last);
        return start < 0 || end < start ? default : StepRange.Between(start, end);
    }
}
