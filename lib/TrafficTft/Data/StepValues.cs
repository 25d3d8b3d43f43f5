namespace TrafficTft;

/// <summary>A plain array of values over some steps. NaN marks a missing value, and every step outside.</summary>
internal sealed class StepValues(StepRange steps, double[] values)
{
    public StepRange Steps => steps;

    public double this[int step] => steps.Contains(step) ? values[step - steps.First] : double.NaN;

    /// <summary>A copy of some steps' values.</summary>
    public double[] Over(StepRange wanted)
    {
        double[] copy = GC.AllocateUninitializedArray<double>(wanted.Count);
        copy.AsSpan().Fill(double.NaN);
        StepRange both = wanted.Within(steps);
        if (both.Count > 0)
        {
            values.AsSpan(both.First - steps.First, both.Count).CopyTo(copy.AsSpan(both.First - wanted.First));
        }

        return copy;
    }

    /// <summary>For each wanted step, the mean of the <paramref name="span"/> values that end there, gaps aside. Linear in the steps.</summary>
    public double[] TrailingMeans(StepRange wanted, int span)
    {
        double[] source = Over(wanted.Widened(span - 1, 0));
        if (span == 1)
        {
            return source;
        }

        var means = new double[wanted.Count];
        double sum = 0;
        int count = 0;
        for (int index = 0; index < source.Length; index++)
        {
            if (!double.IsNaN(source[index]))
            {
                sum += source[index];
                count++;
            }

            int oldest = index - span + 1;
            if (oldest >= 0)
            {
                means[oldest] = count > 0 ? sum / count : double.NaN;
                if (!double.IsNaN(source[oldest]))
                {
                    sum -= source[oldest];
                    count--;
                }
            }
        }

        return means;
    }
}
