using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace TrafficTft;

/// <summary>Arithmetic on sixteen floats at once. Where the processor has narrower vectors, the runtime splits each operation.</summary>
internal static class Lanes
{
    public const int Count = 16;

    public static int VectorsFor(int floats) => (floats + Count - 1) / Count;

    /// <summary>All bits set in the lanes of a row's last vector that hold real columns.</summary>
    public static Floats LastMask(int columns) =>
        Vector512.LessThanOrEqual(Floats.Indices, Vector512.Create((float)((columns - 1) % Count)));

    /// <summary>e^x to within 2e-7 relative, as 2^n e^r with |r| at most ln(2) / 2. It is 0 below -60, which keeps subnormals out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats Exp(Floats x)
    {
        // Adding 1.5 * 2^23 + 127 rounds to a whole number, and leaves n + 127, the exponent field of 2^n, in the low bits.
        Floats shift = Vector512.Create(12_583_039f);
        Floats bounded = Vector512.MinNative(Vector512.Create(60f), x);
        Floats shifted = MultiplyAdd(bounded, Vector512.Create(1.44269504f), shift);
        Floats n = shifted - shift;
        Floats r = MultiplyAdd(n, Vector512.Create(2.12194440e-4f), MultiplyAdd(n, Vector512.Create(-0.693359375f), bounded));
        Floats series = MultiplyAdd(Vector512.Create(1f / 720), r, Vector512.Create(1f / 120));
        series = MultiplyAdd(series, r, Vector512.Create(1f / 24));
        series = MultiplyAdd(series, r, Vector512.Create(1f / 6));
        series = MultiplyAdd(series, r, Vector512.Create(0.5f));
        series = MultiplyAdd(MultiplyAdd(series, r, Floats.One), r, Floats.One);
        return Vector512.AndNot(series * (shifted.AsInt32() << 23).AsSingle(), Vector512.LessThan(x, Vector512.Create(-60f)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats Sigmoid(Floats x) => Floats.One / (Floats.One + Exp(-x));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats Tanh(Floats x) => (Vector512.Create(2f) / (Floats.One + Exp(x * -2f))) - Floats.One;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Floats MultiplyAdd(Floats a, Floats b, Floats c) => Vector512.MultiplyAddEstimate(a, b, c);

    /// <summary>Halves first, which takes fewer shuffles than <see cref="Vector512.Sum"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Floats values)
    {
        Vector256<float> eight = values.GetLower() + values.GetUpper();
        return Vector128.Sum(eight.GetLower() + eight.GetUpper());
    }
}
