using static TorchSharp.torch;
using static TrafficTft.Arithmetic;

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

/// <summary>What a batch should have forecast, and each value's share of the loss. A missing value is 0 with a share of 0, so it gives no gradient.</summary>
internal sealed record Targets(Tensor Values, Tensor Shares)
{
    public static Targets Of(Block actual, Device device)
    {
        float[] values = actual.Values.ToArray();
        float share = 1f / Math.Max(1, values.Count(value => !float.IsNaN(value)));
        Tensor Map(Converter<float, float> convert) =>
            (actual with { Buffer = Array.ConvertAll(values, convert) }).ToTensor(device);
        return new(Map(value => float.IsNaN(value) ? 0 : value), Map(value => float.IsNaN(value) ? 0 : share));
    }
}

/// <summary>Losses, as means over the observed values.</summary>
internal static class Losses
{
    /// <summary>The mean of 2 max(q e, (q - 1) e) = 2 e (q - [e &lt; 0]), with e = actual - forecast.</summary>
    /// <param name="forecast">[..., levels]</param>
    /// <param name="targets">[..., 1]</param>
    /// <param name="levels">[levels]</param>
    public static Tensor Pinball(Tensor forecast, Targets targets, Tensor levels)
    {
        Tensor error = targets.Values.Minus(forecast);
        return (error * levels.Minus(error.lt(zeros_like(error)).to(ScalarType.Float32)) * targets.Shares)
            .sum()
            .Times(2.0 / levels.shape[0]);
    }

    public static Tensor Absolute(Tensor forecast, Targets targets, Tensor unit) =>
        (targets.Values.Minus(forecast).abs() / unit * targets.Shares).sum();

    public static Tensor Squared(Tensor forecast, Targets targets, Tensor unit)
    {
        Tensor error = targets.Values.Minus(forecast) / unit;
        return (error * error * targets.Shares).sum();
    }

    /// <summary>The mean of sqrt(2 (p - y)^2 / (p + y)) over the values where it exceeds the threshold, and 0 if there are none.</summary>
    public static Tensor Geh(Tensor forecast, Targets targets, double toHourly, double threshold)
    {
        // The root of a square has no gradient at an exact hit, and |p - y| has. With |p| below, a negative forecast is still pushed up.
        Tensor total = forecast.abs().Plus(targets.Values.abs()).Times(toHourly).Plus(1e-6);
        Tensor geh = targets.Values.Minus(forecast).abs().Times(Math.Sqrt(2) * toHourly) * total.rsqrt();
        Tensor counted = With(threshold, geh.gt).to(ScalarType.Float32) * targets.Shares.sign();
        return (geh * counted).sum() / With(1, counted.sum().clamp_min);
    }
}
