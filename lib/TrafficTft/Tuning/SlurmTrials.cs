using System.Diagnostics;
using System.Globalization;

namespace TrafficTft;

/// <summary>One job array: task i runs the i-th of its trials. It is stored before it is submitted, so a restarted study finds it.</summary>
/// <param name="Number">From 1; the job's comment.</param>
/// <param name="Trials">The trials' numbers.</param>
/// <param name="Device">Where networks train.</param>
/// <param name="Withdrawn">Whether it was refused, or cancelled by the study itself, and so costs its trials no attempt.</param>
internal sealed record Wave(int Number, int[] Trials, ComputeDevice Device, bool Withdrawn);

/// <summary>Runs a study's trials as job arrays, one array at a time. Results come back as files; squeue only tells whether to wait for them.</summary>
internal sealed class SlurmTrials(Slurm slurm, StudyLedger ledger, TuneOptions options)
{
    public const string TaskCommand = "tune-task";
    private const int MostAttempts = 3;
    private const int UsualWorkers = 8;

    /// <summary>It is the same text for every study: paths and the command come as arguments.</summary>
    private const string Script = """
        #!/bin/sh
        logs=$1
        shift
        exec "$@" "$SLURM_ARRAY_TASK_ID" >> "$logs/${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID.log" 2>&1

        """;

    private readonly StudyFolder _folder = ledger.Folder;
    private readonly string _name =
        $"traffic-tft-{StoredFile.KeyOf(new { ledger.Folder.Path, ledger.Settings.DataFingerprint })}";
    private readonly List<Wave> _waves = [];

    /// <summary>How long a shared file system may take to show the result of a task that ended well.</summary>
    public TimeSpan FileDelay { get; init; } = TimeSpan.FromSeconds(90);

    /// <summary>The shortest wait between polls. It grows with a wave's age to 30 times this, to spare the controller.</summary>
    public TimeSpan Pause { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>What a task runs. A requeued one goes on from its checkpoint, or finds its work done.</summary>
    public static void RunTask(string path, int wave, int index, CancellationToken cancellation)
    {
        var folder = new StudyFolder(path);
        (StudySettings settings, (_, int[] trials, ComputeDevice device, _)) = (
            folder.Settings(),
            StudyFolder.Read<Wave>(FileOf(folder, wave))
        );
        if (folder.ResultOf(trials[index]) is null)
        {
            Gpu.Check(device);

            new TrialWork(folder, settings, DataSnapshot.Read(SnapshotOf(folder), settings.DataFingerprint), device).Run(
                folder.PlanOf(trials[index]),
                cancellation
            );
        }
    }

    public void Run(TrafficData data, CancellationToken cancellation)
    {
        DataSnapshot.Write(SnapshotOf(_folder), data);
        AtomicFile.WriteText(_folder["slurm", "task.sh"], Script.ReplaceLineEndings("\n"));
        _waves.AddRange(
            Directory.GetFiles(_folder["slurm"], "wave-*.json").Select(StudyFolder.Read<Wave>).OrderBy(wave => wave.Number)
        );
        try
        {
            int size = Math.Min(
                slurm.MostTasksInArray(),
                ledger.Settings.Sampler == Sampler.Tpe || ledger.Settings.Prune ? options.Workers ?? UsualWorkers : int.MaxValue
            );
            for (Await(cancellation); ledger.Pending() is [_, ..] pending; Await(cancellation))
            {
                size = Submit(pending, size, cancellation);
            }
        }
        catch (OperationCanceledException)
        {
            if (slurm.Cancel(_name) && _waves is [.., var last])
            {
                Store(last with { Withdrawn = true });
            }

            throw;
        }
    }

    private static string SnapshotOf(StudyFolder folder) => folder["slurm", "data.json.gz"];

    private static string FileOf(StudyFolder folder, int wave) =>
        folder["slurm", FormattableString.Invariant($"wave-{wave}.json")];

    private void Store(Wave wave)
    {
        StudyFolder.Write(FileOf(_folder, wave.Number), wave);
        _waves.RemoveAll(other => other.Number == wave.Number);
        _waves.Add(wave);
    }

    /// <summary>Returns the size for later arrays, which is halved while the cluster refuses that many jobs.</summary>
    private int Submit(int[] pending, int size, CancellationToken cancellation)
    {
        var wave = new Wave(
            (_waves.LastOrDefault()?.Number ?? 0) + 1,
            [.. pending.Take(size).Select(trial => ledger.Plan(trial).Number)],
            options.Device,
            Withdrawn: false
        );
        string number = wave.Number.ToString(CultureInfo.InvariantCulture);
        Store(wave);
        string[] arguments = [_folder["slurm"], .. options.Slurm!.Tool, TaskCommand, _folder.Path, number];
        if (
            slurm.Submit(
                _name,
                number,
                wave.Trials.Length,
                options.Workers ?? UsualWorkers,
                _folder["slurm", "task.sh"],
                arguments
            )
            is not { } refusal
        )
        {
            return size;
        }

        Store(wave with { Withdrawn = true });
        cancellation.ThrowIfCancellationRequested();
        return
            wave.Trials.Length > 1
            && (
                refusal.Contains("MaxSubmit", StringComparison.Ordinal)
                || refusal.Contains("job submit limit", StringComparison.Ordinal)
            )
            ? wave.Trials.Length / 2
            : throw new BadInputException(
                $"Slurm refused the job: {refusal.ReplaceLineEndings(" ")} Check the partition, memory, GPUs and time limit; the study is kept."
            );
    }

    /// <summary>Collects the last wave's results until each of its trials has ended, or is known to be lost.</summary>
    private void Await(CancellationToken cancellation)
    {
        if (_waves is not [.., { Withdrawn: false } wave])
        {
            return;
        }

        var open = wave
            .Trials.Index()
            .IntersectBy(ledger.Pending(), task => task.Item)
            .ToDictionary(task => task.Index, task => task.Item);
        (long start, long answered, var endedAt) = (
            Stopwatch.GetTimestamp(),
            Stopwatch.GetTimestamp(),
            new Dictionary<int, long>()
        );
        while (open.Count > 0)
        {
            // The queue is read before the files, so that a task cannot finish unseen between the two.
            Dictionary<int, SlurmTask>? tasks = slurm
                .Tasks(_name)
                ?.Where(task => task.Comment == ModelOptions.Text(wave.Number))
                .DistinctBy(task => task.Index)
                .ToDictionary(task => task.Index);
            answered = tasks is null ? answered : Stopwatch.GetTimestamp();
            foreach ((int index, int trial) in open.ToArray())
            {
                SlurmTask? task = tasks?.GetValueOrDefault(index);
                if (_folder.ResultOf(trial) is { } result)
                {
                    ledger.Record(result);
                    open.Remove(index);
                }
                else if (tasks is null || task is { HasEnded: false })
                {
                    endedAt.Remove(index);
                }
                else if (
                    task is { State: not "COMPLETED" }
                    || (!endedAt.TryAdd(index, Stopwatch.GetTimestamp()) && Stopwatch.GetElapsedTime(endedAt[index]) >= FileDelay)
                )
                {
                    Lose(trial, task?.State ?? "no longer listed");
                    open.Remove(index);
                }
            }

            if (Stopwatch.GetElapsedTime(answered) > 600 * Pause)
            {
                throw new IOException(
                    "Slurm's controller has not answered for ten minutes. The jobs are left as they are; run the same command to pick them up."
                );
            }

            cancellation.WaitHandle.WaitOne(
                open.Count == 0 ? TimeSpan.Zero : Pause * Math.Clamp(Stopwatch.GetElapsedTime(start) / Pause / 30, 1, 30)
            );
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>A lost trial stays pending, and so joins the next wave, until it has had its attempts.</summary>
    private void Lose(int trial, string state)
    {
        if (_waves.Count(wave => !wave.Withdrawn && wave.Trials.Contains(trial)) >= MostAttempts)
        {
            string reason =
                $"Its task ended with no result {MostAttempts} times, the last as {state}. The logs are in the study's slurm folder.";
            ledger.Record(_folder.Save(ledger.Plan(trial).Ended(TrialState.Failed, 0, reason)));
        }
    }
}
