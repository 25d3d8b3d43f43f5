using System.Globalization;
using Microsoft.Data.Analysis;

namespace TrafficTft.Reproductions;

/// <summary>Table 1 of the thesis, rerun: seven trials under both protocols, for one or more seeds.</summary>
public sealed class Table1
{
    internal Table1(ThesisData data, IEnumerable<ThesisTrialResult> results)
    {
        Data = data;
        Results = [.. results.OrderBy(result => (result.Protocol, result.Trial.Number, result.Seed))];
        Persistence = ThesisErrors.Of(data, origin => data.Persistence(origin));
    }

    /// <summary>Every trained trial, by protocol, trial and seed.</summary>
    public IReadOnlyList<ThesisTrialResult> Results { get; }

    /// <summary>The baseline's errors on the same windows.</summary>
    public ThesisErrors Persistence { get; }

    internal ThesisData Data { get; }

    /// <summary>One trained trial.</summary>
    public ThesisTrialResult this[Protocol protocol, int trial, int seed = 1] =>
        Runs(protocol, trial).FirstOrDefault(result => result.Seed == seed)
        ?? throw new BadInputException($"The table has no trial {trial} with seed {seed}.");

    /// <summary>Trains what the cache lacks, on all cores. The results do not depend on the order in which trials happen to run.</summary>
    /// <param name="data">The thesis's data.</param>
    /// <param name="options">Seeds, budget, device and cache.</param>
    /// <param name="progress">Told of each epoch, from several threads.</param>
    /// <param name="cancellation">Checked before each batch. Finished trials stay in the cache.</param>
    public static Table1 Run(
        ThesisData data,
        ThesisOptions? options = null,
        IProgress<TrainingProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new ThesisOptions();
        BadInputException.ThrowUnless(
            options.Seeds is >= 1 and <= 100,
            $"{options.Seeds} seeds were asked for. Ask for 1 to 100."
        );
        var runner = new TrialRunner(data, options, progress, cancellation);
        IEnumerable<int> seeds = Enumerable.Range(1, options.Seeds);
        // The largest networks start first, so that no core is left to finish a long job alone.
        Func<ThesisTrialResult[]>[] jobs =
        [
            .. seeds.Select(seed => (Func<ThesisTrialResult[]>)(() => runner.AsPublished(seed))),
            .. from trial in ThesisTrial.All.OrderByDescending(trial => trial.Settings.HiddenSize)
            from seed in seeds
            select (Func<ThesisTrialResult[]>)(() => [runner.Independent(trial, seed)]),
        ];
        var results = new ThesisTrialResult[jobs.Length][];
        Cores.For(jobs.Length, job => results[job] = jobs[job](), cancellation);
        return new Table1(data, results.SelectMany(job => job));
    }

    /// <summary>Each error's median over the seeds that did not diverge.</summary>
    public ThesisErrors Median(Protocol protocol, int trial)
    {
        double Of(Func<ThesisErrors, double> error) =>
            Statistics.Median(Runs(protocol, trial).Select(result => error(result.Errors)));
        return new(
            Of(errors => errors.ValidationMae),
            Of(errors => errors.ValidationRmse),
            Of(errors => errors.TestMae),
            Of(errors => errors.TestRmse)
        );
    }

    /// <summary>
    /// One protocol's table: medians over the seeds, the range of the test MAE and of the epochs, and the published test errors.
    /// On simulated data the published figures are left out.
    /// </summary>
    public DataFrame ToDataFrame(Protocol protocol)
    {
        static string Range(IEnumerable<double> values, string format)
        {
            string[] sorted =
            [
                .. Statistics.Sorted(values).Select(value => value.ToString(format, CultureInfo.InvariantCulture)),
            ];
            return sorted.Length == 0 ? ""
                : sorted[0] == sorted[^1] ? sorted[0]
                : $"{sorted[0]}-{sorted[^1]}";
        }

        static string Diverged(ThesisTrialResult[] runs) =>
            runs.Count(run => run.Training.Outcome == TrainingOutcome.Diverged) is > 0 and int count
                ? $" ({count} diverged)"
                : "";

        var table = Table
            .Of<(string Name, ThesisTrialResult[] Runs, ThesisErrors Errors, ThesisErrors Published)>([
                .. ThesisTrial.All.Select(trial =>
                    (Csv.Number(trial.Number), Runs(protocol, trial.Number), Median(protocol, trial.Number), trial.Published)
                ),
                ("persistence", [], Persistence, ThesisTrial.PublishedPersistence),
            ])
            .Column("trial", row => row.Name)
            .Column("epochs", row => Range(row.Runs.Select(run => (double)run.Training.Epochs.Count), "0") + Diverged(row.Runs))
            .Column("seconds", row => Math.Round(Statistics.Median(row.Runs.Select(run => run.Training.Seconds)), 1))
            .Column("val_mae", row => row.Errors.ValidationMae)
            .Column("val_rmse", row => row.Errors.ValidationRmse)
            .Column("test_mae", row => row.Errors.TestMae)
            .Column("test_rmse", row => row.Errors.TestRmse);
        table = Results.Any(result => result.Seed > 1)
            ? table.Column("test_mae_range", row => Range(row.Runs.Select(run => run.Errors.TestMae), "0.0000"))
            : table;
        return (
            Data.IsSimulated
                ? table
                : table
                    .Column("published_test_mae", row => row.Published.TestMae)
                    .Column("published_test_rmse", row => row.Published.TestRmse)
        ).ToDataFrame();
    }

    /// <summary>The seven settings, with their numbers of parameters and, unless the data is simulated, all four published errors.</summary>
    public DataFrame Settings()
    {
        Table<ThesisTrial> table = Table
            .Of(ThesisTrial.All)
            .Column("trial", trial => trial.Number)
            .Column("learning_rate", trial => trial.Settings.LearningRate)
            .Column("hidden_size", trial => trial.Settings.HiddenSize)
            .Column("continuous_size", trial => trial.Settings.ContinuousSize)
            .Column("heads", trial => trial.Settings.Heads)
            .Column("parameters", trial => this[Protocol.Independent, trial.Number].Parameters);
        return (
            Data.IsSimulated
                ? table
                : table
                    .Column("published_val_mae", trial => trial.Published.ValidationMae)
                    .Column("published_val_rmse", trial => trial.Published.ValidationRmse)
                    .Column("published_test_mae", trial => trial.Published.TestMae)
                    .Column("published_test_rmse", trial => trial.Published.TestRmse)
        ).ToDataFrame();
    }

    /// <summary>Writes a row for each protocol, trial and seed, and one for persistence under each protocol and seed. A diverged trial's errors are empty.</summary>
    public void WriteCsv(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        Csv.Write(
            path,
            ["protocol", "trial", "seed", "epochs", "seconds", "val_mae", "val_rmse", "test_mae", "test_rmse"],
            Rows()
                .Select(row =>
                    (string[])
                        [
                            row.Protocol,
                            row.Trial,
                            .. new[]
                            {
                                row.Seed,
                                row.Epochs,
                                row.Seconds,
                                row.Errors.ValidationMae,
                                row.Errors.ValidationRmse,
                                row.Errors.TestMae,
                                row.Errors.TestRmse,
                            }.Select(Csv.Number),
                        ]
                )
        );
    }

    internal IEnumerable<(string Protocol, string Trial, int Seed, int Epochs, double Seconds, ThesisErrors Errors)> Rows() =>
        Results
            .GroupBy(result => result.Protocol)
            .SelectMany(runs =>
                runs.Select(run =>
                        (
                            runs.Key.Label(),
                            Csv.Number(run.Trial.Number),
                            run.Seed,
                            run.Training.Epochs.Count,
                            Math.Round(run.Training.Seconds, 2),
                            run.Errors
                        )
                    )
                    .Concat(
                        runs.Select(run => run.Seed)
                            .Distinct()
                            .Select(seed => (runs.Key.Label(), "persistence", seed, 0, 0.0, Persistence))
                    )
            );

    private ThesisTrialResult[] Runs(Protocol protocol, int trial) =>
        [.. Results.Where(result => result.Protocol == protocol && result.Trial.Number == trial)];
}
