using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TrafficTft;

/// <summary>
/// Values by step, with NaN where nothing was observed and at every step outside the series. Empty pages are not stored,
/// so short counts spread over years take little memory.
/// </summary>
internal sealed class Series
{
    public const int PageBits = 8;
    public const int PageSize = 1 << PageBits;
    private const ushort PackedGap = ushort.MaxValue;

    private readonly double[]?[] _pages;

    /// <summary>Pages of small whole numbers, in a quarter of the memory. One counts only where <see cref="_pages"/> has none.</summary>
    private readonly ushort[]?[] _packed;

    private Series(double[]?[] pages, ushort[]?[] packed, int length) => (_pages, _packed, Length) = (pages, packed, length);

    public int Length { get; }

    public double this[int step] =>
        (uint)step >= (uint)Length ? double.NaN
        : _pages[step >> PageBits] is { } page ? page[step & (PageSize - 1)]
        : PackedAt(step);

    public static Series Of(int length, Func<int, double> valueAt)
    {
        var series = new Builder(length);
        for (int step = 0; step < length; step++)
        {
            double value = valueAt(step);
            if (!double.IsNaN(value))
            {
                series[step] = value;
            }
        }

        return series.Build();
    }

    public static Series Of(IReadOnlyList<double> values) => Of(values.Count, step => values[step]);

    public double[] ToArray() => Over(new StepRange(0, Length));

    /// <summary>A copy of some steps' values.</summary>
    public double[] Over(StepRange steps)
    {
        double[] values = GC.AllocateUninitializedArray<double>(steps.Count);
        CopyTo(steps.First, values);
        return values;
    }

    /// <summary>Fills <paramref name="values"/> from a step on.</summary>
    public void CopyTo(int first, Span<double> values)
    {
        values.Fill(double.NaN);
        StepRange stored = new StepRange(first, values.Length).Within(new StepRange(0, Length));
        for (int step = stored.First; step < stored.End; step = (step | (PageSize - 1)) + 1)
        {
            int offset = step & (PageSize - 1);
            int count = Math.Min(PageSize - offset, stored.End - step);
            if (_pages[step >> PageBits] is { } page)
            {
                page.AsSpan(offset, count).CopyTo(values[(step - first)..]);
            }
            else if (PackedPage(step >> PageBits) is { } packed)
            {
                Unpack(packed.AsSpan(offset, count), values.Slice(step - first, count));
            }
        }
    }

    /// <summary>The same series with no values at some steps. Pages that do not change are shared.</summary>
    public Series Without(IEnumerable<StepRange> ranges)
    {
        double[]?[] pages = [.. _pages];
        foreach (StepRange range in ranges)
        {
            for (int step = range.First; step < range.End; step++)
            {
                int number = step >> PageBits;
                if (StoredPage(number) is not null)
                {
                    double[] page =
                        pages[number] == _pages[number] ? Over(new StepRange(number << PageBits, PageSize)) : pages[number]!;
                    page[step & (PageSize - 1)] = double.NaN;
                    pages[number] = page;
                }
            }
        }

        return new Series(pages, _packed, Length);
    }

    // Reading a file asks this of every sensor, before a warm-up could have ended.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int CountObserved()
    {
        int count = 0;
        for (int first = 0; first < Length; first += PageSize)
        {
            int steps = Math.Min(PageSize, Length - first);
            if (_pages[first >> PageBits] is { } page)
            {
                count += CountNumbers(page.AsSpan(0, steps));
            }
            else if (PackedPage(first >> PageBits) is { } packed)
            {
                count += steps - packed.AsSpan(0, steps).Count(PackedGap);
            }
        }

        return count;
    }

    /// <summary>The least and the greatest value over some steps; NaN if there is none.</summary>
    public (double Least, double Most) Extremes(StepRange steps)
    {
        double least = double.PositiveInfinity;
        double most = double.NegativeInfinity;
        for (int step = steps.First; step < steps.End; step++)
        {
            // A comparison with NaN is false, so gaps are passed over.
            double value = this[step];
            least = value < least ? value : least;
            most = value > most ? value : most;
        }

        return least <= most ? (least, most) : (double.NaN, double.NaN);
    }

    /// <summary>Whole pages are shared with this series, and only the last is copied.</summary>
    public Series Extended(int steps, Func<int, double> valueAhead) =>
        With(Length + steps, Enumerable.Range(0, steps).ToDictionary(ahead => Length + ahead, valueAhead));

    /// <summary>The same values, with the whole pages before a step packed where they can be. They are a little slower to read.</summary>
    public Series PackedBefore(int step)
    {
        double[]?[] pages = [.. _pages];
        var packed = new ushort[]?[Math.Max(_packed.Length, Math.Clamp(step, 0, Length) >> PageBits)];
        _packed.CopyTo(packed, 0);
        for (int number = 0; number < Math.Min(step, Length) >> PageBits; number++)
        {
            if (Packed(pages[number]) is { } small)
            {
                packed[number] = small;
                pages[number] = null;
            }
        }
        return new(pages, packed, Length);
    }

    /// <summary>At least as long, and with some values set. Pages that do not change are shared.</summary>
    public Series With(int length, Dictionary<int, double> values)
    {
        double[]?[] pages = new double[]?[(length + PageSize - 1) >> PageBits];
        _pages.AsSpan(0, (Length + PageSize - 1) >> PageBits).CopyTo(pages);

        // The last page may hold values past the end, from before the series was cut.
        int[] changed =
        [
            .. values.Keys.Append(Length).Select(step => step >> PageBits).Distinct().Where(page => page < pages.Length),
        ];
        Array.ForEach(changed, page => pages[page] = Over(new StepRange(page << PageBits, PageSize)));
        foreach ((int step, double value) in values)
        {
            pages[step >> PageBits]![step & (PageSize - 1)] = value;
        }

        return new(pages, _packed[..Math.Min(_packed.Length, Length >> PageBits)], length);
    }

    public Series Skip(int steps) => Of(Math.Max(0, Length - steps), step => this[step + steps]);

    public Series Take(int steps) => new(_pages, _packed, Math.Min(steps, Length));

    /// <summary>The latest value at or before <paramref name="step"/> and at most <paramref name="reach"/> steps back, or NaN.</summary>
    public double Latest(int step, int reach = int.MaxValue)
    {
        int first = Math.Max(0, step - reach);
        for (int earlier = Math.Min(step, Length - 1); earlier >= first; earlier--)
        {
            earlier = StoredPage(earlier >> PageBits) is null ? earlier & -PageSize : earlier;
            if (!double.IsNaN(this[earlier]))
            {
                return this[earlier];
            }
        }

        return double.NaN;
    }

    /// <summary>Over the neighbouring steps that are both observed; NaN if there are none.</summary>
    public double MeanAbsoluteChange() => MeanAbsoluteChanges([Length - 1]).Single();

    /// <summary>The same up to each of some rising steps.</summary>
    public IEnumerable<double> MeanAbsoluteChanges(IEnumerable<int> lastSteps)
    {
        double sum = 0;
        int count = 0;
        int step = 1;
        foreach (int last in lastSteps)
        {
            for (; step <= last; step++)
            {
                double change = Math.Abs(this[step] - this[step - 1]);
                sum += double.IsNaN(change) ? 0 : change;
                count += double.IsNaN(change) ? 0 : 1;
            }

            yield return sum / count;
        }
    }

    public IEnumerable<double> Observed() => ObservedSteps().Select(step => this[step]);

    /// <summary>The first step at which two series differ; <see cref="int.MaxValue"/> if none. A page that they share is not read.</summary>
    public int FirstDifference(Series other)
    {
        int common = Math.Min(Length, other.Length);
        for (int step = 0; step < Math.Max(Length, other.Length); step++)
        {
            if (step + PageSize <= common && StoredPage(step >> PageBits) == other.StoredPage(step >> PageBits))
            {
                step |= PageSize - 1;
            }
            else if (!this[step].Equals(other[step]))
            {
                return step;
            }
        }
        return int.MaxValue;
    }

    public IEnumerable<int> ObservedSteps(int first = 0)
    {
        for (
            int step = first;
            step < Length;
            step = StoredPage(step >> PageBits) is null ? (step | (PageSize - 1)) + 1 : step + 1
        )
        {
            if (!double.IsNaN(this[step]))
            {
                yield return step;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int CountNumbers(ReadOnlySpan<double> values)
    {
        // NaN alone differs from itself, and a comparison that holds gives -1.
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
        Vector<long> counts = default;
        foreach (Vector<double> some in vectors)
        {
            counts -= Vector.Equals(some, some);
        }

        int count = (int)Vector.Sum(counts);
        foreach (double value in values[(vectors.Length * Vector<double>.Count)..])
        {
            count += double.IsNaN(value) ? 0 : 1;
        }
        return count;
    }

    /// <summary>Null unless every value is a small whole number, or missing.</summary>
    private static ushort[]? Packed(double[]? page)
    {
        if (page is null)
        {
            return null;
        }

        var packed = new ushort[PageSize];
        for (int index = 0; index < PageSize; index++)
        {
            double value = page[index];
            packed[index] = double.IsNaN(value) ? PackedGap : (ushort)value;
            if (!double.IsNaN(value) && (packed[index] != value || packed[index] == PackedGap))
            {
                return null;
            }
        }

        return packed;
    }

    private static void Unpack(ReadOnlySpan<ushort> packed, Span<double> values)
    {
        for (int index = 0; index < packed.Length; index++)
        {
            values[index] = packed[index] == PackedGap ? double.NaN : packed[index];
        }
    }

    private ushort[]? PackedPage(int number) => number < _packed.Length ? _packed[number] : null;

    private Array? StoredPage(int number) => (Array?)_pages[number] ?? PackedPage(number);

    private double PackedAt(int step) =>
        PackedPage(step >> PageBits)?[step & (PageSize - 1)] is { } value and not PackedGap ? value : double.NaN;

    private static double[] EmptyPage()
    {
        var page = GC.AllocateUninitializedArray<double>(PageSize);
        page.AsSpan().Fill(double.NaN);
        return page;
    }

    /// <summary>A series that is filled in any order. It must not change after <see cref="Build"/>.</summary>
    public sealed class Builder(int length)
    {
        private readonly double[]?[] _pages = new double[]?[(length + PageSize - 1) >> PageBits];
        private ushort[]?[] _packed = [];

        /// <summary>Takes over whole pages from step 0 on, without copying them.</summary>
        public Builder(int length, IReadOnlyList<double[]?> pages)
            : this(length)
        {
            foreach ((int index, double[]? page) in pages.Index())
            {
                _pages[index] = page;
            }
        }

        public ref double this[int step] => ref (_pages[step >> PageBits] ??= EmptyPage())[step & (PageSize - 1)];

        /// <summary>Packs a whole page if it can, as <see cref="PackedBefore"/> does. None of its steps may be set afterwards.</summary>
        public void Pack(int page)
        {
            if (Packed(_pages[page]) is { } small)
            {
                _packed = _packed.Length > 0 ? _packed : new ushort[]?[length >> PageBits];
                _packed[page] = small;
                _pages[page] = null;
            }
        }

        public Series Build() => new(_pages, _packed, length);
    }
}
