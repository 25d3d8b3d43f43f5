namespace TrafficTft;

/// <summary>Picks a trial's options. Only TPE looks at other trials, once there are enough.</summary>
internal static class Samplers
{
    /// <exception cref="BadInputException">The space has a continuous range.</exception>
    public static long GridSize(SearchSpace space) =>
        space.Listed.Count > 0
            ? space.Listed.Count
            : space.Dimensions.Aggregate(1L, (size, dimension) =>
                Math.Min(
                    int.MaxValue,
                    size
                        * Math.Min(
                            int.MaxValue,
                            dimension.Count()
                                ?? throw new BadInputException(
                                    $"A grid cannot cover {dimension}. Give a space with a list of choices for it."
                                )
                        )
                )
            );

    /// <param name="sampler">How to pick.</param>
    /// <param name="space">What to pick from.</param>
    /// <param name="seed">The study's.</param>
    /// <param name="number">The trial's, from 1.</param>
    /// <param name="others">The trials so far. One that is still running, or ended with no score, has NaN.</param>
    /// <param name="randomTrials">How many are enough.</param>
    public static IReadOnlyDictionary<string, string> Propose(
        Sampler sampler,
        SearchSpace space,
        int seed,
        int number,
        IReadOnlyList<(IReadOnlyDictionary<string, string> Options, double Score)> others,
        int randomTrials = 10
    )
    {
        if (space.Listed.Count > 0)
        {
            return space.Listed[number - 1];
        }

        SeededRandom random = new SeededRandom(seed).Fork(number);
        double[] PlacesOf(IReadOnlyDictionary<string, string> options) =>
            [.. space.Dimensions.Select(dimension => dimension.PlaceOf(options[dimension.Option]))];
        double[] places =
            sampler == Sampler.Grid ? GridPoint(space, number - 1)
            : sampler == Sampler.Tpe && others.Count >= randomTrials && others.Any(other => !double.IsNaN(other.Score))
                ? ParzenEstimator.Propose(
                    space.Dimensions,
                    [.. others.Select(other => (PlacesOf(other.Options), other.Score))],
                    random
                )
            : [.. space.Dimensions.Select(_ => random.NextDouble())];
        return space.Dimensions.Zip(places).ToDictionary(pair => pair.First.Option, pair => pair.First.At(pair.Second));
    }

    /// <summary>The last option changes fastest.</summary>
    private static double[] GridPoint(SearchSpace space, long index)
    {
        var places = new double[space.Dimensions.Count];
        for (int dimension = places.Length - 1; dimension >= 0; dimension--)
        {
            long count = space.Dimensions[dimension].Count()!.Value;
            (places[dimension], index) = (((index % count) + 0.5) / count, index / count);
        }

        return places;
    }
}
