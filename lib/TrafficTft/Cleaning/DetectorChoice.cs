using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>The MIHDSAN paper's two tests of which detectors to keep.</summary>
public sealed class DetectorChoice
{
    private readonly Row[] _rows;

    private DetectorChoice(Row[] rows) => _rows = rows;

    /// <summary>The detectors that pass both, for <see cref="TrafficData.Only"/>.</summary>
    public IReadOnlyList<string> Kept => [.. _rows.Where(row => row.Verdict == "kept").Select(row => row.Sensor)];

    /// <summary>
    /// Drops detectors with <paramref name="tooManyMissing"/> or more missing readings, and then those whose mean correlation with the
    /// others that remain is below <paramref name="leastCorrelation"/>. Give it the training period alone.
    /// </summary>
    public static DetectorChoice Of(TrafficData data, int tooManyMissing = 2000, double leastCorrelation = 0.85)
    {
        ArgumentNullException.ThrowIfNull(data);
        double[][] readings = [.. data.Readings.Select(series => series.ToArray())];
        int[] missing = [.. readings.Select(values => values.Count(double.IsNaN))];
        int[] complete = [.. Enumerable.Range(0, readings.Length).Where(sensor => missing[sensor] < tooManyMissing)];
        Row Judge(string name, int sensor)
        {
            double correlation = Statistics.Mean(
                complete
                    .Where(other => other != sensor)
                    .Select(other => Statistics.Correlation(readings[sensor], readings[other]))
            );
            bool isUnlike = complete.Length > 1 && !(correlation >= leastCorrelation);
            return new(
                name,
                missing[sensor],
                correlation,
                missing[sensor] >= tooManyMissing ? "too many missing"
                    : isUnlike ? "unlike the others"
                    : "kept"
            );
        }

        return new([.. data.Sensors.Select(Judge)]);
    }

    /// <summary>The columns sensor, missing, correlation and verdict.</summary>
    public DataFrame ToDataFrame() =>
        Table
            .Of(_rows)
            .Column("sensor", row => row.Sensor)
            .Column("missing", row => row.Missing)
            .Column("correlation", row => row.Correlation)
            .Column("verdict", row => row.Verdict)
            .ToDataFrame();

    private sealed record Row(string Sensor, int Missing, double Correlation, string Verdict);
}
