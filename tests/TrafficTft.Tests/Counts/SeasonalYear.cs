namespace TrafficTft.Tests;

/// <summary>Simulated hourly counts from 1 January 2023 on, with seasons, weather, and two kinds of site.</summary>
internal static class SeasonalYear
{
    public static DateTime Start { get; } = new(2023, 1, 1);

    /// <summary>Even sensors are commuters' roads with mild seasons, and odd ones leisure routes with strong seasons and busy weekends.</summary>
    public static TrafficData Make(int sensors = 10, int days = 365, int seed = 5)
    {
        var times = TimeAxis.Regular(Start, TimeSpan.FromHours(1), 24 * days);
        var random = new SeededRandom(seed);
        double[] weather = new StepRange(0, days).Map(_ => 0.08 * random.Normal());
        double Reading(int sensor, int step, SeededRandom noise)
        {
            DateTime time = times[step];
            bool isLeisure = sensor % 2 == 1;
            double season = -Math.Cos(Math.Tau * (time.DayOfYear - 15) / 365) + (time.Month == 7 ? 0.15 : 0);
            double afternoon =
                (time.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? 700 : 400)
                * Math.Exp(-Math.Pow((time.Hour - 14) / 4.0, 2));
            double mean =
                (1 + (0.2 * sensor))
                * (isLeisure ? 30 + afternoon : Commuters.Level(time))
                * Math.Exp((isLeisure ? 0.5 : 0.15) * season + weather[step / 24]);
            return Math.Max(1, Math.Round(mean + (Math.Sqrt(mean) * noise.Normal())));
        }

        double[] Simulate(int sensor)
        {
            SeededRandom noise = random.Fork(sensor);
            return new StepRange(0, times.Count).Map(step => Reading(sensor, step, noise));
        }

        return new(
            times,
            [.. Enumerable.Range(0, sensors).Select(sensor => $"s{sensor}")],
            [.. Enumerable.Range(0, sensors).Select(Simulate)]
        )
        {
            Quantity = Quantity.Count,
            IsSimulated = true,
        };
    }

    public static TrafficData Without(this TrafficData data, Func<int, DateTime, bool> isMissing) =>
        data.WithReadings((sensor, step, reading) => isMissing(sensor, data.Times[step]) ? double.NaN : reading);

    public static double MeanDay(this TrafficData data, int sensor) => 24 * data.Readings[sensor].Observed().Average();
}
