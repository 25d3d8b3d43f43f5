namespace TrafficTft;

/// <summary>A study's trials as work for Slurm.</summary>
internal sealed class SlurmTrials(Slurm slurm, StudyLedger ledger, TuneOptions options) : ISlurmWork
{
    public const string TaskCommand = "tune-task";

    private readonly StudyFolder _folder = ledger.Folder;

    public SlurmPace Pace { get; init; } = new();
    public string JobName { get; } =
        $"traffic-tft-{StoredFile.KeyOf(new { ledger.Folder.Path, ledger.Settings.DataFingerprint })}";
    public IReadOnlyList<string> TaskArguments => [TaskCommand, _folder.Path];

    /// <summary>What a task runs. A requeued one goes on from its checkpoint, or finds its work done.</summary>
    public static void RunTask(string path, int waveNumber, int index, CancellationToken cancellation)
    {
        var folder = new StudyFolder(path);
        var shared = new SlurmFolder(folder["slurm"]);
        StudySettings settings = folder.Settings();
        Wave wave = shared.WaveOf(waveNumber);
        if (!wave.Withdrawn && folder.ResultOf(wave.Items[index]) is null)
        {
            Gpu.Check(wave.Device);
            var work = new TrialWork(folder, settings, shared.ReadData(settings.DataFingerprint), wave.Device);
            work.Run(folder.PlanOf(wave.Items[index]), cancellation);
        }
    }

    public void Run(TrafficData data, CancellationToken cancellation)
    {
        int workers = options.Workers ?? SlurmWaves.UsualWorkers;
        bool learnsFromResults = ledger.Settings.Sampler == Sampler.Tpe || ledger.Settings.Prune;
        var waves = new SlurmWaves(slurm, new SlurmFolder(_folder["slurm"]), this, Pace)
        {
            Workers = workers,
            Device = options.Device,
            MostInWave = learnsFromResults ? workers : int.MaxValue,
        };
        waves.Run(data, cancellation);
    }

    public int[] Pending() => ledger.Pending();

    public void Prepare(int item) => ledger.Plan(item);

    public bool Collect(int item)
    {
        Trial? result = _folder.ResultOf(item);
        if (result is not null)
        {
            ledger.Record(result);
        }

        return result is not null;
    }

    public void Lose(int item, int attempts, string state)
    {
        if (attempts >= SlurmWaves.MostAttempts)
        {
            string reason =
                $"Its task ended with no result {SlurmWaves.MostAttempts} times, the last as {state}. The logs are in the study's slurm folder.";
            ledger.Record(_folder.Save(ledger.Plan(item).Ended(TrialState.Failed, 0, reason)));
        }
    }
}
