namespace TrafficTft.Benchmarks;

/// <summary>The data that a benchmark's argument names: a file, a public set, or simulated rare counts.</summary>
internal static class Sources
{
    public static TrafficData Read(string source) =>
        source == "rare" ? Rare()
        : Path.Exists(source) ? TrafficFiles.Read(source)
        : Datasets.Load(source);

    /// <summary>A year of hourly counts at 20 sensors, with six a day on average, of which few come at night.</summary>
    private static TrafficData Rare()
    {
        const int Steps = 365 * 24;
        const int Chances = 100;
        const int Resolution = 1_000_000;
        var random = new SeededRandom(1);
        double Count(int step)
        {
            double rate = 0.25 * (1 - (0.9 * Math.Cos(step * Math.Tau / 24)));
            return Enumerable.Range(0, Chances).Count(_ => random.Next(Resolution) < rate * Resolution / Chances);
        }

        string[] sensors = [.. Enumerable.Range(1, 20).Select(sensor => $"path {sensor}")];
        double[][] counts = [.. sensors.Select(_ => Enumerable.Range(0, Steps).Select(Count).ToArray())];
        TimeAxis times = TimeAxis.Regular(new DateTime(2023, 1, 1), TimeSpan.FromHours(1), Steps);
        return new(times, sensors, counts) { Quantity = Quantity.Count, IsSimulated = true };
    }
}
