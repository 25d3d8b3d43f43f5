using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>Weights that sum to 1, by greedy selection with replacement (Caruana, Niculescu-Mizil, Crew and Ksikes, 2004) on the held-out MAE.</summary>
internal static class EnsembleWeights
{
    private const int MostWindows = 5000;
    private const int Rounds = 20;

    /// <summary>Members this close to the best start with a vote each, since a short held-out period cannot rank them.</summary>
    private const double NearBest = 1.03;

    public static double[] Fit(IReadOnlyList<Predictor> members, FitJob job)
    {
        var request = ForecastRequest.AllSensors(job.Data, job.HeldOutOrigins(MostWindows), job.Cancellation);
        Forecast ForecastOf(Predictor member) => Bands.Of(member, request).ToForecast("");
        double[][] errors =
        [
            .. members.Select(member => ForecastOf(member).Points.Select(point => point.Value - point.Actual).ToArray()),
        ];

        // A reading may be missing, and a member has no forecast for a sensor with no history.
        bool[] isScored = [.. errors[0].Select((_, point) => errors.All(member => double.IsFinite(member[point])))];
        return Choose([.. errors.Select(member => member.Where((_, point) => isScored[point]).ToArray())]);
    }

    /// <summary>From each member's signed errors on the same values.</summary>
    public static double[] Choose(double[][] errors)
    {
        var total = new double[errors[0].Length];
        double ErrorWith(int member) => total.Zip(errors[member]).Sum(pair => Math.Abs(pair.First + pair.Second));
        double[] alone = [.. errors.Select((_, member) => ErrorWith(member))];
        var votes = new int[errors.Length];
        void Vote(int member)
        {
            votes[member]++;
            TensorPrimitives.Add<double>(total, errors[member], total);
        }

        int[] near = [.. Enumerable.Range(0, errors.Length).Where(member => alone[member] <= NearBest * alone.Min())];
        foreach (int member in near.SelectMany(member => Enumerable.Repeat(member, near.Length > 1 ? Rounds / 4 : 1)))
        {
            Vote(member);
        }

        for (int round = 0; round < Rounds; round++)
        {
            Vote(Enumerable.Range(0, errors.Length).MinBy(ErrorWith));
        }

        return [.. votes.Select(count => (double)count / votes.Sum())];
    }
}
