namespace TrafficTft;

/// <summary>What a network minimises. With any but <see cref="Pinball"/> it gives a point, and calibration gives the band.</summary>
public enum Loss
{
    /// <summary>The quantile loss.</summary>
    Pinball,

    /// <summary>The mean squared error.</summary>
    Squared,

    /// <summary>The mean absolute error.</summary>
    Absolute,

    /// <summary>The absolute error over the sensor's mean absolute change from step to step.</summary>
    Mase,

    /// <summary>The mean GEH of hourly flows. For counts and flows only.</summary>
    GlobalGeh,

    /// <summary>The mean GEH of the values above <see cref="NeuralForecaster.LossThreshold"/>. For counts and flows only.</summary>
    RelativeGeh,
}

/// <summary>One forecast's term of a loss, and its slope in that forecast.</summary>
internal readonly record struct LossTerm(double Value, double Slope);

/// <summary>The losses, for one forecast of one observed value.</summary>
internal static class Losses
{
    /// <summary>2 max(q e, (q - 1) e) = 2 e (q - [e &lt; 0]), with e = actual - forecast.</summary>
    public static LossTerm Pinball(double forecast, double actual, double level, double unit)
    {
        double error = actual - forecast;
        double weight = 2 * (error < 0 ? level - 1 : level) / unit;
        return new(error * weight, -weight);
    }

    public static LossTerm Absolute(double forecast, double actual, double unit) =>
        new(Math.Abs(forecast - actual) / unit, SignOf(forecast - actual) / unit);

    public static LossTerm Squared(double forecast, double actual, double unit)
    {
        double error = (forecast - actual) / unit;
        return new(error * error, 2 * error / unit);
    }

    /// <summary>sqrt(2 (p - y)^2 / (p + y)), of hourly flows.</summary>
    public static LossTerm Geh(double forecast, double actual, double toHourly)
    {
        // With |p| in the total, a negative forecast is still pushed up.
        double total = ((Math.Abs(forecast) + Math.Abs(actual)) * toHourly) + 1e-6;
        double scale = toHourly * Math.Sqrt(2 / total);
        double geh = Math.Abs(forecast - actual) * scale;
        return new(geh, (SignOf(forecast - actual) * scale) - (geh * SignOf(forecast) * toHourly / (2 * total)));
    }

    // Math.Sign throws on NaN, which a diverged network gives.
    private static double SignOf(double value) =>
        value > 0 ? 1
        : value < 0 ? -1
        : 0;
}
