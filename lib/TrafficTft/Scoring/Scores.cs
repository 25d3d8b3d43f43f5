using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>Errors of forecasts, pooled over the values that were observed. With no such value, each is NaN.</summary>
public sealed record Scores
{
    internal Scores() { }

    /// <summary>How many values were scored.</summary>
    public int Count { get; internal init; }

    /// <summary>The mean absolute error of the point forecast.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Mae { get; internal init; }

    /// <summary>The root mean squared error of the point forecast.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Rmse { get; internal init; }

    /// <summary>The mean of |error| / |actual|, in percent. Actual values of zero are left out.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Mape { get; internal init; }

    /// <summary>The mean of 2 |error| / (|actual| + |forecast|), in percent. A zero that is forecast as zero counts as no error.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Smape { get; internal init; }

    /// <summary>The mean of |error| over the sensor's mean absolute change from step to step before the first origin. Sensors that never changed are left out.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Mase { get; internal init; }

    /// <summary>One minus the squared error over the variance of the pooled actual values; NaN if they are all equal.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double R2 { get; internal init; }

    /// <summary>The mean of max(q e, (q - 1) e), with e = actual - quantile, over the levels 0.1, 0.5 and 0.9, or those that were asked for.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Pinball { get; internal init; }

    /// <summary>The share of values inside the 10-90% band, its edges included. It should be near 0.8. With other levels, the band lies between the outermost.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Coverage { get; internal init; }

    /// <summary>The mean width of that band.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Width { get; internal init; }

    /// <summary>Scores a forecast against the data that it was made from.</summary>
    public static Scores Of(Forecast forecast)
    {
        ArgumentNullException.ThrowIfNull(forecast);
        return Of(forecast, forecast.Points);
    }

    internal static Scores Of(Forecast forecast, IEnumerable<ForecastPoint> points)
    {
        var tally = new ScoreTally();
        foreach (ForecastPoint point in points)
        {
            tally.Add(PointErrors.Of(forecast, point));
        }

        return tally.ToScores();
    }

    internal static double PinballLoss(double actual, double quantile, double level) =>
        Math.Max(level * (actual - quantile), (level - 1) * (actual - quantile));
}
