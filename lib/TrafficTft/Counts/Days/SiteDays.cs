namespace TrafficTft;

/// <summary>One site's traffic by date, and how much of each day was observed.</summary>
internal sealed class SiteDays
{
    /// <summary>A day counts as counted if this share of its traffic was observed.</summary>
    public const double LeastObserved = 0.75;

    private readonly DateLayout _layout;
    private readonly Day[] _days;

    /// <param name="layout">The data's dates.</param>
    /// <param name="observed">The sound readings.</param>
    /// <param name="filled">The same with estimates in their gaps.</param>
    /// <param name="isInEvent">By step.</param>
    public SiteDays(DateLayout layout, Series observed, Series filled, Func<int, bool> isInEvent)
    {
        _layout = layout;
        Observed = observed;
        Filled = filled;
        _days = [.. Enumerable.Range(layout.Days.First, layout.Days.Count).Select(day => Measure(day, isInEvent))];
    }

    public Series Observed { get; }

    public Series Filled { get; }

    /// <summary>By day number.</summary>
    public Day this[int day] => _layout.Days.Contains(day) ? _days[day - _layout.Days.First] : Day.None;

    private Day Measure(int day, Func<int, bool> isInEvent)
    {
        StepRange steps = _layout.StepsOf(day);
        double seen = 0;
        int seenSteps = 0;
        double all = 0;
        bool hasEvent = false;
        for (int step = steps.First; step < steps.End; step++)
        {
            bool isSeen = !double.IsNaN(Observed[step]);
            seen += isSeen ? Observed[step] : 0;
            seenSteps += isSeen ? 1 : 0;
            all += Filled[step];
            hasEvent |= isInEvent(step);
        }

        double amount = _layout.IsWhole(day) ? _layout.AmountOf(all, steps.Count) : double.NaN;
        double share = _layout.IsAdded && all > 0 ? seen / all : (double)seenSteps / steps.Count;
        return new(amount, double.IsNaN(amount) ? 0 : share)
        {
            HasReading = seenSteps > 0,
            IsObserved = seenSteps == steps.Count && !double.IsNaN(amount),
            HasEvent = hasEvent,
        };
    }
}

/// <summary>One site on one date.</summary>
/// <param name="Amount">Its total, or its mean speed; NaN unless every step has a reading or an estimate.</param>
/// <param name="ObservedShare">Of that amount.</param>
internal readonly record struct Day(double Amount, double ObservedShare)
{
    public static Day None => new(double.NaN, 0);

    public bool HasReading { get; init; }

    /// <summary>Whether every step has a sound reading.</summary>
    public bool IsObserved { get; init; }

    public bool HasEvent { get; init; }

    public bool IsCounted => ObservedShare >= SiteDays.LeastObserved;

    /// <summary>The amount of a counted day with no event, and otherwise NaN. Only such days tell how a site moves with others.</summary>
    public double Ordinary => IsCounted && !HasEvent ? Amount : double.NaN;
}
