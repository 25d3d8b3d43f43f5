using MathNet.Numerics.Statistics;
using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>The distribution of each column of some data.</summary>
public static class SummaryStatistics
{
    /// <summary>
    /// A row for each sensor and each numeric covariate of the first sensor: count, mean, deviation, quartiles, skewness, kurtosis (3 for a
    /// normal law), outliers beyond 1.5 interquartile ranges from the quartiles, and correlation with the first sensor.
    /// </summary>
    public static DataFrame Summarise(this TrafficData data)
    {
        ArgumentNullException.ThrowIfNull(data);
        IEnumerable<(string Name, Series Series)> covariates = data
            .Covariates.Where(column => column is { Role: not CovariateRole.Static, Categories: null })
            .Select(column => (column.Name, column.SeriesOf(0).Take(data.Steps)));
        var columns = data
            .Sensors.Zip(data.Readings, (name, series) => (Name: name, Series: series))
            .Concat(covariates)
            .Select(column => (column.Name, column.Series, Values: column.Series.Observed().ToArray()));
        return Table
            .Of(columns)
            .Column("column", column => column.Name)
            .Column("count", column => column.Values.Length)
            .Column("mean", column => column.Values.Mean())
            .Column("deviation", column => column.Values.StandardDeviation())
            .Column("least", column => Statistics.Quantile(column.Values, 0))
            .Column("q1", column => Statistics.Quantile(column.Values, 0.25))
            .Column("median", column => Statistics.Median(column.Values))
            .Column("q3", column => Statistics.Quantile(column.Values, 0.75))
            .Column("most", column => Statistics.Quantile(column.Values, 1))
            .Column("skewness", column => column.Values.PopulationSkewness())
            .Column("kurtosis", column => column.Values.PopulationKurtosis() + 3)
            .Column("outliers", column => Outliers(column.Values))
            .Column("correlation", column => Statistics.Correlation(column.Series.ToArray(), data.Readings[0].ToArray()))
            .ToDataFrame();
    }

    private static int Outliers(double[] values)
    {
        (double lower, double upper) = (Statistics.Quantile(values, 0.25), Statistics.Quantile(values, 0.75));
        return values.Count(value => value < lower - (1.5 * (upper - lower)) || value > upper + (1.5 * (upper - lower)));
    }
}
