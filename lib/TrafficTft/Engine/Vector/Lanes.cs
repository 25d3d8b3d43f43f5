using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>Arithmetic on as many floats at once as the runtime's own vector holds: eight with AVX2, and four on ARM.</summary>
internal static class Lanes
{
    /// <summary>For a kernel's loop. It is compiled in full at its first call, and apart from its caller, so that all it calls is inlined.</summary>
    public const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining;

    public static int Count => Floats.Count;

    public static int VectorsFor(int floats) => (int)((uint)(floats + Count - 1) / (uint)Count);

    /// <summary>All bits set in the lanes of a row's last vector that hold real columns.</summary>
    public static Floats LastMask(int columns) =>
        Vector.LessThanOrEqual<float>(Floats.Indices, Vector.Create((float)((columns - 1) % Count)));

    /// <summary>e^x to within 2e-7 relative, as 2^n e^r with |r| at most ln(2) / 2. It is 0 below -60, which keeps subnormals out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats Exp(Floats x)
    {
        // Adding 1.5 * 2^23 + 127 rounds to a whole number, and leaves n + 127, the exponent field of 2^n, in the low bits.
        Floats shift = Vector.Create(12_583_039f);
        Floats bounded = Vector.MinNative(Vector.Create(60f), x);
        Floats shifted = MultiplyAdd(bounded, Vector.Create(1.44269504f), shift);
        Floats n = shifted - shift;
        Floats r = MultiplyAdd(n, Vector.Create(2.12194440e-4f), MultiplyAdd(n, Vector.Create(-0.693359375f), bounded));
        Floats series = MultiplyAdd(Vector.Create(1f / 720), r, Vector.Create(1f / 120));
        series = MultiplyAdd(series, r, Vector.Create(1f / 24));
        series = MultiplyAdd(series, r, Vector.Create(1f / 6));
        series = MultiplyAdd(series, r, Vector.Create(0.5f));
        series = MultiplyAdd(MultiplyAdd(series, r, Floats.One), r, Floats.One);
        return Vector.AndNot(
            series * Vector.AsVectorSingle(Vector.AsVectorInt32(shifted) << 23),
            Vector.LessThan<float>(x, Vector.Create(-60f))
        );
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats Sigmoid(Floats x) => MultiplyAdd(Tanh(x * 0.5f), Vector.Create(0.5f), Vector.Create(0.5f));

    /// <summary>
    /// To within 4e-7, as x P(x^2) / Q(x^2). That takes half as long as going through <see cref="Exp"/>. The coefficients are
    /// a minimax fit up to 8.5, where tanh is 1 in single precision.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats Tanh(Floats x)
    {
        x = Vector.MaxNative(Vector.Create(-8.5f), Vector.MinNative(Vector.Create(8.5f), x));
        Floats square = x * x;
        Floats above = MultiplyAdd(Vector.Create(1.425026686e-8f), square, Vector.Create(2.123696125e-5f));
        above = MultiplyAdd(above, square, Vector.Create(3.533154265e-3f));
        above = MultiplyAdd(above, square, Vector.Create(1.341250850e-1f));
        above = MultiplyAdd(above, square, Floats.One);
        Floats below = MultiplyAdd(Vector.Create(8.137246438e-7f), square, Vector.Create(3.347449109e-4f));
        below = MultiplyAdd(below, square, Vector.Create(2.601941782e-2f));
        below = MultiplyAdd(below, square, Vector.Create(4.674583226e-1f));
        below = MultiplyAdd(below, square, Floats.One);
        return x * above / below;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats MultiplyAdd(Floats a, Floats b, Floats c) => Vector.MultiplyAddEstimate(a, b, c);

    /// <summary>Halves first, which takes fewer shuffles than <see cref="Vector.Sum"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Floats values) =>
        Count == 8 ? Vector128.Sum(values.AsVector256().GetLower() + values.AsVector256().GetUpper()) : Vector.Sum(values);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Largest(Floats values)
    {
        Vector128<float> four = values.AsVector128();
        if (Count >= 8)
        {
            Vector256<float> eight = values.AsVector256();
            eight = Count == 16 ? Vector256.MaxNative(eight, values.AsVector512().GetUpper()) : eight;
            four = Vector128.MaxNative(eight.GetLower(), eight.GetUpper());
        }

        Vector128<float> two = Vector128.MaxNative(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        return float.MaxNative(two[0], two[1]);
    }
}
