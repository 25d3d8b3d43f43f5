namespace TrafficTft.Benchmarks;

/// <summary>The first weekend of counters that began on Wednesday, which is borrowed, beside that of counters with five weeks of their own.</summary>
internal static class Borrowing
{
    private const int Weekends = 12;
    private const int Weeks = 5;

    /// <summary>One sensor in this many is made new.</summary>
    private const int Spacing = 4;

    public static Dictionary<string, double> Measure(TrafficData data)
    {
        int day = data.Times.StepsPerDay;
        int[] saturdays =
        [
            .. Enumerable
                .Range(7 * Weeks * day, data.Steps - (((7 * Weeks) + 2) * day))
                .Where(step => data.Times[step] is { DayOfWeek: DayOfWeek.Saturday, TimeOfDay.Ticks: 0 }),
        ];
        ILookup<bool, ForecastPoint> byIsNew = Statistics
            .Thinned(saturdays, Weekends)
            .SelectMany(saturday => Weekend(data.Take(saturday + (2 * day)).Skip(saturday - (7 * Weeks * day))))
            .Where(point => !double.IsNaN(point.Actual))
            .ToLookup(point => point.SensorIndex % Spacing == 0);

        var figures = new Dictionary<string, double>();
        foreach (IGrouping<bool, ForecastPoint> points in byIsNew)
        {
            string kind = points.Key ? "borrowed" : "own";
            double total = points.Sum(point => point.Actual);
            figures[$"{kind}_error"] = points.Sum(point => Math.Abs(point.Value - point.Actual)) / total;
            figures[$"{kind}_width"] = points.Sum(point => point.Quantile(0.9) - point.Quantile(0.1)) / total;
            figures[$"{kind}_coverage"] = points.Average(point =>
                point.Quantile(0.1) <= point.Actual && point.Actual <= point.Quantile(0.9) ? 1 : 0
            );
        }

        return figures;
    }

    /// <summary>The data ends with the weekend. Sensors with long gaps are left out.</summary>
    private static IEnumerable<ForecastPoint> Weekend(TrafficData data)
    {
        int day = data.Times.StepsPerDay;
        int origin = data.Steps - (2 * day) - 1;
        string[] working = [.. data.Sensors.Where((_, sensor) => data.Readings[sensor].CountObserved() > 0.9 * data.Steps)];
        if (working.Length < Spacing)
        {
            return [];
        }

        TrafficData cut = data.Only(working)
            .WithReadings((sensor, step, value) => sensor % Spacing == 0 && step <= origin - (3 * day) ? double.NaN : value);
        return new Profile().Fit(cut.Take(origin + 1), 2 * day).Forecast(cut, new() { Origins = [origin] }).Points;
    }
}
