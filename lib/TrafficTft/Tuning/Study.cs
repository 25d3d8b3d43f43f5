using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>A search over a model's options, kept in a folder. Trials are scored on the held-out end of the data that it is given.</summary>
public sealed class Study
{
    private readonly StudyFolder _folder;

    internal Study(StudyFolder folder, StudySettings settings, IEnumerable<Trial> trials) =>
        (_folder, Settings, Trials) = (folder, settings, [.. trials.OrderBy(trial => trial.Number)]);

    /// <summary>The trials that have ended, in order.</summary>
    public IReadOnlyList<Trial> Trials { get; }

    /// <summary>The finished trial with the lowest score, if there is one.</summary>
    public Trial? Best => Trials.Where(trial => trial.State == TrialState.Done).MinBy(trial => trial.Score);

    internal StudySettings Settings { get; }

    /// <summary>What the run found wanting in its data or its options. A study that was only opened has none.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; internal set; } = [];

    /// <summary>
    /// Runs the trials that the folder lacks, writing <c>trials.csv</c> and <c>best.ttft</c> as they end. The same call resumes a study
    /// that was stopped or killed, and more trials extend it. To keep a test period, give it <c>data.Take(...)</c>.
    /// </summary>
    /// <param name="data">The readings to train and validate on.</param>
    /// <param name="model">Gives the options that are not searched.</param>
    /// <param name="horizon">Steps in each forecast.</param>
    /// <param name="folder">Where the study is kept.</param>
    /// <param name="options">What to search, how, and where.</param>
    /// <param name="progress">Told of each trial as it ends.</param>
    /// <param name="cancellation">Stops the trials under way, and cancels this study's Slurm jobs.</param>
    /// <exception cref="BadInputException">The space does not suit the model, or the folder is in use or holds another study.</exception>
    public static Study Run(
        TrafficData data,
        Forecaster model,
        int horizon,
        string folder,
        TuneOptions? options = null,
        IProgress<Trial>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(folder);
        options ??= new TuneOptions();
        var settings = StudySettings.Of(data, model, horizon, options);
        Slurm? slurm = options.Slurm is null ? null : Slurm.Find(options.Slurm);
        if (slurm is null)
        {
            Gpu.Check(options.Device);
        }

        var files = new StudyFolder(folder);
        using IDisposable held = files.Lock();
        files.Claim(settings);
        var ledger = new StudyLedger(files, files.Settings(), options, progress);
        if (slurm is null)
        {
            (int[] pending, var work) = (ledger.Pending(), new TrialWork(files, ledger.Settings, data, options.Device));
            Cores.ForWorkers(
                pending.Length,
                options.Workers ?? Parallelism.Threads,
                index => ledger.Record(work.Run(ledger.Plan(pending[index]), cancellation)),
                cancellation
            );
        }
        else
        {
            new SlurmTrials(slurm, ledger, options).Run(data, cancellation);
        }

        Study study = ledger.Finish();
        int size = settings.Size(options.Trials);
        Diagnostic[] diagnostics =
        [
            .. study.Diagnostics,
            .. options.KeepSuspect || model.IsAsPublished ? [] : Screening.Of(data, cancellation).Summary(),
            .. Clock.Of(data.Times).TrainingDiagnostics(),
            .. size < options.Trials
                ? [new(Finding.IdleOption, $"The grid has only {Words.Count(size, "trial")}.")]
                : Array.Empty<Diagnostic>(),
        ];
        study.Diagnostics = diagnostics.InOrder();
        return study;
    }

    /// <summary>Reads a study as it stands, without running anything.</summary>
    /// <exception cref="BadInputException">The folder holds no study, or one from a newer version.</exception>
    public static Study Open(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        var files = new StudyFolder(folder);
        return new(files, files.Settings(), files.Results());
    }

    /// <summary>The best trial's model, as its first repeat trained it.</summary>
    /// <exception cref="BadInputException">No trial is done.</exception>
    public TrainedModel LoadBest() => Best is null ? throw new BadInputException(ToString()) : ModelFile.Load(_folder.Winner);

    /// <summary>The columns trial, state, score and seconds, and then one for each option.</summary>
    public DataFrame ToDataFrame() =>
        Settings
            .Space()
            .Options.Aggregate(
                Table
                    .Of(Trials)
                    .Column("trial", trial => trial.Number)
                    .Column("state", trial => ModelOptions.Text(trial.State))
                    .Column("score", trial => trial.Score)
                    .Column("seconds", trial => trial.Seconds),
                (table, option) => table.Column(option, trial => trial.Options.GetValueOrDefault(option))
            )
            .ToDataFrame();

    /// <summary>Which trial is best, with its score and options.</summary>
    public override string ToString() =>
        Best is { } best
            ? FormattableString.Invariant(
                $"Trial {best.Number} of {Trials.Count} is best, with a held-out MAE of {best.Score:G4}: "
            ) + $"{string.Join(", ", best.Options.Select(option => $"{option.Key}={option.Value}"))}."
            : $"None of the {Words.Count(Trials.Count, "trial")} of {Settings.Model.Name} is done. {(Trials is [var first, ..] ? $"Trial {first.Number}: {first.Reason}" : "")}".TrimEnd();

    /// <summary>The flags of <c>train</c> that fit the best trial's model again: each option that is not at its default.</summary>
    internal IEnumerable<string> RetrainingFlags()
    {
        Forecaster winner = ModelOptions.Apply(Settings.Model.Build(_folder.Path), Best!.Options);
        static IEnumerable<string> Changed(Forecaster model) =>
            ModelOptions
                .Describe(model)
                .Except(ModelOptions.Describe(Forecasters.Named(model.Name)))
                .Select(option => $"{option.Key}={option.Value}");
        string[] members = winner.Parts.Count == 0 ? [] : [$"members={string.Join(',', winner.Parts.Select(part => part.Name))}"];
        IEnumerable<string> options = members.Concat(winner.Parts.Prepend(winner).SelectMany(Changed).Distinct());
        return
        [
            "--model",
            winner.Name,
            "--horizon",
            ModelOptions.Text(Settings.Horizon),
            .. options.SelectMany(option => new[] { "--set", option }),
            .. Settings.KeepSuspect ? new[] { "--keep-suspect" } : [],
        ];
    }
}
