namespace TrafficTft.Reproductions;

/// <summary>The scores by which two public benchmarks rank models. Neither is a column of <see cref="Scores"/>.</summary>
public static class PublishedProtocols
{
    /// <summary>As the papers on PEMS08 score: pooled over all steps ahead, without the readings of zero.</summary>
    public static (double Mae, double Rmse) ErrorsWithoutZeros(Forecast forecast)
    {
        ArgumentNullException.ThrowIfNull(forecast);
        IEnumerable<double> errors = forecast
            .Points.Where(point => point.Actual != 0)
            .Select(point => point.Value - point.Actual);
        return (Statistics.Mean(errors.Select(Math.Abs)), Math.Sqrt(Statistics.Mean(errors.Select(error => error * error))));
    }

    /// <summary>
    /// As GIFT-Eval scores hourly data. Each window's MAE is divided by its sensor's mean absolute change over a day, up to the origin,
    /// and the score is the mean over the windows.
    /// </summary>
    public static double DailyMase(Forecast forecast)
    {
        ArgumentNullException.ThrowIfNull(forecast);
        TrafficData data = forecast.Data;
        int day = data.Times.StepsPerDay;
        double DailyChange(int sensor, int origin) =>
            Statistics.Mean(StepRange.Between(day, origin).Map(step => Math.Abs(data[sensor, step] - data[sensor, step - day])));

        return Statistics.Mean(
            from point in forecast.Points
            group Math.Abs(point.Value - point.Actual) by (point.SensorIndex, point.OriginStep) into window
            select Statistics.Mean(window) / DailyChange(window.Key.SensorIndex, window.Key.OriginStep)
        );
    }
}
