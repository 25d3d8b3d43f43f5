namespace TrafficTft;

/// <summary>Shares out the totals of a counter that reported at a longer step, so that every vehicle is counted once.</summary>
internal static class TotalSharing
{
    /// <param name="given">The readings with their totals.</param>
    /// <param name="stretches">Where those lie.</param>
    /// <param name="filled">The estimates, which give each step's share. Where they lack a step, the shares are equal.</param>
    public static Series Apply(Series given, LongerStretch[] stretches, Series filled)
    {
        if (stretches.Length == 0)
        {
            return filled;
        }

        double[] values = filled.ToArray();
        foreach (StepRange interval in stretches.SelectMany(stretch => stretch.Intervals(given)))
        {
            double total = given[interval.First];
            double[] weights = filled.Over(interval);
            weights = weights.Sum() > 0 ? weights : [.. weights.Select(_ => 1.0)];

            // The running sum is rounded, so that whole shares keep their total.
            double SumUpTo(int count) =>
                total * weights[..count].Sum() / weights.Sum() is var sum && double.IsInteger(total) ? Math.Round(sum) : sum;
            for (int place = 0; place < interval.Count && interval.First + place < values.Length; place++)
            {
                values[interval.First + place] = SumUpTo(place + 1) - SumUpTo(place);
            }
        }

        return Series.Of(values);
    }
}
