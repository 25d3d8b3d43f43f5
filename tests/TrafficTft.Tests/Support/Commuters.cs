namespace TrafficTft.Tests;

/// <summary>Simulated hourly counts with rush hours and quiet weekends, whose true level is known. They start on a Monday.</summary>
internal static class Commuters
{
    public static DateTime Start { get; } = new(2024, 1, 1);

    public static double Level(DateTime time)
    {
        double Bump(double height, double hour, double width) => height * Math.Exp(-Math.Pow((time.Hour - hour) / width, 2));
        return time.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday
            ? 50 + Bump(280, 14, 4)
            : 50 + Bump(240, 12, 5) + Bump(650, 7, 1.2) + Bump(560, 17, 1.5);
    }

    public static TrafficData Days(int days, params string[] sensors)
    {
        sensors = sensors.Length > 0 ? sensors : ["north", "south", "west"];
        var times = TimeAxis.Regular(Start, TimeSpan.FromHours(1), 24 * days);
        double[] Simulate(string _, int sensor)
        {
            SeededRandom random = new SeededRandom(3).Fork(sensor);
            return new StepRange(0, times.Count).Map(step =>
                Math.Round(Level(times[step]) + (Math.Sqrt(Level(times[step])) * random.Normal()))
            );
        }

        return new TrafficData(times, sensors, [.. sensors.Select(Simulate)]) { Quantity = Quantity.Count };
    }

    /// <summary>With one value in place of a sensor's readings, from one step to another, both included.</summary>
    public static TrafficData Set(this TrafficData data, int sensor, int first, int last, double value) =>
        data.WithReadings((other, step, reading) => other == sensor && step >= first && step <= last ? value : reading);

    /// <summary>The sum of a sensor's absolute errors, as a share of its true level.</summary>
    public static double Error(this Forecast forecast, string sensor, double share = 1) =>
        forecast.PointsOf(sensor).Sum(point => Math.Abs(point.Value - (share * Level(point.Time))))
        / forecast.PointsOf(sensor).Sum(point => share * Level(point.Time));
}
