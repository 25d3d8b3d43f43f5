using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TrafficTft;

/// <summary>Gives the mean of any stretch of a series in constant time. Gaps are passed over.</summary>
internal sealed class RunningSums
{
    private readonly Entry[] _before;
    private readonly int _start;

    /// <param name="values">With NaN in gaps.</param>
    /// <param name="start">The step of the first value.</param>
    public RunningSums(ReadOnlySpan<double> values, int start = 0)
    {
        _start = start;
        _before = new Entry[values.Length + 1];
        Entry total = default;
        for (int index = 0; index < values.Length; index++)
        {
            total = double.IsFinite(values[index]) ? new(total.Sum + values[index], total.Count + 1) : total;
            _before[index + 1] = total;
        }
    }

    /// <summary>NaN if the stretch has no value, or begins before <paramref name="earliest"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Mean(int first, int last, int earliest)
    {
        if (first < earliest || first < _start)
        {
            return double.NaN;
        }

        (double sum, int count) = Total(first, last);
        return sum / count;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Sum, int Count) Total(int first, int last)
    {
        Entry from = _before[first - _start];
        Entry to = _before[last + 1 - _start];
        return (to.Sum - from.Sum, to.Count - from.Count);
    }

    /// <summary>The latest step with a value, at or before a step; -1 if there is none.</summary>
    public int Latest(int step)
    {
        int high = step - _start;
        int count = _before[high + 1].Count;
        int low = _before[high].Count < count ? high : 0;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = _before[middle + 1].Count < count ? (middle + 1, high) : (low, middle);
        }

        return count == 0 ? -1 : _start + low;
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Entry(double Sum, int Count);
}
