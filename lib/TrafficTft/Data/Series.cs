namespace TrafficTft;

/// <summary>
/// Values by step, with NaN where nothing was observed and at every step outside the series. Empty pages are not stored,
/// so short counts spread over years take little memory.
/// </summary>
internal sealed class Series
{
    private const int PageBits = 8;
    private const int PageSize = 1 << PageBits;
    private readonly double[]?[] _pages;

    private Series(double[]?[] pages, int length) => (_pages, Length) = (pages, length);

    public int Length { get; }

    public double this[int step] =>
        (uint)step < (uint)Length && _pages[step >> PageBits] is { } page ? page[step & (PageSize - 1)] : double.NaN;

    public static Series Of(int length, Func<int, double> valueAt)
    {
        var pages = new double[]?[(length + PageSize - 1) >> PageBits];
        for (int step = 0; step < length; step++)
        {
            double value = valueAt(step);
            if (!double.IsNaN(value))
            {
                (pages[step >> PageBits] ??= EmptyPage())[step & (PageSize - 1)] = value;
            }
        }

        return new Series(pages, length);
    }

    public static Series Of(IReadOnlyList<double> values) => Of(values.Count, step => values[step]);

    public Series Take(int steps) => new(_pages, Math.Min(steps, Length));

    /// <summary>The latest value at or before <paramref name="step"/> and at most <paramref name="reach"/> steps back, or NaN.</summary>
    public double Latest(int step, int reach = int.MaxValue)
    {
        int first = Math.Max(0, step - reach);
        for (int earlier = Math.Min(step, Length - 1); earlier >= first; earlier--)
        {
            if (!double.IsNaN(this[earlier]))
            {
                return this[earlier];
            }
        }

        return double.NaN;
    }

    public IEnumerable<double> Observed() => Enumerable.Range(0, Length).Select(step => this[step]).Where(value => !double.IsNaN(value));

    private static double[] EmptyPage()
    {
        var page = GC.AllocateUninitializedArray<double>(PageSize);
        page.AsSpan().Fill(double.NaN);
        return page;
    }
}
