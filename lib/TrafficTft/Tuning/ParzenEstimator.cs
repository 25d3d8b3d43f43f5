using MathNet.Numerics.Distributions;

namespace TrafficTft;

/// <summary>
/// The tree-structured Parzen estimator of Bergstra, Bardenet, Bengio and Kegl (2011), with one kernel over all options for each trial.
/// An instance is a density on the unit cube: an even prior, and a kernel at each of some points.
/// </summary>
internal sealed class ParzenEstimator
{
    private const double GoodShare = 0.15;
    private const int MostGood = 25;
    private const int Candidates = 24;

    /// <summary>The chance that a kernel draws a choice afresh, and does not keep its own.</summary>
    private const double Wander = 0.3;
    private readonly IReadOnlyList<Dimension> _dimensions;
    private readonly double[][] _points;
    private readonly double[] _weights;
    private readonly double[] _widths;

    private ParzenEstimator(IReadOnlyList<Dimension> dimensions, double[][] points, double[] weights, double leastWidth)
    {
        (_dimensions, _points, _weights) = (dimensions, points, weights);

        // Scott's rule, so that kernels narrow as the points gather. A whole number's kernel must still reach its neighbours.
        double Width(Dimension dimension, int index)
        {
            (long count, _, double squares) = Statistics.Moments(points.Select(point => point[index]));
            double scott = count > 1 ? Math.Sqrt(squares / (count - 1)) * Math.Pow(count, -1.0 / (dimensions.Count + 4)) : 0;
            return Math.Max(scott, Math.Max(leastWidth, 0.5 / dimension.Count() ?? 0));
        }

        _widths = [.. dimensions.Select(Width)];
    }

    /// <summary>Of some draws from the best trials' density, the one that is likeliest there relative to the density of the rest.</summary>
    public static double[] Propose(
        IReadOnlyList<Dimension> dimensions,
        (double[] Places, double Score)[] trials,
        SeededRandom random
    )
    {
        // Trials that are still running count among the rest, which keeps the trials of one wave apart.
        double[][] ranked =
        [
            .. trials
                .OrderBy(trial => double.IsNaN(trial.Score) ? double.PositiveInfinity : trial.Score)
                .Select(trial => trial.Places),
        ];
        int scored = trials.Count(trial => !double.IsNaN(trial.Score));
        int best = Math.Min(MostGood, (int)Math.Ceiling(GoodShare * scored));

        // Kernels that narrow faster than this settle in the first dip that they find.
        double leastWidth = Math.Clamp(6.0 / (scored + 2), 0.02, 0.3);
        var good = new ParzenEstimator(
            dimensions,
            ranked[..best],
            [.. Enumerable.Range(0, best).Select(rank => 2.0 * (best - rank) / (best + 1))],
            leastWidth
        );
        var rest = new ParzenEstimator(dimensions, ranked[best..], [.. ranked[best..].Select(_ => 1.0)], leastWidth);

        // A repeat of an earlier trial would only score the same again.
        HashSet<string> tried = [.. ranked.Select(good.Values)];
        return Enumerable
            .Range(0, Candidates)
            .Select(_ => good.Draw(random))
            .ToArray()
            .MaxBy(places => tried.Contains(good.Values(places)) ? 0 : good.Density(places) / rest.Density(places))!;
    }

    private string Values(double[] places) =>
        string.Join(' ', _dimensions.Zip(places, (dimension, place) => dimension.At(place)));

    private double[] Draw(SeededRandom random)
    {
        double left = random.NextDouble() * (_weights.Sum() + 1);
        int kernel = Array.FindIndex(_weights, weight => (left -= weight) < 0);
        double Near(Dimension dimension, int index)
        {
            if (kernel < 0 || dimension.Kind == DimensionKind.Choice)
            {
                return kernel < 0 || random.NextDouble() < Wander ? random.NextDouble() : _points[kernel][index];
            }

            double place;
            do
            {
                place = _points[kernel][index] + (_widths[index] * random.Normal());
            } while (place is < 0 or >= 1);
            return place;
        }

        return [.. _dimensions.Select((dimension, index) => dimension.PlaceOf(dimension.At(Near(dimension, index))))];
    }

    private double Density(double[] places)
    {
        double Kernel(double centre, int index) =>
            _dimensions[index] is { Kind: DimensionKind.Choice, Values.Count: var choices }
                ? Wander + (centre == places[index] ? (1 - Wander) * choices : 0)
                : Normal.PDF(centre, _widths[index], places[index])
                    / (Normal.CDF(centre, _widths[index], 1) - Normal.CDF(centre, _widths[index], 0));
        return (
                1
                + _points
                    .Zip(_weights, (point, weight) =>
                        point.Select(Kernel).Aggregate(weight, (product, factor) => product * factor)
                    )
                    .Sum()
            ) / (_weights.Sum() + 1);
    }
}
