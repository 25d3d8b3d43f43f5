using System.Numerics;

namespace TrafficTft;

/// <summary>
/// Chooses the pretrained network's share. The days of training say what share to expect, and the held-out errors move it from
/// there: far if they are many or clear, and hardly at all if they are a day's.
/// </summary>
internal static class BlendFit
{
    /// <summary>The share to expect after a long training.</summary>
    private const double SettledShare = 0.45;

    /// <summary>The rest of it, up to 0.95, falls by e in so many days of training.</summary>
    private const double SettlingDays = 21;

    private const double ExpectedDeviation = 0.15;

    /// <summary>Errors last for hours, so a day holds about so many independent ones.</summary>
    private const double ErrorsPerDay = 8;

    private const int Candidates = 21;

    /// <summary>A held-out period of so many days counts for half in the calibration of the pretrained network's part.</summary>
    private const double TrustedDays = 7;

    /// <summary>From both networks' bands for the held-out origins.</summary>
    public static BlendShares Shares(FitJob job, Bands own, Bands partners)
    {
        int[] days = [.. job.Training.Readings.Select(series => series.CountObserved() / job.Data.Times.StepsPerDay)];
        double expected = SettledShare + (0.5 * Math.Exp(-days.Max() / SettlingDays));
        double evidence = ErrorsPerDay * HeldOutDays(job) * Math.Pow(job.Data.Sensors.Count, 0.25);
        double[][] errors = ErrorsByStretch(own, partners);
        BlendShares? earlier = job.StartShares;
        double ShareAt(int ahead) => PosteriorMean(errors[StretchOf(ahead)], evidence, earlier?.ByStep[ahead] ?? expected);
        double Lateness(int sensor) =>
            Math.Min(
                2 * days[sensor] < days.Max() ? BlendShares.OfNewSensor * Math.Exp(-days[sensor] / SettlingDays) : 0,
                earlier?.BySensor.GetValueOrDefault(job.Data.Sensors[sensor], 1) ?? 1
            );

        var bySensor = new Dictionary<string, double>(earlier?.BySensor ?? new Dictionary<string, double>());
        foreach ((int sensor, string name) in job.Data.Sensors.Index())
        {
            bySensor[name] = Lateness(sensor);
        }

        return new([.. Enumerable.Range(0, job.Horizon).Select(ShareAt)], bySensor);
    }

    /// <summary>The pretrained network's band is about right as it is, so a short held-out period moves it less.</summary>
    public static Calibration Tempered(Calibration calibration, BlendShares shares, FitJob job)
    {
        double doubt = TrustedDays / (TrustedDays + HeldOutDays(job));
        double[] Shrunk(double[] shifts) => [.. shifts.Zip(shares.ByStep, (shift, share) => shift * (1 - (share * doubt)))];
        return calibration with { Lower = Shrunk(calibration.Lower), Upper = Shrunk(calibration.Upper) };
    }

    private static double HeldOutDays(FitJob job) => (double)(job.Data.Steps - job.TrainingSteps) / job.Data.Times.StepsPerDay;

    /// <summary>The first step, steps 2 to 4, 5 to 16, and so on, each have one share.</summary>
    private static int StretchOf(int ahead) => ahead == 0 ? 0 : 1 + (BitOperations.Log2((uint)ahead) / 2);

    private static double ShareOf(int candidate) => candidate / (Candidates - 1.0);

    /// <summary>[stretch][candidate]: the total absolute error.</summary>
    private static double[][] ErrorsByStretch(Bands own, Bands partners)
    {
        ForecastRequest request = own.Request;
        double[][] totals = [.. Enumerable.Range(0, StretchOf(own.Horizon - 1) + 1).Select(_ => new double[Candidates])];
        for (int point = 0; point < own.All.Length; point++)
        {
            (int window, int ahead) = Math.DivRem(point, own.Horizon);
            (int sensor, int origin) = Math.DivRem(window, request.Origins.Count);
            double error = own.All[point].Median - request.Data[request.Sensors[sensor], request.Origins[origin] + 1 + ahead];
            double change = partners.All[point].Median - own.All[point].Median;
            double[] stretch = totals[StretchOf(ahead)];
            for (int candidate = 0; candidate < Candidates && double.IsFinite(error + change); candidate++)
            {
                stretch[candidate] += Math.Abs(error + (ShareOf(candidate) * change));
            }
        }

        return totals;
    }

    /// <summary>With a normal prior, and the likelihood of n Laplace errors of unknown size, which is MAE^-n.</summary>
    private static double PosteriorMean(double[] errors, double evidence, double expected)
    {
        double least = errors.Min();
        double[] logWeights =
        [
            .. errors.Select(
                (error, candidate) =>
                    (least > 0 ? -evidence * Math.Log(error / least) : 0)
                    - (Math.Pow((ShareOf(candidate) - expected) / ExpectedDeviation, 2) / 2)
            ),
        ];
        double[] weights = Array.ConvertAll(logWeights, weight => Math.Exp(weight - logWeights.Max()));
        return Math.Round(weights.Select((weight, candidate) => weight * ShareOf(candidate)).Sum() / weights.Sum(), 3);
    }
}
