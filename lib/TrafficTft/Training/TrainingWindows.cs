namespace TrafficTft;

/// <summary>Chooses the windows that a fit may draw, so that inputs are computed for no others.</summary>
internal static class TrainingWindows
{
    /// <summary>Several times what any default budget draws.</summary>
    private const int MostWindows = 5_000_000;

    /// <summary>All the origins of each sensor. Where those are too many, an equal share of each sensor's weeks, chosen at random.</summary>
    public static OriginRun[] Runs(TrafficData data, StepRange origins, int horizon)
    {
        int[] sensors = [.. Enumerable.Range(0, data.Sensors.Count)];
        if ((long)sensors.Length * origins.Count <= MostWindows)
        {
            return [.. sensors.Select(sensor => new OriginRun(sensor, origins))];
        }

        int share = Math.Max(1, MostWindows / sensors.Length);
        int length = Math.Min(share, Math.Max(data.Times.StepsPerWeek, 4 * horizon));
        StepRange[] pieces =
        [
            .. Enumerable
                .Range(0, ((origins.Count - 1) / length) + 1)
                .Select(piece => new StepRange(origins.First + (piece * length), length).Within(origins)),
        ];
        IEnumerable<OriginRun> RunsOf(int sensor)
        {
            SeededRandom random = new SeededRandom(1).Fork(sensor);
            return pieces
                .Where(piece => !double.IsNaN(data.Readings[sensor].Latest(piece.End, piece.Count - 1)))
                .OrderBy(_ => random.NextBits())
                .Take(share / length)
                .Select(piece => new OriginRun(sensor, piece));
        }

        return [.. sensors.SelectMany(RunsOf)];
    }

    /// <summary>The windows whose horizon holds a reading.</summary>
    public static IEnumerable<Window> WithTargets(TrafficData data, int sensor, IEnumerable<int> origins, int horizon) =>
        origins
            .Where(origin => !double.IsNaN(data.Readings[sensor].Latest(origin + horizon, horizon - 1)))
            .Select(origin => new Window(sensor, origin));
}
