namespace TrafficTft.Interactive;

/// <summary>One sensor's next day against its usual one: a row of the forecast page.</summary>
internal sealed class SensorOverview
{
    /// <summary>The points are the sensor's first day, or all if the horizon is shorter.</summary>
    public SensorOverview(ForecastPoint[] points, TrafficData data, SensorPlace? place)
    {
        Points = points;
        Place = place;
        double factor = data.Quantity switch
        {
            Quantity.Count => 1,
            Quantity.HourlyFlow => data.Times.Step.TotalHours,
            _ => 1.0 / points.Length,
        };
        Expected = factor * points.Sum(MeanOf);
        Usual = factor * points.Sum(point => point.Usual);

        // The peak hour is the run of an hour's steps with the most traffic, or with the lowest speed.
        int hour = data.Times.StepsIn(TimeSpan.FromHours(1));
        int sign = data.Quantity == Quantity.Speed ? -1 : 1;
        if (points.Length > hour && data.Times.Step <= TimeSpan.FromHours(1))
        {
            ForecastPoint[] peak = Enumerable
                .Range(0, points.Length - hour + 1)
                .Select(start => points[start..(start + hour)])
                .MaxBy(run => sign * run.Sum(point => point.Value))!;
            Peak = (peak[0].Time, peak.Sum(point => point.Value) / (data.Quantity == Quantity.Count ? 1 : hour));
        }
    }

    public ForecastPoint[] Points { get; }

    public SensorPlace? Place { get; }

    public string Sensor => Points[0].Sensor;

    public string Label => Place?.Name is { } name && name != Sensor ? $"{name} ({Sensor})" : Sensor;

    public SensorStatus Status => Points[0].Status ?? SensorStatus.Fine;

    /// <summary>The total of counts and flows, and otherwise the mean.</summary>
    public double Expected { get; }

    public double Usual { get; }

    /// <summary>By the point forecasts, which the chart, the table and the CSV file show.</summary>
    public (DateTime Start, double Value)? Peak { get; }

    /// <summary>As a share of the usual; NaN if that is 0 or unknown.</summary>
    public double Change => Usual != 0 ? (Expected - Usual) / Math.Abs(Usual) : double.NaN;

    /// <summary>As in GEH, a busy road needs a smaller share than a quiet one to stand out.</summary>
    public double Oddness => double.MaxNumber(0, Geh.Of(Expected, Usual));

    public static double MeanOf(ForecastPoint point) => double.IsNaN(point.Mean) ? point.Value : point.Mean;
}
