namespace TrafficTft;

/// <summary>A list that grows without copying itself, so that reading never holds two copies of a column.</summary>
internal sealed class Chunks<TValue>
{
    private const int Bits = 10;
    private const int Size = 1 << Bits;
    private readonly List<TValue[]> _chunks = [];
    private TValue[] _last = [];

    public int Count { get; private set; }

    public TValue this[int index] => _chunks[index >> Bits][index & (Size - 1)];

    public void Add(TValue value)
    {
        int place = Count++ & (Size - 1);
        if (place == 0)
        {
            _chunks.Add(_last = new TValue[Count == 1 ? 16 : Size]);
        }
        else if (place == _last.Length)
        {
            // The first chunk starts small, for tables of many columns and few rows.
            Array.Resize(ref _last, 4 * place);
            _chunks[0] = _last;
        }

        _last[place] = value;
    }
}
