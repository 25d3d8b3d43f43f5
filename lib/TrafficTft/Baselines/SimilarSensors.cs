using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>The sensors whose readings have the same shape as one sensor's, and which can so stand in for times that it never counted.</summary>
internal sealed class SimilarSensors
{
    /// <summary>Keeps the cost for one sensor from following the size of the network.</summary>
    private const int MostCandidates = 256;

    /// <summary>Prime, so that evenly thinned steps visit all times of day.</summary>
    private const int MostComparedSteps = 331;

    private const int MostLenders = 5;

    /// <summary>Even roads that match all week differ at weekends, by about this share as a standard deviation.</summary>
    private const double LeastDoubt = 0.2;

    /// <summary>The best match first.</summary>
    private readonly Peer[] _peers;
    private readonly bool _isCount;

    /// <param name="data">For its sensors and their quantity.</param>
    /// <param name="readingsOf">By sensor, screened.</param>
    /// <param name="sensor">The one that borrows.</param>
    /// <param name="compared">The steps over which shapes are compared.</param>
    public SimilarSensors(TrafficData data, Func<int, Series> readingsOf, int sensor, StepRange compared)
    {
        _isCount = data.Quantity == Quantity.Count;
        Series own = readingsOf(sensor);
        int[] counted = [.. Enumerable.Range(compared.First, compared.Count).Where(step => !double.IsNaN(own[step]))];
        int[] steps = Statistics.Thinned(counted, MostComparedSteps);
        _peers =
        [
            .. CandidatesIn(data)
                .Where(other => other != sensor)
                .Select(other => Compare(own, readingsOf(other), other, steps))
                .Where(peer => double.IsFinite(peer.Misfit))
                .OrderBy(peer => peer.Misfit),
        ];
    }

    /// <summary>The sensors that may lend. They go by name, so that the order of the data does not matter.</summary>
    public static int[] CandidatesIn(TrafficData data) =>
        Array.ConvertAll(Statistics.Thinned([.. data.Sensors.Order(StringComparer.Ordinal)], MostCandidates), data.IndexOf);

    /// <summary>The median of what the best matches have, each brought to this sensor's level. Its spread is theirs, and more the worse they match or agree.</summary>
    /// <param name="loanOf">By sensor; the value is NaN for one that has nothing to lend.</param>
    public Estimate Borrow(Func<int, Estimate> loanOf)
    {
        (double Value, double Spread, double Misfit)[] lent =
        [
            .. (
                from peer in _peers
                let loan = loanOf(peer.Sensor)
                where !double.IsNaN(loan.Value)
                select (peer.Scale * loan.Value, peer.Scale * loan.Spread, peer.Misfit)
            ).Take(MostLenders),
        ];
        if (lent.Length == 0)
        {
            return Estimate.None;
        }

        // One that matches far worse than the best is another kind of road.
        lent = Array.FindAll(lent, loan => loan.Misfit <= 2 * lent[0].Misfit);
        double[] values = Array.ConvertAll(lent, loan => loan.Value);
        double value = Statistics.Median(values);
        double disagreement = Estimate.MeanOf(values, Evidence.Borrowed).Spread;
        double doubt = (LeastDoubt + (lent[0].Misfit / 2)) * Math.Abs(value);
        double dayToDay = Math.Max(lent.Average(loan => loan.Spread), _isCount ? Math.Sqrt(Math.Abs(value)) : 0);
        return new(value, Evidence.Borrowed, values.Length, TensorPrimitives.Norm<double>([doubt, disagreement, dayToDay]));
    }

    /// <summary>The misfit is NaN if the other lacks most of the steps, or either is all zero.</summary>
    private static Peer Compare(Series own, Series other, int sensor, int[] steps)
    {
        int[] shared = Array.FindAll(steps, step => !double.IsNaN(other[step]));
        double size = shared.Sum(step => Math.Abs(own[step]));
        double scale = size / shared.Sum(step => Math.Abs(other[step]));
        double misfit = shared.Sum(step => Math.Abs(own[step] - (scale * other[step]))) / size;
        return new(sensor, scale, 2 * shared.Length >= steps.Length ? misfit : double.NaN);
    }

    /// <summary>Another sensor, what its readings are multiplied by, and the share of the traffic by which they then still differ.</summary>
    private readonly record struct Peer(int Sensor, double Scale, double Misfit);
}
