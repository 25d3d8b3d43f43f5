namespace TrafficTft;

/// <summary>
/// Values by step, with NaN where nothing was observed and at every step outside the series. Empty pages are not stored,
/// so short counts spread over years take little memory.
/// </summary>
internal sealed class Series
{
    public const int PageBits = 8;
    public const int PageSize = 1 << PageBits;
    private readonly double[]?[] _pages;

    private Series(double[]?[] pages, int length) => (_pages, Length) = (pages, length);

    public int Length { get; }

    public double this[int step] =>
        (uint)step < (uint)Length && _pages[step >> PageBits] is { } page ? page[step & (PageSize - 1)] : double.NaN;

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

    public double[] ToArray() => [.. Enumerable.Range(0, Length).Select(step => this[step])];

    /// <summary>Whole pages are shared with this series, and only the last is copied.</summary>
    public Series Extended(int steps, Func<int, double> valueAhead)
    {
        var longer = new Builder(Length + steps, _pages[..(Length >> PageBits)]);
        for (int step = Length & -PageSize; step < Length + steps; step++)
        {
            longer[step] = step < Length ? this[step] : valueAhead(step - Length);
        }

        return longer.Build();
    }

    public Series Skip(int steps) => Of(Math.Max(0, Length - steps), step => this[step + steps]);

    public Series Take(int steps) => new(_pages, Math.Min(steps, Length));

    /// <summary>The latest value at or before <paramref name="step"/> and at most <paramref name="reach"/> steps back, or NaN.</summary>
    public double Latest(int step, int reach = int.MaxValue)
    {
        int first = Math.Max(0, step - reach);
        for (int earlier = Math.Min(step, Length - 1); earlier >= first; earlier--)
        {
            earlier = _pages[earlier >> PageBits] is null ? earlier & -PageSize : earlier;
            if (!double.IsNaN(this[earlier]))
            {
                return this[earlier];
            }
        }

        return double.NaN;
    }

    /// <summary>Over the neighbouring steps that are both observed; NaN if there are none.</summary>
    public double MeanAbsoluteChange() => Statistics.Mean(ObservedSteps().Select(step => Math.Abs(this[step] - this[step - 1])));

    public IEnumerable<double> Observed() => ObservedSteps().Select(step => this[step]);

    public IEnumerable<int> ObservedSteps()
    {
        for (int step = 0; step < Length; step += _pages[step >> PageBits] is null ? PageSize : 1)
        {
            if (!double.IsNaN(this[step]))
            {
                yield return step;
            }
        }
    }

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

        public Series Build() => new(_pages, length);
    }
}
