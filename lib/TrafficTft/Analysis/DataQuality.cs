using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>The state of one sensor's readings. Gaps are counted between its first reading and its last.</summary>
public sealed record SensorQuality
{
    internal SensorQuality(string sensor) => Sensor = sensor;

    /// <summary>Its name.</summary>
    public string Sensor { get; }

    /// <summary>The time of its first reading; null if it has none.</summary>
    public DateTime? First { get; internal init; }

    /// <summary>The time of its last reading.</summary>
    public DateTime? Last { get; internal init; }

    /// <summary>How many readings it has.</summary>
    public int Readings { get; internal init; }

    /// <summary>Steps with no reading.</summary>
    public int Missing { get; internal init; }

    /// <summary>Runs of such steps.</summary>
    public int Gaps { get; internal init; }

    /// <summary>The longest run, in steps.</summary>
    public int LongestGap { get; internal init; }

    /// <summary>Times at which the source gave differing values.</summary>
    public int Conflicts { get; internal init; }

    /// <summary>Readings in a run of one value for at least 3 hours and 6 steps. A run of zeros must last a day, as nights are quiet.</summary>
    public int Stuck { get; internal init; }

    /// <summary>Readings more than three interquartile ranges outside the quartiles of their hour of the day, on weekdays or at weekends.</summary>
    public int Outliers { get; internal init; }

    /// <summary>Readings that models set aside: overflow codes, impossible spikes, and stuck or dead runs.</summary>
    public int Suspect { get; internal init; }

    /// <summary>How alike its days are within a week, and from week to week.</summary>
    public Periodicity Correlation { get; internal init; } = new(double.NaN, double.NaN);
}

/// <summary>The span, gaps, conflicts, stuck values and outliers of each sensor. Nothing is changed or removed.</summary>
public sealed class DataQuality
{
    private DataQuality(TrafficData data)
    {
        var screening = Screening.Of(data);
        Data = data;
        Sensors = Cores.Map(data.Sensors.Count, sensor => Measure(data, sensor) with { Suspect = screening.CountAt(sensor) });
        Diagnostics = screening.InFull().InOrder();
    }

    /// <summary>In the data's order.</summary>
    public IReadOnlyList<SensorQuality> Sensors { get; }

    /// <summary>For each sensor with suspect readings, what is wrong with them and when.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Warnings();

    /// <summary>The same with their codes, sensors and times.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    internal TrafficData Data { get; }

    /// <summary>Looks the data over.</summary>
    public static DataQuality Of(TrafficData data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return new(data);
    }

    /// <summary>A row for each sensor.</summary>
    public DataFrame ToDataFrame() =>
        Table
            .Of(Sensors)
            .Column("sensor", row => row.Sensor)
            .Column("first", row => row.First)
            .Column("last", row => row.Last)
            .Column("readings", row => row.Readings)
            .Column("missing", row => row.Missing)
            .Column("gaps", row => row.Gaps)
            .Column("longest_gap", row => row.Gaps == 0 ? "" : Data.Times.Describe(row.LongestGap))
            .Column("conflicts", row => row.Conflicts)
            .Column("stuck", row => row.Stuck)
            .Column("outliers", row => row.Outliers)
            .Column("daily_correlation", row => row.Correlation.Daily)
            .Column("weekly_correlation", row => row.Correlation.Weekly)
            .Column("suspect", row => row.Suspect)
            .ToDataFrame();

    /// <summary>The mean correlations in words, with the MIHDSAN paper's advice; null if there are too few days.</summary>
    internal string? PeriodicityAdvice()
    {
        (double daily, double weekly) = (
            Statistics.Mean(Sensors.Select(row => row.Correlation.Daily)),
            Statistics.Mean(Sensors.Select(row => row.Correlation.Weekly))
        );
        return double.IsNaN(daily)
            ? null
            : FormattableString.Invariant($"Mean correlation: {daily:0.000} between the days of a week")
                + (double.IsNaN(weekly) ? "." : FormattableString.Invariant($", and {weekly:0.000} from week to week."))
                + (
                    daily > Periodicity.DailyInputPays
                        ? " The days are so alike that the model mihdsan may gain from reading the day before: try it with --set daily=true."
                        : ""
                );
    }

    private static SensorQuality Measure(TrafficData data, int sensor)
    {
        Series series = data.Readings[sensor];
        int[] steps = [.. series.ObservedSteps()];
        int[] gaps = [.. steps.Zip(steps.Skip(1), (earlier, later) => later - earlier - 1).Where(gap => gap > 0)];
        return new SensorQuality(data.Sensors[sensor])
        {
            First = steps.Length > 0 ? data.Times[steps[0]] : null,
            Last = steps.Length > 0 ? data.Times[steps[^1]] : null,
            Readings = steps.Length,
            Missing = gaps.Sum(),
            Gaps = gaps.Length,
            LongestGap = gaps.DefaultIfEmpty().Max(),
            Conflicts = data.Conflicts.GetValueOrDefault(data.Sensors[sensor]),
            Correlation = Periodicity.Of(data, data.Sensors[sensor]),
            Stuck = CountStuck(series, steps, data.Times.StepsPerDay),
            Outliers = steps
                .GroupBy(
                    step => (data.Times[step].Hour, data.Times[step].DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday),
                    step => series[step]
                )
                .Sum(CountOutliers),
        };
    }

    private static int CountStuck(Series series, int[] steps, int stepsPerDay)
    {
        (int stuck, int run) = (0, 0);
        foreach (int step in steps)
        {
            run++;
            if (series[step + 1] != series[step])
            {
                stuck += run >= Math.Max(6, series[step] == 0 ? stepsPerDay : stepsPerDay / 8) ? run : 0;
                run = 0;
            }
        }

        return stuck;
    }

    // In a quiet hour the quartiles may be equal, and a single vehicle is no outlier.
    private static int CountOutliers(IEnumerable<double> readings)
    {
        double[] sorted = Statistics.Sorted(readings);
        (double lower, double upper) = (sorted[sorted.Length / 4], sorted[3 * sorted.Length / 4]);
        double reach = 3 * Math.Max(upper - lower, sorted.All(double.IsInteger) ? 1 : 0);
        return sorted.Length < 8 ? 0 : sorted.Count(value => value < lower - reach || value > upper + reach);
    }
}
