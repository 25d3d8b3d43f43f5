namespace TrafficTft;

/// <summary>What attention across sensors reads: a few measures, at the origin, of each sensor that it may listen to.</summary>
internal static class CandidateInputs
{
    /// <summary>Another sensor's departure counts for no more than this many units.</summary>
    private const double Limit = 4;

    public static IReadOnlyList<string> Measures { get; } = ["departure", "last_three", "last_twelve", "correlation", "linked"];

    public static IReadOnlySet<string> Names { get; } = NamesAfter(0).ToHashSet();

    /// <summary>The inputs of all but the first few candidates.</summary>
    public static IEnumerable<string> NamesAfter(int kept) =>
        Enumerable.Range(kept, Neighbours.MostCandidates - kept).SelectMany(_ => Measures, NameOf);

    public static string NameOf(int rank, string measure) => FormattableString.Invariant($"candidate_{rank + 1}_{measure}");

    public static IEnumerable<InputColumn> Of(TrafficData data, IReadOnlyDictionary<string, Candidate[]> candidates) =>
        from rank in Enumerable.Range(0, candidates.Values.Select(others => others.Length).DefaultIfEmpty().Max())
        from column in Of(rank, sensor => candidates.GetValueOrDefault(data.Sensors[sensor])?.ElementAtOrDefault(rank))
        select column with
        {
            Scaling = InputScaling.None,
        };

    private static InputColumn[] Of(int rank, Func<int, Candidate?> candidateOf)
    {
        InputColumn Recent(int measure, int steps) =>
            new(NameOf(rank, Measures[measure]), CovariateRole.Static, Varies.ByBoth, block =>
            {
                StepValues departures = ((StandardBlock)block).Others.Of(
                    candidateOf(block.Sensor)?.Sensor,
                    block.Steps.Widened(steps - 1, 0)
                );
                return MovingUsual.Squash(departures.TrailingMeans(block.Steps, steps), Limit);
            });

        InputColumn Fixed(int measure, Func<Candidate, double> value) =>
            new(NameOf(rank, Measures[measure]), CovariateRole.Static, Varies.BySensor, (sensor, _) =>
                candidateOf(sensor) is { } other ? value(other) : 0
            );

        return
        [
            Recent(0, 1),
            Recent(1, 3),
            Recent(2, 12),
            Fixed(3, other => other.Correlation),
            Fixed(4, other => other.IsLinked ? 1 : 0),
        ];
    }
}
