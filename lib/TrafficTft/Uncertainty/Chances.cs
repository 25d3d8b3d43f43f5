namespace TrafficTft;

/// <summary>Reads the chance of crossing a threshold off a step's quantiles.</summary>
internal static class Chances
{
    /// <summary>No chance is given as nearer to 0 or 1 than the outermost of these, unless the crossing is impossible.</summary>
    public static double[] Levels { get; } =
    [
        0.001,
        0.003,
        0.01,
        0.02,
        0.035,
        0.05,
        0.075,
        0.1,
        0.15,
        0.2,
        0.3,
        0.4,
        0.5,
        0.6,
        0.7,
        0.8,
        0.85,
        0.9,
        0.925,
        0.95,
        0.965,
        0.98,
        0.99,
        0.997,
        0.999,
    ];

    /// <param name="quantiles">At <see cref="Levels"/>, and not held within any bounds.</param>
    /// <param name="threshold">A reading equal to it has not crossed it.</param>
    /// <param name="isAbove">The side.</param>
    /// <param name="isWhole">Whether readings are whole numbers, each of which stands for half a unit on both sides.</param>
    public static double Beyond(ReadOnlySpan<double> quantiles, double threshold, bool isAbove, bool isWhole)
    {
        double edge =
            !isWhole ? threshold
            : isAbove ? Math.Floor(threshold) + 0.5
            : Math.Ceiling(threshold) - 0.5;
        int under = 0;
        while (under < quantiles.Length && (isAbove ? quantiles[under] <= edge : quantiles[under] < edge))
        {
            under++;
        }

        double below =
            under == 0 ? Levels[0]
            : under == quantiles.Length ? Levels[^1]
            : double.Lerp(
                Levels[under - 1],
                Levels[under],
                (edge - quantiles[under - 1]) / (quantiles[under] - quantiles[under - 1])
            );
        return double.IsNaN(threshold) ? double.NaN : Math.Round(isAbove ? 1 - below : below, 4);
    }
}
