namespace TrafficTft;

/// <summary>
/// Cuts one fit's forecasts into tiles of bounded size. Sensors are split before origins, since each run of origins replays the
/// weeks before it. The cuts follow from the sizes alone, and never from the machine.
/// </summary>
/// <param name="Members">For each sensor or group of the frame, how many sensors must be forecast for it.</param>
/// <param name="MostWindows">How many windows a tile should hold.</param>
internal sealed record Tiling(int[] Members, int MostWindows)
{
    /// <summary>The sensors of a tile are forecast side by side.</summary>
    private const int LeastSensors = 8;

    /// <summary>A shorter run would be mostly replays.</summary>
    private const int LeastOrigins = 64;

    public static IEnumerable<StepRange> Runs(StepRange whole, int length) =>
        Enumerable
            .Range(0, ((whole.Count - 1) / length) + 1)
            .Select(run => new StepRange(whole.First + (run * length), length).Within(whole));

    /// <param name="origins">The fit's origins.</param>
    /// <param name="replays">How many further origins a forecast of them replays.</param>
    /// <param name="keepsSensorsTogether">For a network over all sensors, which costs as much for one as for all.</param>
    public IEnumerable<Tile> Of(StepRange origins, int replays, bool keepsSensorsTogether)
    {
        int mostMembers = keepsSensorsTogether ? int.MaxValue : Math.Max(LeastSensors, MostWindows / (origins.Count + replays));
        for (int first = 0, end; first < Members.Length; first = end)
        {
            int members = Members[first];
            for (end = first + 1; end < Members.Length && members + Members[end] <= mostMembers; end++)
            {
                members += Members[end];
            }

            foreach (StepRange run in Runs(origins, Math.Max(LeastOrigins, MostWindows / members)))
            {
                yield return new(new StepRange(first, end - first), run);
            }
        }
    }
}
