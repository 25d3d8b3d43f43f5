namespace TrafficTft;

/// <summary>A backtest's fits as work for Slurm. Tasks leave their forecasts in the folder, and the client scores them as a local run would.</summary>
internal sealed class SlurmBacktest : ISlurmWork
{
    public const string TaskCommand = "backtest-task";

    private readonly BacktestPlan _plan;
    private readonly BacktestFolder _folder;
    private readonly Dictionary<int, RoundReport> _reports = [];

    /// <summary>Counted for this run alone, so that a rerun with more time or memory tries afresh.</summary>
    private readonly Dictionary<int, int> _losses = [];
    private Exception? _failure;

    private SlurmBacktest(BacktestPlan plan, BacktestFolder folder, BacktestSettings settings)
    {
        _plan = plan;
        _folder = folder;
        JobName = $"traffic-tft-{StoredFile.KeyOf(new { folder.Shared.Path, settings })}";
    }

    public string JobName { get; }
    public IReadOnlyList<string> TaskArguments => [TaskCommand, _folder.Shared.Path];

    /// <param name="plan">Its options name the cluster and the folder.</param>
    /// <param name="testSteps">Steps in the test period.</param>
    /// <param name="cancellation">Cancels this backtest's jobs.</param>
    /// <param name="slurm">By default the one on PATH.</param>
    /// <param name="pace">By default that of a real cluster.</param>
    public static ModelResult[] Run(
        BacktestPlan plan,
        int testSteps,
        CancellationToken cancellation,
        Slurm? slurm = null,
        SlurmPace? pace = null
    )
    {
        BacktestOptions options = plan.Options;
        var settings = BacktestSettings.Of(plan, testSteps);
        BacktestFolder folder = BacktestFolder.Within(
            options.Folder
                ?? throw new BadInputException(
                    "A backtest on Slurm needs a folder that the nodes share. Give one with --out, or in C# as Folder."
                )
        );
        slurm ??= Slurm.Find(options.Slurm!);
        using IDisposable claim = folder.Claim(settings);

        var work = new SlurmBacktest(plan, folder, settings);
        work.TakeEarlierResults();
        if (work.Pending().Length > 0)
        {
            var waves = new SlurmWaves(slurm, folder.Shared, work, pace ?? new())
            {
                Workers = options.Workers ?? SlurmWaves.UsualWorkers,
                Device = options.Fit.Device,
            };
            waves.Run(plan.Data, cancellation);
        }

        return work._failure is null
            ? Cores.Map(plan.Entrants.Count, entrant => work.Score(entrant, cancellation), cancellation)
            : throw work._failure;
    }

    /// <summary>What a task runs. A requeued one goes on from its checkpoint, or finds its work done.</summary>
    public static void RunTask(string path, int waveNumber, int index, CancellationToken cancellation)
    {
        var folder = new BacktestFolder(path);
        BacktestSettings settings = folder.Settings();
        Wave wave = folder.Shared.WaveOf(waveNumber);
        if (wave.Withdrawn)
        {
            return;
        }

        int fit = wave.Items[index];
        BacktestPlan plan = settings.ToPlan(folder.Shared.ReadData(settings.DataFingerprint), path);
        if (folder.ResultOf(fit, plan) is not null)
        {
            return;
        }

        try
        {
            Gpu.Check(wave.Device);
            FitOptions options = plan.Options.Fit with { Device = wave.Device, Checkpoint = folder.Stem(fit) };
            RoundReport? report = null;
            folder.WriteValues(fit, plan, keep => report = plan.Run(plan.Jobs[fit - 1], options, keep, null, cancellation));
            folder.Save(fit, new(report, Error: null));
        }
        catch (Exception error) when (error is BadInputException or TrainingDivergedException)
        {
            folder.Save(fit, new(Report: null, error.Message));
        }
    }

    /// <summary>After a failure there can be no result, so nothing more is started.</summary>
    public int[] Pending() => _failure is null ? [.. Enumerable.Range(1, _plan.Jobs.Count).Except(_reports.Keys)] : [];

    public void Prepare(int item) { }

    public bool Collect(int item)
    {
        FitResult? result = _folder.ResultOf(item, _plan);
        if (result?.Report is { } report)
        {
            _reports[item] = report;
            _plan.Options.Slurm?.Notify?.Invoke(
                $"{_reports.Count} of {Words.Count(_plan.Jobs.Count, "fit")} done: {Describe(item)}"
            );
        }
        else if (result is not null)
        {
            _failure ??= new BadInputException($"The fit of {Describe(item)} failed: {result.Error}");
        }

        return result is not null;
    }

    public void Lose(int item, int attempts, string state)
    {
        _losses[item] = _losses.GetValueOrDefault(item) + 1;
        if (_losses[item] >= SlurmWaves.MostAttempts)
        {
            _failure ??= new IOException(
                $"The task for {Describe(item)} ended with no result {SlurmWaves.MostAttempts} times, the last as {state}. The logs are in {_folder.Shared.Path}. "
                    + "The finished fits are kept, so run the same command again, with more time or memory if it lacked them."
            );
        }
    }

    /// <summary>A fit that failed is tried again, as its cause may have been the node's.</summary>
    private void TakeEarlierResults()
    {
        foreach (int fit in Pending())
        {
            FitResult? result = _folder.ResultOf(fit, _plan);
            if (result?.Report is { } report)
            {
                _reports[fit] = report;
            }
            else if (result is not null)
            {
                _folder.Forget(fit);
            }
        }
    }

    private string Describe(int fit)
    {
        BacktestJob job = _plan.Jobs[fit - 1];
        int origin = _plan.Frame.Source.Origins[_plan.PlacesOf(job.Round).First];
        return $"{_plan.Entrants[job.Entrant].Name} from {_plan.Data.Times.Format(origin)}";
    }

    private int FitOf(int entrant, int round) => (entrant * _plan.Rounds) + round + 1;

    private ModelResult Score(int entrant, CancellationToken cancellation)
    {
        void Read(int sensor, StepRange origins, Span<double> values)
        {
            int length = _plan.Frame.WindowLength;
            for (int round = 0; round < _plan.Rounds; round++)
            {
                if (origins.Within(_plan.PlacesOf(round)) is { Count: > 0 } own)
                {
                    Span<double> part = values.Slice((own.First - origins.First) * length, own.Count * length);
                    _folder.ReadValues(FitOf(entrant, round), _plan, sensor, own, part);
                }
            }
        }

        ModelTally tally = _plan.NewTally();
        for (int round = 0; round < _plan.Rounds; round++)
        {
            IEnumerable<Tile> tiles = _plan.TilesOf(new(entrant, round));
            tally.AddRound(round, _plan.PlacesOf(round), tiles, Read, _reports[FitOf(entrant, round)], cancellation);
        }

        return new(_plan.Entrants[entrant].Name, _plan.Entrants[entrant].WasAskedFor, tally, () => Read);
    }
}
