namespace TrafficTft.Tests;

/// <summary>Simulated hourly counts with a daily pattern and noise, from Monday 4 March 2024.</summary>
internal static class Counts
{
    public static DateTime Start { get; } = new(2024, 3, 4);

    public static TrafficData Hourly(int steps = 400, int seed = 1, params string[] sensors)
    {
        sensors = sensors.Length > 0 ? sensors : ["north", "south", "ring road"];
        double[][] readings =
        [
            .. sensors.Select(
                (_, sensor) =>
                {
                    SeededRandom random = new SeededRandom(seed).Fork(sensor);
                    return Enumerable
                        .Range(0, steps)
                        .Select(step =>
                            Math.Round((sensor + 1) * (100 + (80 * Math.Sin(step * Math.PI / 12)) + (5 * random.Normal())))
                        )
                        .ToArray();
                }
            ),
        ];
        return new TrafficData(TimeAxis.Regular(Start, TimeSpan.FromHours(1), steps), sensors, readings)
        {
            Quantity = Quantity.Count,
        };
    }

    public static double[] Quantiles(this Forecast forecast) =>
        [.. forecast.Points.SelectMany(point => forecast.Levels.Select(point.Quantile))];

    public static (string Sensor, DateTime Time, double Value)[] Rows(this TrafficData data) =>
        [
            .. data
                .Sensors.SelectMany(
                    (name, sensor) =>
                        data.Readings[sensor].ObservedSteps().Select(step => (name, data.Times[step], data[sensor, step]))
                )
                .Order(),
        ];
}
