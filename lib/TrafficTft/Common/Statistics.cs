namespace TrafficTft;

/// <summary>Summaries that pass over NaN, and are NaN when nothing is left.</summary>
internal static class Statistics
{
    public static double Mean(IEnumerable<double> values) => Moments(values).Mean;

    /// <summary>The count, the mean and the sum of squared deviations, by Welford's update.</summary>
    public static (long Count, double Mean, double Squares) Moments(IEnumerable<double> values)
    {
        (long count, double mean, double squares) = (0, 0, 0);
        foreach (double value in values)
        {
            if (!double.IsNaN(value))
            {
                double gap = value - mean;
                mean += gap / ++count;
                squares += gap * (value - mean);
            }
        }

        return (count, count == 0 ? double.NaN : mean, squares);
    }

    /// <summary>Pearson's, over the places where both are observed; NaN if either does not vary there.</summary>
    public static double Correlation(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        (int count, double meanX, double meanY, double xx, double yy, double xy) = (0, 0, 0, 0, 0, 0);
        for (int index = 0; index < Math.Min(first.Length, second.Length); index++)
        {
            if (!double.IsNaN(first[index] + second[index]))
            {
                (double x, double y) = (first[index] - meanX, second[index] - meanY);
                (meanX, meanY) = (meanX + (x / ++count), meanY + (y / count));
                (xx, yy, xy) = (
                    xx + (x * (first[index] - meanX)),
                    yy + (y * (second[index] - meanY)),
                    xy + (x * (second[index] - meanY))
                );
            }
        }

        return xx > 0 && yy > 0 ? xy / Math.Sqrt(xx * yy) : double.NaN;
    }

    /// <summary>By lag from 0, each computed when it is asked for. A gap keeps its place, and adds nothing to the sums.</summary>
    public static IEnumerable<double> Autocorrelation(double[] values)
    {
        double mean = Mean(values);
        double[] centred = Array.ConvertAll(values, value => double.IsNaN(value) ? 0 : value - mean);
        double Sum(int lag) =>
            System.Numerics.Tensors.TensorPrimitives.Dot<double>(centred.AsSpan(lag), centred.AsSpan(0, centred.Length - lag));
        double total = Sum(0);
        return Enumerable.Range(0, values.Length).Select(lag => Sum(lag) / total);
    }

    public static double Median(IEnumerable<double> values) => Quantile(values, 0.5);

    /// <summary>The same without allocating, for values that hold no NaN. It reorders them.</summary>
    public static double MedianInPlace(Span<double> values)
    {
        switch (values)
        {
            case []:
                return double.NaN;
            case [var only]:
                return only;
            case [var a, var b]:
                return (a + b) / 2;
            case [var a, var b, var c]:
                return double.MaxNative(double.MinNative(a, b), double.MinNative(double.MaxNative(a, b), c));
            case [var a, var b, var c, var d]:
                double greaterLow = double.MaxNative(double.MinNative(a, b), double.MinNative(c, d));
                double lesserHigh = double.MinNative(double.MaxNative(a, b), double.MaxNative(c, d));
                return (greaterLow + lesserHigh) / 2;
            default:
                values.Sort();
                return (values[(values.Length - 1) / 2] + values[values.Length / 2]) / 2;
        }
    }

    /// <summary>How many of some distinct, rising numbers are at most <paramref name="last"/>.</summary>
    public static int CountUpTo(int[] rising, int last) =>
        Array.BinarySearch(rising, last) is var place && place >= 0 ? place + 1 : ~place;

    /// <summary>At most <paramref name="most"/> of the items, evenly spaced.</summary>
    public static TItem[] Thinned<TItem>(IReadOnlyList<TItem> items, int most)
    {
        int count = Math.Min(most, items.Count);
        return [.. Enumerable.Range(0, count).Select(index => items[(int)((long)index * items.Count / count)])];
    }

    /// <summary>Interpolates linearly between the two nearest ranks.</summary>
    public static double Quantile(IEnumerable<double> values, double level)
    {
        double[] sorted = Sorted(values);
        if (sorted.Length == 0)
        {
            return double.NaN;
        }

        double rank = level * (sorted.Length - 1);
        return double.Lerp(sorted[(int)rank], sorted[(int)Math.Ceiling(rank)], rank - (int)rank);
    }

    public static double[] Sorted(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(value => !double.IsNaN(value))];
        Array.Sort(sorted);
        return sorted;
    }
}
