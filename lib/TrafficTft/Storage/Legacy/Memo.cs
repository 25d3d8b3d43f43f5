namespace TrafficTft;

/// <summary>Values by index, each computed when first asked for. Threads that race compute the same value twice.</summary>
internal sealed class Memo<TValue>(int count, Func<int, TValue> compute)
{
    private readonly TValue[] _values = new TValue[count];
    private readonly bool[] _known = new bool[count];

    public TValue this[int index]
    {
        get
        {
            if (!Volatile.Read(ref _known[index]))
            {
                _values[index] = compute(index);
                Volatile.Write(ref _known[index], true);
            }

            return _values[index];
        }
    }
}
