namespace TrafficTft;

/// <summary>Chooses the windows that a fit may draw, so that inputs are computed for no others.</summary>
internal static class TrainingWindows
{
    private const int LeastKept = 300_000;
    private const int MostKept = 3_000_000;

    /// <summary>
    /// All the origins of each sensor. Where those are far more than will be drawn, an equal share of each sensor's weeks, chosen at
    /// random. Every third sensor then has its latest week among them.
    /// </summary>
    public static OriginRun[] Runs(TrafficData data, StepRange origins, int horizon, long draws)
    {
        int most = (int)Math.Clamp(8 * draws, LeastKept, MostKept);
        int[] sensors = [.. Enumerable.Range(0, data.Sensors.Count)];
        if ((long)sensors.Length * origins.Count <= most)
        {
            return [.. sensors.Select(sensor => new OriginRun(sensor, origins))];
        }

        int share = Math.Max(1, most / sensors.Length);
        int length = Math.Min(share, Math.Max(data.Times.StepsPerWeek, 4 * horizon));
        StepRange[] pieces =
        [
            .. Enumerable
                .Range(0, ((origins.Count - 1) / length) + 1)
                .Select(piece => new StepRange(origins.End - ((piece + 1) * length), length).Within(origins)),
        ];
        IEnumerable<OriginRun> RunsOf(int sensor)
        {
            SeededRandom random = new SeededRandom(1).Fork(sensor);
            return pieces
                .Where(piece => !double.IsNaN(data.Readings[sensor].Latest(piece.End, piece.Count - 1)))
                .OrderBy(piece => sensor % 3 == 0 && piece.End == origins.End ? 0 : random.NextBits())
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
