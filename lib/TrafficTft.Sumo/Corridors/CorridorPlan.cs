namespace TrafficTft.Simulation;

/// <summary>The vehicles that enter at one edge of the corridor, and cross it.</summary>
/// <param name="Nodes">From where they enter to where they leave.</param>
/// <param name="Side">From which they reach each junction.</param>
internal sealed record TrafficStream(string[] Nodes, string Side)
{
    public bool IsMain => Side is "west" or "east";

    public int Lanes => IsMain ? 2 : 1;

    /// <summary>The edges that lead into a junction. Each is a sensor too.</summary>
    public string[] Approaches => [.. Nodes[1..^1].Select(junction => $"{junction}_{Side}")];

    public string[] Edges => [.. Approaches, $"{Nodes[^1]}_exit"];
}

/// <summary>The corridor's nodes, roads and signals.</summary>
internal static class CorridorPlan
{
    private const int Spacing = 300;

    /// <summary>The length of the roads by which traffic enters and leaves, in metres.</summary>
    private const int Reach = 400;

    /// <summary>The indices of the greens in a programme of green, amber and all-red for each road.</summary>
    private const int MainGreen = 0;

    private const int SideGreen = 3;

    private static readonly string[] Signals = ["J1", "J2", "J3"];

    public static TrafficStream[] Streams { get; } =
    [
        new(["W", .. Signals, "E"], "west"),
        new(["E", .. Signals.Reverse(), "W"], "east"),
        .. Signals.SelectMany(signal =>
            new TrafficStream[]
            {
                new([$"N{signal}", signal, $"S{signal}"], "north"),
                new([$"S{signal}", signal, $"N{signal}"], "south"),
            }
        ),
    ];

    public static (string Id, int X, int Y)[] Nodes { get; } =
    [
        ("W", -Reach, 0),
        ("E", (2 * Spacing) + Reach, 0),
        .. Signals.SelectMany(
            (signal, place) =>
                new[]
                {
                    (signal, place * Spacing, 0),
                    ($"N{signal}", place * Spacing, Reach),
                    ($"S{signal}", place * Spacing, -Reach),
                }
        ),
    ];

    public static Junction[] Junctions { get; } =
    [
        .. Signals.Select(signal => new Junction(
            signal,
            [new(MainGreen, ApproachesOf(signal, isMain: true)), new(SideGreen, ApproachesOf(signal, isMain: false))]
        )),
    ];

    /// <summary>A loop has the name of its lane.</summary>
    private static Approach[] ApproachesOf(string signal, bool isMain) =>
        [
            .. from stream in Streams
            where stream.IsMain == isMain && stream.Nodes.Contains(signal)
            let sensor = $"{signal}_{stream.Side}"
            select new Approach(sensor, [.. Enumerable.Range(0, stream.Lanes).Select(lane => $"{sensor}_{lane}")]),
        ];
}
