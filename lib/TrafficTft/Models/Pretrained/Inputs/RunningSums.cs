using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TrafficTft;

/// <summary>Gives the mean of any stretch of a series in constant time. Gaps are passed over.</summary>
internal sealed class RunningSums
{
    private readonly Entry[] _before;
    private readonly int _start;
    private Dictionary<int, RunningSums>? _earlierBlocks;

    /// <param name="values">With NaN in gaps.</param>
    /// <param name="start">The step of the first value.</param>
    /// <param name="isBrief">Whether <see cref="Release"/> will be called.</param>
    public RunningSums(ReadOnlySpan<double> values, int start = 0, bool isBrief = false)
    {
        _start = start;
        _before = isBrief ? ArrayPool<Entry>.Shared.Rent(values.Length + 1) : new Entry[values.Length + 1];
        Span<Entry> before = _before.AsSpan(0, values.Length + 1);
        double sum = 0;
        int count = 0;
        before[0] = default;
        for (int index = 0; index < values.Length; index++)
        {
            if (double.IsFinite(values[index]))
            {
                sum += values[index];
                count++;
            }
            before[index + 1] = new(sum, count);
        }
    }

    /// <summary>Where the steps before the start are found, and the longest stretch of them that is asked for. They are summed only on demand.</summary>
    public (Series Series, int LongestStretch)? Earlier { get; init; }

    /// <summary>NaN if the stretch has no value, or begins before <paramref name="earliest"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Mean(int first, int last, int earliest)
    {
        if (first < earliest || first < _start)
        {
            return first < earliest ? double.NaN : EarlierMean(first, last);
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

    /// <summary>Hands the memory of brief sums back. They must not be read again.</summary>
    public void Release()
    {
        ArrayPool<Entry>.Shared.Return(_before);
        foreach (RunningSums block in _earlierBlocks?.Values ?? Enumerable.Empty<RunningSums>())
        {
            block.Release();
        }
    }

    /// <summary>Blocks overlap by half, so that each stretch lies within one.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private double EarlierMean(int first, int last)
    {
        if (Earlier is not var (series, longest))
        {
            return double.NaN;
        }

        int start = first - (first % longest);
        _earlierBlocks ??= [];
        if (!_earlierBlocks.TryGetValue(start, out RunningSums? block))
        {
            using var values = new Rented(2 * longest);
            series.CopyTo(start, values.Values);
            block = _earlierBlocks[start] = new(values.Values, start, isBrief: true);
        }
        return block.Mean(first, last, start);
    }

    [StructLayout(LayoutKind.Sequential, Pack = 4)]
    private readonly record struct Entry(double Sum, int Count);
}
