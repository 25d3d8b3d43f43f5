using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>Draws dropout masks sixteen values at a time, each from a xorshift generator of its own. A kept value is 1 / (1 - rate).</summary>
internal sealed class DropoutMasks
{
    public const int Generators = 16;

    [ThreadStatic]
    private static float[]? s_drawn;

    private readonly double _rate;
    private readonly uint[] _states;

    private DropoutMasks(double rate, uint[] states)
    {
        _rate = rate;
        _states = states;
    }

    private Span<Vector<uint>> States => MemoryMarshal.Cast<uint, Vector<uint>>(_states.AsSpan());

    private Vector<uint> Threshold => new((uint)(_rate * uint.MaxValue));

    private Floats Kept => new((float)(1 / (1 - _rate)));

    /// <summary>Null if nothing is dropped.</summary>
    public static DropoutMasks? At(double rate, SeededRandom random) =>
        rate > 0 ? new(rate, [.. Enumerable.Range(0, Generators).Select(_ => (uint)random.NextBits() | 1)]) : null;

    /// <summary>One that will draw the same masks as this will.</summary>
    public DropoutMasks Copy() => new(_rate, [.. _states]);

    /// <summary>y = x mask. Each row takes whole draws, so a seed drops the same values on vectors of any width.</summary>
    [MethodImpl(Lanes.Hot)]
    public unsafe void Apply(Matrix x, Matrix y)
    {
        Span<Vector<uint>> states = States;
        Vector<uint> threshold = Threshold;
        Floats kept = Kept;
        int width = x.Width;
        int parts = Generators / Lanes.Count;
        int drawn = InWholeDraws(x.Columns) / Lanes.Count;
        for (int row = 0; row < x.Rows; row++)
        {
            Floats* input = x[row];
            Floats* output = y[row];
            for (int column = 0; column < drawn; column++)
            {
                Floats mask = Next(ref states[column & (parts - 1)], threshold) & kept;
                if (column < width)
                {
                    output[column] = input[column] * mask;
                }
            }
        }
    }

    /// <summary>Valid until this thread's next draw. A fresh array each time would be large enough to start full collections.</summary>
    [MethodImpl(Lanes.Hot)]
    public ReadOnlySpan<float> Draw(int count)
    {
        int length = InWholeDraws(count);
        s_drawn = s_drawn?.Length >= length ? s_drawn : new float[length];
        Span<Floats> mask = MemoryMarshal.Cast<float, Floats>(s_drawn.AsSpan(0, length));
        Span<Vector<uint>> states = States;
        Vector<uint> threshold = Threshold;
        Floats kept = Kept;
        for (int index = 0; index < mask.Length; index++)
        {
            mask[index] = Next(ref states[index & (states.Length - 1)], threshold) & kept;
        }

        return s_drawn.AsSpan(0, count);
    }

    private static int InWholeDraws(int count) => (count + Generators - 1) / Generators * Generators;

    /// <summary>All bits set in the lanes that are kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Floats Next(ref Vector<uint> generators, Vector<uint> threshold)
    {
        Vector<uint> state = generators;
        state ^= state << 13;
        state ^= state >>> 17;
        state ^= state << 5;
        generators = state;
        return Vector.AsVectorSingle(Vector.GreaterThan(state, threshold));
    }
}
