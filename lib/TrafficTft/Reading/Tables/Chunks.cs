using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>A list that grows without copying itself, so that reading never holds two copies of a column.</summary>
internal sealed class Chunks<TValue>
{
    private const int Bits = Series.PageBits;
    private const int Size = 1 << Bits;
    private readonly List<TValue[]> _chunks = [];
    private TValue[] _last = [];

    public int Count { get; private set; }

    public ref TValue this[int index] => ref _chunks[index >> Bits][index & (Size - 1)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(TValue value)
    {
        int place = Count++ & (Size - 1);
        if (place == 0)
        {
            _chunks.Add(_last = Count == 1 ? new TValue[16] : GC.AllocateUninitializedArray<TValue>(Size));
        }
        else if (place == _last.Length)
        {
            // The first chunk starts small, for tables of many columns and few rows.
            Array.Resize(ref _last, 4 * place);
            _chunks[0] = _last;
        }

        _last[place] = value;
    }

    /// <summary>The chunks themselves, each as long as a page of a <see cref="Series"/>, with the last one filled up.</summary>
    public IReadOnlyList<TValue[]> AsPages(TValue filler)
    {
        Array.Resize(ref _last, Size);
        _last.AsSpan(((Count - 1) & (Size - 1)) + 1).Fill(filler);
        _chunks[^1] = _last;
        return _chunks;
    }
}
