using System.Text.Json.Serialization;
using MathNet.Numerics.Distributions;

namespace TrafficTft;

/// <summary>
/// Whether two models' absolute errors differ. Each origin gives one difference, averaged over sensors and steps, since sensors move
/// together. Both tests are two-sided, and are NaN where the differences do not vary or are too few.
/// </summary>
public sealed record Comparison
{
    private Comparison(string model, string against) => (Model, Against) = (model, against);

    /// <summary>The first model.</summary>
    public string Model { get; }

    /// <summary>The second.</summary>
    public string Against { get; }

    /// <summary>The first's mean absolute error less the second's.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double MaeDifference { get; private init; }

    /// <summary>The paired t statistic, which takes origins to be independent and so overstates significance.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double T { get; private init; }

    /// <summary>Its p-value.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double TTestP { get; private init; }

    /// <summary>The Diebold-Mariano statistic with the correction of Harvey, Leybourne and Newbold, which allows for overlapping windows.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double DieboldMariano { get; private init; }

    /// <summary>Its p-value.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double DieboldMarianoP { get; private init; }

    /// <summary>Compares two forecasts of the same sensors, evenly spaced origins and horizon.</summary>
    /// <exception cref="BadInputException">They differ in one of those, or have no reading to be scored on.</exception>
    public static Comparison Of(Forecast model, Forecast against)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(against);
        BadInputException.ThrowUnless(
            model.Horizon == against.Horizon
                && model.Origins.SequenceEqual(against.Origins)
                && model.Sensors.SequenceEqual(against.Sensors)
                && Scores.Of(model).Count > 0,
            "A comparison needs two forecasts of the same sensors, origins and horizon, with readings to score them on."
        );

        var sums = new (double Sum, int Count)[model.Origins.Count];
        foreach ((ForecastPoint one, ForecastPoint other) in model.Points.Zip(against.Points))
        {
            ref (double Sum, int Count) origin = ref sums[one.OriginIndex];
            double difference = Math.Abs(one.Value - one.Actual) - Math.Abs(other.Value - other.Actual);
            origin = double.IsNaN(difference) ? origin : (origin.Sum + difference, origin.Count + 1);
        }

        return Of(
            model.Model,
            against.Model,
            [.. sums.Where(origin => origin.Count > 0).Select(origin => origin.Sum / origin.Count)],
            OverlapOf(model.Origins, model.Horizon)
        );
    }

    /// <summary>Two models of one backtest, which are scored on the same readings.</summary>
    internal static Comparison Of(ModelResult model, ModelResult against)
    {
        IEnumerable<double> differences = model
            .Tally.ByOrigin.Means()
            .Zip(against.Tally.ByOrigin.Means(), (one, other) => one - other);
        ForecastFrame frame = model.Tally.Frame;
        double[] known = [.. differences.Where(difference => !double.IsNaN(difference)).DefaultIfEmpty(double.NaN)];
        return Of(model.Model, against.Model, known, OverlapOf(frame.Origins, frame.Horizon));
    }

    /// <summary>A window shares targets with the <paramref name="overlap"/> - 1 windows after it.</summary>
    internal static Comparison Of(string model, string against, double[] differences, int overlap)
    {
        (double n, double mean) = (differences.Length, differences.Average());
        double Autocovariance(int lag) =>
            differences.Zip(differences.Skip(lag), (earlier, later) => (earlier - mean) * (later - mean)).Sum() / n;
        double[] covariances = [.. Enumerable.Range(0, overlap).Select(Autocovariance)];
        double LongRun(Func<int, double> weight) =>
            covariances.Select((covariance, lag) => (lag == 0 ? 1 : 2) * weight(lag) * covariance).Sum();

        // The plain sum can be negative; Bartlett's weights cannot.
        double variance = LongRun(_ => 1) is > 0 and double plain ? plain : LongRun(lag => 1 - ((double)lag / overlap));
        double t = covariances[0] > 0 ? mean / Math.Sqrt(covariances[0] / (n - 1)) : double.NaN;
        double dm =
            variance > 0 && n > overlap
                ? mean / Math.Sqrt(variance / n) * Math.Sqrt((n + 1 - (2 * overlap) + (overlap * (overlap - 1.0) / n)) / n)
                : double.NaN;
        double TwoSided(double statistic) =>
            double.IsFinite(statistic) ? 2 * StudentT.CDF(0, 1, n - 1, -Math.Abs(statistic)) : double.NaN;
        return new(model, against)
        {
            MaeDifference = mean,
            T = t,
            TTestP = TwoSided(t),
            DieboldMariano = dm,
            DieboldMarianoP = TwoSided(dm),
        };
    }

    private static int OverlapOf(IReadOnlyList<int> origins, int horizon) =>
        origins.CountBy(origin => (origin - origins[0]) / horizon).Max(run => run.Value);
}
