namespace TrafficTft;

/// <summary>How the sites that behave alike are given their say.</summary>
internal static class Weighted
{
    /// <summary>This share of the weight is left out at each end, so that a site with roadworks of its own has no say.</summary>
    private const double Trim = 0.25;

    /// <summary>The weights that remain once the highest and lowest values are trimmed. They add up to 1.</summary>
    public static double[] Trimmed(double[] values, double[] weights)
    {
        double total = weights.Sum();
        var kept = new double[values.Length];
        double below = 0;
        foreach (int place in Enumerable.Range(0, values.Length).OrderBy(place => values[place]))
        {
            double upTo = below + (weights[place] / total);
            kept[place] = (Math.Clamp(upTo, Trim, 1 - Trim) - Math.Clamp(below, Trim, 1 - Trim)) / (1 - (2 * Trim));
            below = upTo;
        }

        return kept;
    }

    public static double TrimmedMean(double[] values, double[] weights) =>
        Trimmed(values, weights).Zip(values, (weight, value) => weight * value).Sum();
}
