namespace TrafficTft.Tests;

/// <summary>Simulated counts whose errors move together, or that are mostly zero.</summary>
internal static class Weather
{
    /// <summary>Each day scales all sensors alike, by about a tenth.</summary>
    public static TrafficData Days(int days, int sensors)
    {
        var random = new SeededRandom(7);
        double[] factors = new StepRange(0, days).Map(_ => 1 + (0.1 * random.Normal()));
        return Commuters
            .Days(days, [.. Enumerable.Range(0, sensors).Select(sensor => $"s{sensor}")])
            .WithReadings((_, step, value) => Math.Round(factors[step / 24] * value));
    }

    /// <summary>Poisson counts of six a day.</summary>
    public static TrafficData Rare(int days, int sensors)
    {
        var random = new SeededRandom(7);
        double Draw(double rate) => Enumerable.Range(0, 100).Count(_ => random.Next(1_000_000) < rate * 10_000);
        return Days(days, sensors).WithReadings((_, step, _) => Draw(0.25 * (1 - (0.9 * Math.Cos(step * Math.Tau / 24)))));
    }
}
