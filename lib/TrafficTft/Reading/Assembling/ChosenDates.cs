namespace TrafficTft;

/// <summary>The steps of an axis that some options keep.</summary>
internal sealed class ChosenDates
{
    private readonly DateTime? _since;
    private readonly DateTime? _until;
    private readonly (DateTime From, DateTime To)[] _excluded;
    private readonly StepRange[] _excludedSteps;
    private readonly StepRange _kept;

    /// <exception cref="BadInputException">A time is a moment in UTC, and the axis has no offsets to place it by.</exception>
    public ChosenDates(TimeAxis times, ReadOptions options)
    {
        DateTime Local(DateTime time) =>
            time.Kind != DateTimeKind.Utc || times.Offsets is not null
                ? times.Local(time)
                : throw new BadInputException(
                    "The data's times have no offset, so give the dates to choose as local times, such as 2024-03-04T06:00."
                );

        _since = options.Since is { } since ? Local(since) : null;
        _until = options.Until is { } until ? Local(until) : null;
        _excluded = [.. options.Exclude.Select(range => (Local(range.From), Local(range.To)))];
        _excludedSteps = Array.ConvertAll(_excluded, range => DateRanges.StepsBetween(times, range.From, range.To));
        _kept = (_since ?? _until) is null
            ? new StepRange(0, times.Count)
            : DateRanges.StepsBetween(times, _since ?? DateTime.MinValue, _until ?? DateTime.MaxValue);
    }

    public bool Has(int step)
    {
        foreach (StepRange excluded in _excludedSteps)
        {
            if (excluded.Contains(step))
            {
                return false;
            }
        }

        return _kept.Contains(step);
    }

    public bool HasAny(StepRange steps) => Enumerable.Range(steps.First, steps.Count).Any(Has);

    public TrafficData Apply(TrafficData data)
    {
        data = _excluded.Aggregate(data, (rest, range) => rest.Excluding(range.From, range.To));
        return (_since ?? _until) is null ? data : data.Between(_since, _until);
    }
}
