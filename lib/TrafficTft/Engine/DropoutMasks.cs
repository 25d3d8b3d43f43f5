using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace TrafficTft;

/// <summary>Draws dropout masks sixteen values at a time, each from a xorshift generator of its own. A kept value is 1 / (1 - rate).</summary>
internal sealed class DropoutMasks
{
    public const int Generators = 16;

    [ThreadStatic]
    private static float[]? s_drawn;

    private readonly uint _threshold;
    private readonly float _kept;
    private readonly uint[] _states;

    private DropoutMasks(double rate, SeededRandom random)
    {
        _threshold = (uint)(rate * uint.MaxValue);
        _kept = (float)(1 / (1 - rate));
        _states = [.. Enumerable.Range(0, Generators).Select(_ => (uint)random.NextBits() | 1)];
    }

    /// <summary>Null if nothing is dropped.</summary>
    public static DropoutMasks? At(double rate, SeededRandom random) => rate > 0 ? new(rate, random) : null;

    public static int InWholeDraws(int count) => (count + Generators - 1) / Generators * Generators;

    /// <summary>The mask's length must be whole draws.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Fill(Span<float> mask)
    {
        Span<Vector128<float>> values = MemoryMarshal.Cast<float, Vector128<float>>(mask);
        Span<Vector128<uint>> states = MemoryMarshal.Cast<uint, Vector128<uint>>(_states.AsSpan());
        Vector128<uint> threshold = Vector128.Create(_threshold);
        Vector128<float> kept = Vector128.Create(_kept);
        for (int start = 0; start < values.Length; start += states.Length)
        {
            for (int part = 0; part < states.Length; part++)
            {
                Vector128<uint> state = states[part];
                state ^= state << 13;
                state ^= state >>> 17;
                state ^= state << 5;
                states[part] = state;
                values[start + part] = Vector128.GreaterThan(state, threshold).AsSingle() & kept;
            }
        }
    }

    /// <summary>Valid until this thread's next draw. A fresh array each time would be large enough to start full collections.</summary>
    public ReadOnlySpan<float> Draw(int count)
    {
        int length = InWholeDraws(count);
        s_drawn = s_drawn?.Length >= length ? s_drawn : new float[length];
        Fill(s_drawn.AsSpan(0, length));
        return s_drawn.AsSpan(0, count);
    }
}
