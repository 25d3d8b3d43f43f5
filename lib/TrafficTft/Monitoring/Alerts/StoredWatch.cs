using System.Runtime.InteropServices;

namespace TrafficTft;

/// <summary>
/// An <see cref="AlertState"/> that outlasts its session, without the alerts that have ended. A server's folder holds it, so its
/// shape is frozen. Sensors go by their names, and steps count from <see cref="Last"/>.
/// </summary>
/// <param name="Last">The local time of the last step that the session had.</param>
/// <param name="LastOffset">Its offset, if any.</param>
/// <param name="NextStep">The first that has not been judged for good.</param>
internal sealed record StoredWatch(DateTime Last, TimeSpan? LastOffset, int NextStep = 1)
{
    public IReadOnlyList<Run> Runs { get; init; } = [];

    /// <summary>The open alerts of counters, and that of an outage.</summary>
    public IReadOnlyList<Open> Counters { get; init; } = [];

    /// <summary>By origin, the forecasts of the sensors that stand for the network.</summary>
    public Dictionary<int, Expected[]> Panels { get; init; } = [];

    public int? SilentFrom { get; init; }

    public int SilentSteps { get; init; }

    public static StoredWatch Of(AlertState settled, TrafficData data)
    {
        int last = data.Steps - 1;
        Expected Stored(Expectation one) =>
            new(data.Sensors[one.Sensor], MemoryMarshal.AsBytes(one.Bands.AsSpan()).ToArray(), one.Level);
        Open Opened(Spell spell) =>
            new(
                spell.Sensor is { } sensor ? data.Sensors[sensor] : null,
                spell.Kind,
                spell.Start - last,
                spell.Raised - last,
                spell.Observed,
                spell.Expected
            );

        RoadRun[] runs = [.. settled.Roads.Values.Append(settled.Network).OfType<RoadRun>()];
        return new(data.Times[last], data.Times.OffsetAt(last), settled.NextStep - last)
        {
            Runs =
            [
                .. runs.Select(run => new Run(
                    run.Outset.Origin - last,
                    run.Own is null ? null : Stored(run.Own),
                    run.Start - last,
                    run.Side,
                    run.Alert is null ? null : Opened(run.Alert),
                    run.Evidence,
                    run.Readings,
                    run.Observed,
                    run.Expected,
                    run.Recovery,
                    run.RecoversFrom - last
                )),
            ],
            Counters = [.. settled.Counters.Values.Append(settled.Outage).OfType<Spell>().Select(Opened)],
            Panels = runs.Select(run => run.Outset)
                .DistinctBy(outset => outset.Origin)
                .ToDictionary(outset => outset.Origin - last, outset => Array.ConvertAll(outset.Panel, Stored)),
            SilentFrom = settled.SilentFrom - last,
            SilentSteps = settled.SilentSteps,
        };
    }

    /// <summary>On data that may begin elsewhere and have other sensors; null if it lacks <see cref="Last"/>.</summary>
    public AlertState? On(TrafficData data)
    {
        long ticks = new Moment(Last, LastOffset).Ticks;
        int last = Enumerable.Range(0, data.Steps).LastOrDefault(step => Moment.At(data.Times, step).Ticks == ticks, -1);
        if (last < 0)
        {
            return null;
        }

        bool IsHere(string? sensor) => sensor is null || data.Has(sensor);
        int StepOf(int stored) => Math.Max(0, last + stored);
        Expectation Restored(Expected one) =>
            new(data.IndexOf(one.Sensor), MemoryMarshal.Cast<byte, Band>(one.Bands).ToArray()) { Level = one.Level };
        Spell SpellOf(Open open) =>
            new(
                open.Sensor is null ? null : data.IndexOf(open.Sensor),
                open.Kind,
                StepOf(open.Start),
                StepOf(open.Raised),
                open.Observed,
                open.Expected
            );

        Dictionary<int, Outset> outsets = Panels.ToDictionary(
            panel => panel.Key,
            panel => new Outset(last + panel.Key, [.. panel.Value.Where(one => IsHere(one.Sensor)).Select(Restored)])
        );
        var state = new AlertState(StepOf(NextStep)) { SilentFrom = last + SilentFrom ?? 0, SilentSteps = SilentSteps };
        foreach (Run run in Runs.Where(run => IsHere(run.Own?.Sensor)))
        {
            var road = new RoadRun(outsets[run.Origin], run.Own is null ? null : Restored(run.Own), StepOf(run.Start), run.Side)
            {
                Alert = run.Alert is null ? null : SpellOf(run.Alert),
                Evidence = run.Evidence,
                Readings = run.Readings,
                Observed = run.Observed,
                Expected = run.Expected,
                Recovery = run.Recovery,
                RecoversFrom = StepOf(run.RecoversFrom),
            };
            if (road.Own is { } own)
            {
                state.Roads[own.Sensor] = road;
            }
            else
            {
                state.Network = road;
            }
        }

        foreach (Spell spell in Counters.Where(open => IsHere(open.Sensor)).Select(SpellOf))
        {
            if (spell.Sensor is { } sensor)
            {
                state.Counters[sensor] = spell;
            }
            else
            {
                state.Outage = spell;
            }
        }

        return state;
    }

    /// <summary>The bands are three doubles for each step ahead.</summary>
    public sealed record Expected(string Sensor, byte[] Bands, double? Level);

    public sealed record Open(string? Sensor, AlertKind Kind, int Start, int Raised, double Observed, double Expected);

    public sealed record Run(
        int Origin,
        Expected? Own,
        int Start,
        int Side,
        Open? Alert,
        double Evidence,
        int Readings,
        double Observed,
        double Expected,
        double Recovery,
        int RecoversFrom
    );
}
