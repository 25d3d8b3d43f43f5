using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>What a batch should have forecast, and each value's share of the loss. A missing value is 0 with a share of 0, so it gives no gradient.</summary>
internal sealed record Targets(Tensor Values, Tensor Shares)
{
    public static Targets Of(Block actual, Device device)
    {
        float[] values = actual.Values.ToArray();
        float share = 1f / values.Count(value => !float.IsNaN(value));
        Tensor Map(Converter<float, float> convert) => (actual with { Buffer = Array.ConvertAll(values, convert) }).ToTensor(device);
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
        return (error * levels.Minus(error.lt(zeros_like(error)).to(ScalarType.Float32)) * targets.Shares).sum().Times(2.0 / levels.shape[0]);
    }
}
