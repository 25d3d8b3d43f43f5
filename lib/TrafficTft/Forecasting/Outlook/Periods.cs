namespace TrafficTft;

/// <summary>What forecasts are totalled over. Periods follow the local clock, so a day may have 23 or 25 hours.</summary>
public enum Period
{
    /// <summary>From one full hour to the next.</summary>
    Hour,

    /// <summary>From midnight to midnight.</summary>
    Day,
}

/// <summary>The steps of some data and of a horizon after it, split into hours or days. With no period, each step is one.</summary>
internal sealed class Periods
{
    private readonly int _horizon;

    /// <summary>Each period's first step. The last period only closes the one before it.</summary>
    private readonly int[] _starts;

    /// <exception cref="BadInputException">The step does not divide the period.</exception>
    public Periods(TimeAxis times, Period? per, int horizon)
    {
        _horizon = horizon;
        TimeSpan length = per switch
        {
            Period.Hour => TimeSpan.FromHours(1),
            Period.Day => TimeSpan.FromDays(1),
            _ => times.Step,
        };
        Name = per?.ToString().ToLowerInvariant() ?? "step";
        BadInputException.ThrowUnless(
            length.Ticks % times.Step.Ticks == 0,
            $"Totals by the {Name} need steps that divide it, and this data has steps of {Words.Duration(times.Step)}. "
                + "Leave out --per, or give data with shorter steps."
        );

        int perPeriod = (int)(length / times.Step);
        TimeAxis whole = times.Extended(horizon + (3 * perPeriod));
        DateTime StartOf(int step) => per is null ? whole[step] : whole[step].AddTicks(-(whole[step].Ticks % length.Ticks));

        // The hour that is repeated when clocks go back is a period of its own.
        bool Starts(int step) =>
            step == 0 || StartOf(step) != StartOf(step - 1) || (per != Period.Day && whole[step] <= whole[step - 1]);
        _starts = [.. Enumerable.Range(0, whole.Count).Where(Starts)];
        Axis = new TimeAxis(Array.ConvertAll(_starts, StartOf), length, times.Days)
        {
            Offsets = times.Offsets is null ? null : Array.ConvertAll(_starts, step => whole.OffsetAt(step)!.Value),
            Zone = times.Zone,
        }.Take(Holding(times.Count - 1) + 1);

        // The data may begin within its first period, whose earlier steps are then missing.
        _starts[0] = -(int)((whole[0] - StartOf(0)) / times.Step);
    }

    public string Name { get; }

    /// <summary>A step for each period that the data reaches.</summary>
    public TimeAxis Axis { get; }

    public StepRange StepsOf(int period) => new(_starts[period], _starts[period + 1] - _starts[period]);

    /// <summary>The periods that end after an origin and within its horizon. There may be none.</summary>
    public StepRange After(int origin)
    {
        int first = Math.Max(Holding(origin + 1), _starts[0] < 0 ? 1 : 0);
        return new(first, Math.Max(0, Holding(origin + _horizon + 1) - first));
    }

    /// <summary>Whether the first period after an origin has readings before it.</summary>
    public bool HasBegunAt(int origin) => After(origin) is { Count: > 0 } periods && _starts[periods.First] <= origin;

    /// <summary>Whether the horizon reaches into a period that it does not finish.</summary>
    public bool IsCutAt(int origin) => _starts[Holding(origin + _horizon + 1)] <= origin + _horizon;

    /// <exception cref="BadInputException">No origin has a period.</exception>
    public void RequireAny(IEnumerable<int> origins, TimeAxis times) =>
        BadInputException.ThrowUnless(
            origins.Any(origin => After(origin).Count > 0),
            $"No {Name} ends within the horizon of {times.Describe(_horizon)}, so there is no total to give. Use a longer horizon, or another origin."
        );

    private int Holding(int step) => Array.BinarySearch(_starts, step) is var place && place >= 0 ? place : ~place - 1;
}
