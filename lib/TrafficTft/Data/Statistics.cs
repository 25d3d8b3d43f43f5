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

    public static double Median(IEnumerable<double> values) => Quantile(values, 0.5);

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
