using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace TrafficTft;

/// <summary>Draws dropout masks sixteen values at a time, from a xorshift generator in each lane. A kept value is 1 / (1 - rate).</summary>
internal sealed class DropoutMasks
{
    [ThreadStatic]
    private static Vector512<float>[]? s_drawn;

    private readonly Vector512<uint> _threshold;
    private readonly Vector512<float> _kept;
    private Vector512<uint> _state;

    private DropoutMasks(double rate, SeededRandom random)
    {
        _threshold = Vector512.Create((uint)(rate * uint.MaxValue));
        _kept = Vector512.Create((float)(1 / (1 - rate)));
        _state = Vector512.Create(Enumerable.Range(0, Vector512<uint>.Count).Select(_ => (uint)random.NextBits() | 1).ToArray());
    }

    /// <summary>Null if nothing is dropped.</summary>
    public static DropoutMasks? At(double rate, SeededRandom random) => rate > 0 ? new(rate, random) : null;

    public void Fill(Span<Vector512<float>> mask)
    {
        Vector512<uint> state = _state;
        for (int index = 0; index < mask.Length; index++)
        {
            state ^= state << 13;
            state ^= state >>> 17;
            state ^= state << 5;
            mask[index] = Vector512.GreaterThan(state, _threshold).AsSingle() & _kept;
        }

        _state = state;
    }

    /// <summary>Valid until this thread's next draw. A fresh array each time would be large enough to start full collections.</summary>
    public ReadOnlySpan<float> Draw(int count)
    {
        int vectors = Lanes.VectorsFor(count);
        s_drawn = s_drawn?.Length >= vectors ? s_drawn : new Vector512<float>[vectors];
        Fill(s_drawn.AsSpan(0, vectors));
        return MemoryMarshal.Cast<Vector512<float>, float>(s_drawn)[..count];
    }
}
