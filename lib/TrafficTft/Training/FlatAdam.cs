using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TrafficTft;

/// <summary>Gradient clipping and Adam (Kingma and Ba) on one flat array, with PyTorch's defaults.</summary>
internal sealed class FlatAdam(int length, double clip, double weightDecay = 0)
{
    private const double MeanDecay = 0.9;
    private const double SquareDecay = 0.999;
    private const double Epsilon = 1e-8;

    /// <summary>The weights that one thread updates at a time: a whole number of vectors.</summary>
    private const int PartLength = 1 << 14;

    /// <summary>A running mean below this becomes 0. Left to decay it would turn subnormal, on which some processors are very slow.</summary>
    private const float Negligible = 1e-30f;

    public int Steps { get; set; }

    /// <summary>The running mean of the gradient.</summary>
    public float[] Mean { get; } = new float[length];

    /// <summary>The running mean of the gradient's square.</summary>
    public float[] Square { get; } = new float[length];

    /// <summary>Steps along <paramref name="gradient"/> times <paramref name="scale"/>.</summary>
    /// <returns>False, with the weights left alone, if the gradient is not finite.</returns>
    public bool Step(float[] weights, float[] gradient, double rate, double scale = 1)
    {
        double norm = scale * TensorPrimitives.Norm(gradient);
        if (!double.IsFinite(norm))
        {
            return false;
        }

        // Clipping and both bias corrections are scalars, so they ride along with the one pass that Adam needs anyway.
        Steps++;
        double meanBias = 1 - Math.Pow(MeanDecay, Steps);
        double rootSquareBias = Math.Sqrt(1 - Math.Pow(SquareDecay, Steps));
        var factors = new Factors(
            Gradient: (float)(scale * Math.Min(1, clip / (norm + 1e-6))),
            Kept: (float)(1 - (rate * weightDecay)),
            Size: (float)(rate * rootSquareBias / meanBias),
            Floor: (float)(Epsilon * rootSquareBias)
        );
        int whole = length - (length % Vector<float>.Count);
        void UpdatePart(int part)
        {
            Range range = (part * PartLength)..Math.Min(whole, (part + 1) * PartLength);
            Update(weights.AsSpan(range), gradient.AsSpan(range), Mean.AsSpan(range), Square.AsSpan(range), factors);
        }

        Cores.For((whole + PartLength - 1) / PartLength, UpdatePart, CancellationToken.None);
        UpdateRest(
            weights.AsSpan(whole..length),
            gradient.AsSpan(whole..),
            Mean.AsSpan(whole..),
            Square.AsSpan(whole..),
            factors
        );
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Update(
        Span<float> weights,
        ReadOnlySpan<float> gradient,
        Span<float> mean,
        Span<float> square,
        Factors factors
    )
    {
        Span<Vector<float>> values = MemoryMarshal.Cast<float, Vector<float>>(weights);
        ReadOnlySpan<Vector<float>> slopes = MemoryMarshal.Cast<float, Vector<float>>(gradient);
        Span<Vector<float>> means = MemoryMarshal.Cast<float, Vector<float>>(mean);
        Span<Vector<float>> squares = MemoryMarshal.Cast<float, Vector<float>>(square);
        var negligible = new Vector<float>(Negligible);
        var floor = new Vector<float>(factors.Floor);
        for (int index = 0; index < values.Length; index++)
        {
            Vector<float> slope = slopes[index] * factors.Gradient;
            Vector<float> first = (means[index] * (float)MeanDecay) + (slope * (float)(1 - MeanDecay));
            Vector<float> second = (squares[index] * (float)SquareDecay) + (slope * slope * (float)(1 - SquareDecay));
            values[index] = (values[index] * factors.Kept) - (first * factors.Size / (Vector.SquareRoot(second) + floor));
            means[index] = first & Vector.GreaterThan<float>(Vector.Abs(first), negligible);
            squares[index] = second & Vector.GreaterThan<float>(second, negligible);
        }
    }

    /// <summary>The last few values, padded to one vector.</summary>
    private static void UpdateRest(
        Span<float> weights,
        ReadOnlySpan<float> gradient,
        Span<float> mean,
        Span<float> square,
        Factors factors
    )
    {
        static float[] Padded(ReadOnlySpan<float> values) => [.. values, .. new float[Vector<float>.Count - values.Length]];

        float[] values = Padded(weights);
        float[] means = Padded(mean);
        float[] squares = Padded(square);
        Update(values, Padded(gradient), means, squares, factors);
        values.AsSpan(0, weights.Length).CopyTo(weights);
        means.AsSpan(0, weights.Length).CopyTo(mean);
        squares.AsSpan(0, weights.Length).CopyTo(square);
    }

    /// <summary>weight = Kept weight - Size mean / (sqrt(square) + Floor), after the gradient has been multiplied by its factor.</summary>
    private readonly record struct Factors(float Gradient, float Kept, float Size, float Floor);
}
