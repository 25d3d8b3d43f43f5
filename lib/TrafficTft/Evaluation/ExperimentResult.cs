using System.Globalization;
using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>One fit of an experiment, with its forecasts of the test period.</summary>
public sealed class ExperimentRun
{
    private readonly Lazy<Breakdown> _byStep;

    internal ExperimentRun(string label, int seed, TrainedModel model, Forecast forecast, double fitSeconds)
    {
        (Label, Seed, Model, Forecast, Scores, FitSeconds) = (label, seed, model, forecast, Scores.Of(forecast), fitSeconds);
        _byStep = new(() => Breakdown.Of(ScoreBy.Step, forecast));
    }

    /// <summary>The label that its model was added under.</summary>
    public string Label { get; }

    /// <summary>From 1.</summary>
    public int Seed { get; }

    /// <summary>The trained model.</summary>
    public TrainedModel Model { get; }

    /// <summary>Its forecasts from every origin.</summary>
    public Forecast Forecast { get; }

    /// <summary>Pooled over sensors, origins and steps.</summary>
    public Scores Scores { get; }

    /// <summary>Wall-clock time of the fit, which may have run beside others.</summary>
    public double FitSeconds { get; }

    /// <summary>The scores at one step ahead, from 1.</summary>
    public Scores At(int step) =>
        _byStep.Value.Rows.ElementAtOrDefault(step - 1)?.Scores
        ?? throw new BadInputException($"The forecast has steps 1 to {Forecast.Horizon}, and no step {step}.");
}

/// <summary>The runs of an experiment, summed up over their seeds.</summary>
public sealed class ExperimentResult
{
    internal ExperimentResult(IReadOnlyList<ExperimentRun> runs) => Runs = runs;

    /// <summary>By label in the order added, and then by seed.</summary>
    public IReadOnlyList<ExperimentRun> Runs { get; }

    /// <summary>In the order added.</summary>
    public IReadOnlyList<string> Labels => [.. Runs.Select(run => run.Label).Distinct()];

    /// <summary>The result of each seed alone, to see whether a finding holds for all. A model that ran only once is in each.</summary>
    public IReadOnlyList<ExperimentResult> BySeed =>
        [
            .. from seed in Runs.Select(run => run.Seed).Distinct()
            select new ExperimentResult([.. Runs.Where(run => run.Seed == seed || this[run.Label].Count == 1)]),
        ];

    /// <summary>The runs with one label, by seed.</summary>
    public IReadOnlyList<ExperimentRun> this[string label] =>
        Runs.Where(run => run.Label == label).ToArray() is [_, ..] runs
            ? runs
            : throw new BadInputException($"The experiment has no model '{label}'. It has {Words.List(Labels)}.");

    /// <summary>The median over the seeds of a measure, by default the MAE.</summary>
    public double Median(string label, Func<ExperimentRun, double>? measure = null)
    {
        ArgumentNullException.ThrowIfNull(label);
        return Statistics.Median(this[label].Select(measure ?? (run => run.Scores.Mae)));
    }

    /// <summary>Adds a label whose runs are another's, with other forecasts.</summary>
    public ExperimentResult With(string label, string from, Func<ExperimentRun, Forecast> forecast)
    {
        ArgumentNullException.ThrowIfNull(label);
        ArgumentNullException.ThrowIfNull(from);
        ArgumentNullException.ThrowIfNull(forecast);
        return new([
            .. Runs,
            .. this[from].Select(run => new ExperimentRun(label, run.Seed, run.Model, forecast(run), run.FitSeconds)),
        ]);
    }

    /// <summary>Adds a label whose models are made from another's. The time that this takes is added to the fit's.</summary>
    public ExperimentResult With(string label, string from, Func<ExperimentRun, TrainedModel> change)
    {
        ArgumentNullException.ThrowIfNull(label);
        ArgumentNullException.ThrowIfNull(from);
        ArgumentNullException.ThrowIfNull(change);
        (IReadOnlyList<ExperimentRun> sources, var made) = (this[from], new ExperimentRun[this[from].Count]);
        void Make(int index)
        {
            (ExperimentRun run, long start) = (sources[index], System.Diagnostics.Stopwatch.GetTimestamp());
            TrainedModel model = change(run);
            double seconds = run.FitSeconds + System.Diagnostics.Stopwatch.GetElapsedTime(start).TotalSeconds;
            made[index] = new(
                label,
                run.Seed,
                model,
                model.Forecast(run.Forecast.Data, new ForecastOptions { Origins = run.Forecast.Origins }),
                seconds
            );
        }

        Cores.For(made.Length, Make, default);
        return new([.. Runs, .. made]);
    }

    /// <summary>A row for each label: the median, least and greatest MAE over its seeds, and the medians of some other scores.</summary>
    public DataFrame ToDataFrame() =>
        Table
            .Of(Labels)
            .Column("model", label => label)
            .Column("seeds", label => this[label].Count)
            .Column("mae", label => Median(label))
            .Column("mae_least", label => this[label].Min(run => run.Scores.Mae))
            .Column("mae_most", label => this[label].Max(run => run.Scores.Mae))
            .Column("rmse", label => Median(label, run => run.Scores.Rmse))
            .Column("coverage", label => Median(label, run => run.Scores.Coverage))
            .Column("fit_seconds", label => Math.Round(Median(label, run => run.FitSeconds), 1))
            .ToDataFrame();

    /// <summary>A row for each label, and a column of text for each measure: its median, with its range where the seeds differ.</summary>
    public DataFrame Tabulate(params IEnumerable<(string Name, Func<ExperimentRun, double> Measure)> columns)
    {
        ArgumentNullException.ThrowIfNull(columns);
        return columns
            .Aggregate(Table.Of(Labels).Column("model", label => label), (table, column) =>
                table.Column(column.Name, label => Spread([.. this[label].Select(column.Measure)]))
            )
            .ToDataFrame();
    }

    private static string Spread(double[] values)
    {
        double median = Statistics.Median(values);
        string Text(double value) =>
            value.ToString(
                Math.Abs(median) switch
                {
                    >= 100 => "F0",
                    >= 1 => "F2",
                    >= 0.1 => "F3",
                    _ => "F4",
                },
                CultureInfo.InvariantCulture
            );
        return double.IsNaN(median) ? ""
            : Text(values.Min()) == Text(values.Max()) ? Text(median)
            : $"{Text(median)} ({Text(values.Min())} to {Text(values.Max())})";
    }
}
