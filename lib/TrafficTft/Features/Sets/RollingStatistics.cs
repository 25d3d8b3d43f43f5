namespace TrafficTft;

/// <summary>Statistics of the window that ends at each value, that value included; NaN where it holds too few. Linear in the values.</summary>
internal static class RollingStatistics
{
    public static double[] Mean(double[] values, int window)
    {
        var all = new StepRange(0, values.Length);
        return new StepValues(all, values).TrailingMeans(all, window);
    }

    /// <summary>The sample standard deviation.</summary>
    public static double[] Deviation(double[] values, int window)
    {
        // Sums about the first value keep their digits where the level is large beside the changes.
        double first = values.FirstOrDefault(value => !double.IsNaN(value));
        double sum = 0;
        double squares = 0;
        int count = 0;
        void Tally(double value, int sign)
        {
            if (!double.IsNaN(value))
            {
                sum += sign * value;
                squares += sign * value * value;
                count += sign;
            }
        }

        var result = new double[values.Length];
        for (int step = 0; step < values.Length; step++)
        {
            Tally(values[step] - first, 1);
            Tally(step >= window ? values[step - window] - first : double.NaN, -1);
            result[step] = count > 1 ? Math.Sqrt(Math.Max(0, squares - (sum * sum / count)) / (count - 1)) : double.NaN;
        }

        return result;
    }

    public static double[] Least(double[] values, int window) => Extreme(values, window, sign: -1);

    public static double[] Most(double[] values, int window) => Extreme(values, window, sign: 1);

    private static double[] Extreme(double[] values, int window, int sign)
    {
        var result = new double[values.Length];

        // The steps that could still become the extreme, best first.
        var queue = new int[values.Length];
        int head = 0;
        int tail = 0;
        for (int step = 0; step < values.Length; step++)
        {
            if (!double.IsNaN(values[step]))
            {
                while (tail > head && sign * values[queue[tail - 1]] <= sign * values[step])
                {
                    tail--;
                }

                queue[tail++] = step;
            }

            head += tail > head && queue[head] <= step - window ? 1 : 0;
            result[step] = tail > head ? values[queue[head]] : double.NaN;
        }

        return result;
    }
}
