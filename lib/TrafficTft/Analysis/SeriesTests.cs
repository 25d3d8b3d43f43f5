using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace TrafficTft;

/// <summary>The augmented Dickey-Fuller test with a constant. Its null hypothesis is a unit root, so a small p-value says that the series is stationary.</summary>
/// <param name="Statistic">The t statistic of the lagged level; NaN for a series that is too short or does not vary.</param>
/// <param name="PValue">By MacKinnon's approximation of 1994.</param>
/// <param name="Lags">The number of lagged differences, chosen by AIC.</param>
public sealed record DickeyFuller(double Statistic, double PValue, int Lags);

/// <summary>Tests and correlations of one sensor's readings.</summary>
public static class SeriesTests
{
    /// <summary>Tests the observed readings, with any gaps closed up.</summary>
    public static DickeyFuller DickeyFuller(this TrafficData data, string sensor)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(sensor);
        return DickeyFuller(data.Readings[data.IndexOf(sensor)].ToArray());
    }

    /// <summary>The autocorrelation at the lags 0 to <paramref name="lags"/>. Gaps keep their place, and add nothing to the sums.</summary>
    public static IReadOnlyList<double> Autocorrelation(this TrafficData data, string sensor, int lags)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(sensor);
        BadInputException.ThrowUnless(
            lags >= 0 && lags < data.Steps,
            $"The data has {Words.Count(data.Steps, "step")}, so it has no lag of {lags}."
        );
        return [.. Statistics.Autocorrelation(data.Readings[data.IndexOf(sensor)].ToArray()).Take(lags + 1)];
    }

    internal static DickeyFuller DickeyFuller(IEnumerable<double> values)
    {
        double mean = Statistics.Mean(values);
        double[] level = [.. values.Where(value => !double.IsNaN(value)).Select(value => value - mean)];
        double[] change = [.. level.Zip(level.Skip(1), (earlier, later) => later - earlier)];

        // Schwert's rule gives the most lags. All candidates are compared on the same rows, and the winner is refitted on all that it can use.
        int most = Math.Min((int)Math.Ceiling(12 * Math.Pow(level.Length / 100.0, 0.25)), (level.Length / 2) - 2);
        if (most < 0 || Factor(level, change, most, levelLast: false) is not { } nested)
        {
            return new(double.NaN, double.NaN, 0);
        }

        // In the last row of a Cholesky factor, the squares from column k on sum to the residual of the first k regressors.
        double Residual(int lags) => nested.Row(most + 2).Skip(lags + 2).Sum(part => part * part);
        int chosen = Enumerable
            .Range(0, most + 1)
            .MinBy(lags => ((change.Length - most) * Math.Log(Residual(lags))) + (2 * lags));
        double statistic = Factor(level, change, chosen, levelLast: true) is { } factor
            ? factor[chosen + 2, chosen + 1] / factor[chosen + 2, chosen + 2] * Math.Sqrt(change.Length - chosen - (chosen + 2))
            : double.NaN;
        return new(statistic, PValue(statistic), chosen);
    }

    private static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second) =>
        System.Numerics.Tensors.TensorPrimitives.Dot(first, second);

    /// <summary>The Cholesky factor of the cross-products of a constant, the level, the lagged changes and the change; null if they are collinear.</summary>
    private static Matrix<double>? Factor(double[] level, double[] change, int lags, bool levelLast)
    {
        int rows = change.Length - lags;
        IEnumerable<ArraySegment<double>> lagged = Enumerable
            .Range(1, lags)
            .Select(lag => new ArraySegment<double>(change, lags - lag, rows));
        var levels = new ArraySegment<double>(level, lags, rows);
        ArraySegment<double>[] columns =
        [
            Enumerable.Repeat(1.0, rows).ToArray(),
            .. levelLast ? lagged.Append(levels) : lagged.Prepend(levels),
            new(change, lags, rows),
        ];
        try
        {
            return Matrix<double>
                .Build.Dense(columns.Length, columns.Length, (row, column) => Dot(columns[row], columns[column]))
                .Cholesky()
                .Factor;
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    private static double PValue(double t) =>
        t switch
        {
            double.NaN => double.NaN,
            > 2.74 => 1,
            < -18.83 => 0,
            <= -1.61 => Normal.CDF(0, 1, 2.1659 + (1.4412 * t) + (0.038269 * t * t)),
            _ => Normal.CDF(0, 1, 1.7339 + (0.93202 * t) - (0.12745 * t * t) - (0.010368 * t * t * t)),
        };
}
