namespace TrafficTft;

/// <summary>Statistics of the readings in the window that ends at each step, that step included; NaN where it holds none. Linear in the series' length.</summary>
internal sealed class RollingStatistics
{
    public RollingStatistics(Series series, int window)
    {
        (Mean, Deviation) = (new float[series.Length], new float[series.Length]);
        (Least, Most) = (Extreme(series, window, sign: -1), Extreme(series, window, sign: 1));
        // Sums about the first reading keep their digits where the level is large beside the changes.
        (double first, double sum, double squares, int count) = (series.Observed().FirstOrDefault(), 0, 0, 0);
        void Tally(double value, int sign) =>
            (sum, squares, count) = double.IsNaN(value)
                ? (sum, squares, count)
                : (sum + (sign * value), squares + (sign * value * value), count + sign);
        for (int step = 0; step < series.Length; step++)
        {
            Tally(series[step] - first, 1);
            Tally(series[step - window] - first, -1);
            Mean[step] = count > 0 ? (float)(first + (sum / count)) : float.NaN;
            Deviation[step] = count > 1 ? (float)Math.Sqrt(Math.Max(0, squares - (sum * sum / count)) / (count - 1)) : float.NaN;
        }
    }

    public float[] Mean { get; }

    /// <summary>The sample standard deviation.</summary>
    public float[] Deviation { get; }

    public float[] Least { get; }

    public float[] Most { get; }

    private static float[] Extreme(Series series, int window, int sign)
    {
        // The steps that could still become the extreme, best first.
        (float[] result, int[] queue, int head, int tail) = (new float[series.Length], new int[series.Length], 0, 0);
        for (int step = 0; step < series.Length; step++)
        {
            if (!double.IsNaN(series[step]))
            {
                while (tail > head && sign * series[queue[tail - 1]] <= sign * series[step])
                {
                    tail--;
                }

                queue[tail++] = step;
            }

            head += tail > head && queue[head] <= step - window ? 1 : 0;
            result[step] = tail > head ? (float)series[queue[head]] : float.NaN;
        }

        return result;
    }
}
