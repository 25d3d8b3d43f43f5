namespace TrafficTft;

/// <summary>All that alerts remember from one step to the next. Its parts are immutable, so a copy is cheap.</summary>
internal sealed record AlertState(int NextStep)
{
    public Dictionary<int, RoadRun> Roads { get; private init; } = [];

    /// <summary>The open alerts of counters.</summary>
    public Dictionary<int, Spell> Counters { get; private init; } = [];

    public List<Spell> Ended { get; private init; } = [];

    public int NextStep { get; set; } = NextStep;

    public RoadRun? Network { get; set; }

    /// <summary>The open alert that most counters are silent.</summary>
    public Spell? Outage { get; set; }

    /// <summary>The step after the last at which most counters were silent.</summary>
    public int SilentFrom { get; set; }

    /// <summary>The steps in a row at which they were.</summary>
    public int SilentSteps { get; set; }

    /// <summary>By sensor, the last step whose reading could not be judged.</summary>
    public Dictionary<int, int> Unjudged { get; private init; } = [];

    public IEnumerable<Spell> All =>
        [.. Ended, .. Counters.Values, .. Roads.Values.Append(Network).Select(run => run?.Alert).Append(Outage).OfType<Spell>()];

    /// <summary>A copy, for an axis that may have lost its first steps.</summary>
    public AlertState Shifted(int steps) =>
        new(NextStep - steps)
        {
            Roads = Roads.ToDictionary(road => road.Key, road => road.Value.Shifted(steps)),
            Counters = Counters.ToDictionary(counter => counter.Key, counter => counter.Value.Shifted(steps)),
            Ended = [.. Ended.Where(spell => spell.Ended >= steps).Select(spell => spell.Shifted(steps))],
            Network = Network?.Shifted(steps),
            Outage = Outage?.Shifted(steps),
            SilentFrom = SilentFrom - steps,
            SilentSteps = SilentSteps,
            Unjudged = Unjudged.ToDictionary(sensor => sensor.Key, sensor => sensor.Value - steps),
        };
}
