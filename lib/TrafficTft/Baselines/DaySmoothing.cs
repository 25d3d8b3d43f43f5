using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>Smooths a day's values over about an hour, with triangular weights. Hourly values stay as they are.</summary>
internal static class DaySmoothing
{
    /// <summary>How many steps it looks to each side.</summary>
    public static int ReachFor(int slots) => slots / 48;

    /// <summary>Adds smooth(sums) / smooth(weights) to each slot of <paramref name="target"/>. Every weight must be above zero.</summary>
    public static void AddWeightedMeans(ReadOnlySpan<double> sums, ReadOnlySpan<double> weights, Span<double> target)
    {
        int slots = target.Length;
        using var scratch = new Rented(2 * slots);
        Span<double> smoothSums = scratch.Values[..slots];
        Span<double> smoothWeights = scratch.Values[slots..];
        Smooth(sums, smoothSums);
        Smooth(weights, smoothWeights);
        TensorPrimitives.Divide(smoothSums, smoothWeights, smoothSums);
        TensorPrimitives.Add(target, smoothSums, target);
    }

    private static void Smooth(ReadOnlySpan<double> values, Span<double> result)
    {
        int reach = ReachFor(values.Length);
        TensorPrimitives.Multiply(values, reach + 1, result);
        for (int shift = 1; shift <= reach; shift++)
        {
            double share = reach + 1 - shift;
            TensorPrimitives.MultiplyAdd(values[shift..], share, result[..^shift], result[..^shift]);
            TensorPrimitives.MultiplyAdd(values[..^shift], share, result[shift..], result[shift..]);
        }
    }
}
