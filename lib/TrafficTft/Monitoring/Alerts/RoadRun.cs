namespace TrafficTft;

/// <summary>
/// Readings that keep to one side of a forecast, which was made before the first of them and so cannot follow them. Their evidence adds
/// up, as in Page's CUSUM, until it raises an alert. The alert ends once the readings are nearer to the forecast than to the incident.
/// </summary>
/// <param name="Outset">Where that forecast was made.</param>
/// <param name="Own">The forecast; null for the whole network.</param>
/// <param name="Start">The first step.</param>
/// <param name="Side">-1 below the forecast, and 1 above it.</param>
internal sealed record RoadRun(Outset Outset, Expectation? Own, int Start, int Side)
{
    /// <summary>The evidence that raises an alert: standard deviations beyond the rule's slack, added up over the readings.</summary>
    private const double Threshold = 1;

    /// <summary>No one reading adds more, so that a glitch is soon forgotten.</summary>
    private const double MostExcess = 4;

    /// <summary>The log of the odds at which an alert ends, and the most that one reading adds to it.</summary>
    private const double RecoveryOdds = 6;
    private const double MostRecovery = 4;

    /// <summary>An incident that was once deeper than this factor goes on while it is still about half as deep.</summary>
    private const double DeepestFactor = 2;

    public Spell? Alert { get; init; }

    public double Evidence { get; init; }

    public int Readings { get; init; }

    public double Observed { get; init; }

    public double Expected { get; init; }

    public double Recovery { get; init; }

    public int RecoversFrom { get; init; }

    /// <summary>Whether it has come to nothing, or its alert has ended.</summary>
    public bool IsOver => Alert is null ? Evidence <= 0 : Alert.Ended is not null;

    /// <param name="step">The reading's.</param>
    /// <param name="reading">It must exist.</param>
    /// <param name="rule">When to raise an alert.</param>
    /// <param name="mayRaise">False while an alert for the whole network covers it.</param>
    public RoadRun With(int step, Surprise reading, AlertRule rule, bool mayRaise)
    {
        if (Alert is not null)
        {
            return Recovered(step, reading, rule);
        }

        double excess = Math.Min(MostExcess, (Side * reading.Departure / reading.Deviation) - rule.Slack);
        RoadRun run = Counted(reading) with { Evidence = Evidence + (rule.Weight * excess) };

        // One odd reading is mostly a glitch of the counter.
        return mayRaise && excess > 0 && run.Readings > 1 && run.Evidence >= Threshold
            ? run with
            {
                Alert = new(
                    Own?.Sensor,
                    Side < 0 ? AlertKind.Low : AlertKind.High,
                    Start,
                    step,
                    reading.Observed,
                    reading.Expected
                ),
            }
            : run;
    }

    public RoadRun EndedAt(int step) => this with { Alert = Alert is null ? null : Alert with { Ended = step }, Evidence = 0 };

    public RoadRun Shifted(int steps) =>
        this with
        {
            Outset = Outset with { Origin = Outset.Origin - steps },
            Start = Start - steps,
            RecoversFrom = RecoversFrom - steps,
            Alert = Alert?.Shifted(steps),
        };

    private RoadRun Counted(Surprise reading) =>
        this with
        {
            Readings = Readings + 1,
            Observed = Observed + reading.Observed,
            Expected = Expected + reading.Expected,
        };

    /// <summary>At night an incident and the forecast lie close together, and a reading says little for either.</summary>
    private RoadRun Recovered(int step, Surprise reading, AlertRule rule)
    {
        double factor = Math.Clamp(Observed / Expected, 1 / DeepestFactor, DeepestFactor);
        double incident = Side * Math.Max(Side * reading.DepartureAt(factor), reading.Deviation / 2);
        double odds =
            (Math.Pow(reading.Departure - incident, 2) - Math.Pow(reading.Departure, 2)) / (2 * Math.Pow(reading.Deviation, 2));
        double recovery = Math.Max(0, Recovery + (rule.Weight * Math.Clamp(odds, -RecoveryOdds, MostRecovery)));
        RoadRun run = (recovery > 0 ? this : Counted(reading)) with
        {
            Recovery = recovery,
            RecoversFrom = Recovery > 0 ? RecoversFrom : step,
        };
        return recovery >= RecoveryOdds ? run.EndedAt(run.RecoversFrom) : run;
    }
}
