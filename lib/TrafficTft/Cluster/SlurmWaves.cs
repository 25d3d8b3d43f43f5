using System.Diagnostics;

namespace TrafficTft;

/// <summary>Numbered items of work, such as trials or fits, whose results come back as files.</summary>
internal interface ISlurmWork
{
    /// <summary>What tells its jobs from all others.</summary>
    string JobName { get; }

    /// <summary>The tool's arguments for a task, before the wave's number and the task's index.</summary>
    IReadOnlyList<string> TaskArguments { get; }

    /// <summary>The items that have no result and have not been given up.</summary>
    int[] Pending();

    /// <summary>Stores what the item's task needs.</summary>
    void Prepare(int item);

    /// <summary>Takes the item's result, if it is there.</summary>
    bool Collect(int item);

    /// <summary>Its task ended with no result. An item that stays pending joins the next wave.</summary>
    /// <param name="item">Its number.</param>
    /// <param name="attempts">In how many of the folder's waves it has been.</param>
    /// <param name="state">What Slurm last said of it.</param>
    void Lose(int item, int attempts, string state);
}

/// <summary>How long a client waits.</summary>
internal sealed record SlurmPace
{
    /// <summary>How long a shared file system may take to show the result of a task that ended well.</summary>
    public TimeSpan FileDelay { get; init; } = TimeSpan.FromSeconds(90);

    /// <summary>The shortest wait between polls. It grows with the time waited to 30 times this, to spare the controller.</summary>
    public TimeSpan Pause { get; init; } = TimeSpan.FromSeconds(1);

    /// <summary>How long a busy controller may take to list a job after sbatch gave up on its answer.</summary>
    public TimeSpan ListingDelay => 30 * Pause;

    public TimeSpan LongestSilence => 600 * Pause;

    /// <summary>Sleeps until the next poll of a wait that began at a timestamp.</summary>
    public void Wait(long since, CancellationToken cancellation)
    {
        cancellation.WaitHandle.WaitOne(Pause * Math.Clamp(Stopwatch.GetElapsedTime(since) / Pause / 30, 1, 30));
        cancellation.ThrowIfCancellationRequested();
    }
}

/// <summary>Runs some work as job arrays, one array at a time. Results come back as files; squeue only tells whether to wait for them.</summary>
internal sealed class SlurmWaves(Slurm slurm, SlurmFolder folder, ISlurmWork work, SlurmPace pace)
{
    public const int MostAttempts = 3;
    public const int UsualWorkers = 8;
    private const int MostUnansweredSubmissions = 10;

    private readonly List<Wave> _waves = [];
    private readonly HashSet<string> _toldReasons = [];
    private int _unanswered;

    /// <summary>When the quota was first found full, or null if it is not.</summary>
    private long? _fullSince;
    private bool _wasRefusedWithNoJobs;

    /// <summary>The most tasks that run at a time.</summary>
    public required int Workers { get; init; }
    public required ComputeDevice Device { get; init; }

    /// <summary>The most tasks in an array, for work whose later items depend on earlier results.</summary>
    public int MostInWave { get; init; } = int.MaxValue;

    public void Run(TrafficData data, CancellationToken cancellation)
    {
        folder.Prepare(data);
        _waves.AddRange(folder.Waves());
        try
        {
            int fullSize = Math.Min(slurm.MostTasksInArray(), MostInWave);
            int size = fullSize;
            for (Await(cancellation); work.Pending() is [_, ..] pending; Await(cancellation))
            {
                size = Submit([.. pending.Take(size)], cancellation) switch
                {
                    Outcome.TooLarge => Math.Min(size, pending.Length) / 2,
                    Outcome.AcceptedAfterWaiting => fullSize,
                    _ => size,
                };
            }
        }
        catch (OperationCanceledException)
        {
            if (slurm.Cancel(work.JobName) && _waves is [.., var last])
            {
                Store(last with { Withdrawn = true });
            }

            throw;
        }
    }

    private void Store(Wave wave)
    {
        folder.Store(wave);
        _waves.RemoveAll(other => other.Number == wave.Number);
        _waves.Add(wave);
    }

    private Outcome Submit(int[] items, CancellationToken cancellation)
    {
        // A wave that waits for the quota keeps its number, or a night's wait would leave a thousand files.
        Array.ForEach(items, work.Prepare);
        int number = (_waves.LastOrDefault()?.Number ?? 0) + (_fullSince is null || _unanswered > 0 ? 1 : 0);
        var wave = new Wave(number, items, Device, Withdrawn: false);
        Store(wave);

        string comment = ModelOptions.Text(number);
        string[] arguments = [folder.Path, .. slurm.Options.Tool, .. work.TaskArguments, comment];
        SubmitFailure? failure = slurm.Submit(work.JobName, comment, items.Length, Workers, folder.Script, arguments);
        if (failure is null || WasAcceptedAfterAll(wave, failure, cancellation))
        {
            Outcome outcome = _fullSince is null ? Outcome.Accepted : Outcome.AcceptedAfterWaiting;
            _fullSince = null;
            _wasRefusedWithNoJobs = false;
            _unanswered = 0;
            return outcome;
        }

        // Should the job turn up later, its tasks will see this and do nothing.
        Store(wave with { Withdrawn = true });
        cancellation.ThrowIfCancellationRequested();
        if (failure.IsInDoubt)
        {
            return ++_unanswered < MostUnansweredSubmissions
                ? Outcome.TryAgain
                : throw new IOException(
                    $"Slurm took none of {_unanswered} submissions: {failure.Message} What is finished is kept; run the same command to go on."
                );
        }

        _unanswered = 0;
        if (failure.IsQuota && items.Length > 1)
        {
            return Outcome.TooLarge;
        }

        WaitForQuota(failure, cancellation);
        return Outcome.TryAgain;
    }

    private bool WasAcceptedAfterAll(Wave wave, SubmitFailure failure, CancellationToken cancellation)
    {
        if (!failure.IsInDoubt)
        {
            // A site's wrapper may fail in words of its own after it has submitted.
            return !failure.IsQuota && TasksOf(wave) is { Count: > 0 };
        }

        cancellation.ThrowIfCancellationRequested();
        slurm.Options.Notify?.Invoke($"sbatch got no answer, so the queue is checked before trying again. {failure.Message}");
        long start = Stopwatch.GetTimestamp();
        long? answeringSince = null;
        while (true)
        {
            Dictionary<int, SlurmTask>? tasks = TasksOf(wave);
            if (tasks is { Count: > 0 } || wave.Items.Any(work.Collect))
            {
                return true;
            }

            answeringSince = tasks is null ? null : answeringSince ?? Stopwatch.GetTimestamp();
            if (answeringSince is null)
            {
                RequireAnswerSince(start);
            }
            else if (Stopwatch.GetElapsedTime(answeringSince.Value) >= pace.ListingDelay)
            {
                return false;
            }

            pace.Wait(start, cancellation);
        }
    }

    /// <exception cref="BadInputException">No waiting can help.</exception>
    private void WaitForQuota(SubmitFailure failure, CancellationToken cancellation)
    {
        // The user's last job may have ended since sbatch was refused, so an empty queue is believed only the second time.
        bool hasNoJobs = failure.IsQuota && !failure.IsSharedQuota && !slurm.MayHaveJobs();
        BadInputException.ThrowUnless(
            failure.IsQuota && !(hasNoJobs && _wasRefusedWithNoJobs),
            $"Slurm refused the job: {failure.Message} Check the account, partition, processors, memory, GPUs and time limit; what is finished is kept."
        );
        _wasRefusedWithNoJobs = hasNoJobs;
        if (_fullSince is null)
        {
            slurm.Options.Notify?.Invoke($"The quota of submitted jobs is full, so this waits for a place. {failure.Message}");
        }

        pace.Wait(_fullSince ??= Stopwatch.GetTimestamp(), cancellation);
    }

    /// <summary>By index; null if the controller did not answer.</summary>
    private Dictionary<int, SlurmTask>? TasksOf(Wave wave) =>
        slurm
            .Tasks(work.JobName)
            ?.Where(task => task.Comment == ModelOptions.Text(wave.Number))
            .DistinctBy(task => task.Index)
            .ToDictionary(task => task.Index);

    private void RequireAnswerSince(long timestamp)
    {
        if (Stopwatch.GetElapsedTime(timestamp) > pace.LongestSilence)
        {
            throw new IOException(
                "Slurm's controller has not answered for ten minutes. The jobs are left as they are; run the same command to pick them up."
            );
        }
    }

    /// <exception cref="BadInputException">No waiting can help. The jobs are cancelled, so that the next command can ask for less.</exception>
    private void TellWhyTasksWait(Wave wave, SlurmTask[] waiting)
    {
        if (Array.Find(waiting, task => task.CanNeverStart) is { } stuck)
        {
            slurm.Cancel(work.JobName);
            Store(wave with { Withdrawn = true });
            throw new BadInputException(
                $"Slurm accepted the job and will never start it. Its reason is {stuck.Reason}. The job is cancelled. "
                    + "Check the time limit, partition, account, processors, memory and GPUs, and run the command again; what is finished is kept."
            );
        }

        foreach (string reason in waiting.Select(task => task.Reason).Where(_toldReasons.Add))
        {
            slurm.Options.Notify?.Invoke($"Tasks are waiting in Slurm's queue. Its reason is {reason}.");
        }
    }

    /// <summary>Collects the last wave's results until each of its items has ended, or is known to be lost.</summary>
    private void Await(CancellationToken cancellation)
    {
        if (_waves is not [.., { Withdrawn: false } wave])
        {
            return;
        }

        var open = wave
            .Items.Index()
            .IntersectBy(work.Pending(), task => task.Item)
            .ToDictionary(task => task.Index, task => task.Item);
        var endedAt = new Dictionary<int, long>();
        long start = Stopwatch.GetTimestamp();
        long answered = start;
        bool IsOverdue(int index) =>
            !endedAt.TryAdd(index, Stopwatch.GetTimestamp()) && Stopwatch.GetElapsedTime(endedAt[index]) >= pace.FileDelay;
        while (open.Count > 0)
        {
            // The queue is read before the files, so that a task cannot finish unseen between the two.
            Dictionary<int, SlurmTask>? tasks = TasksOf(wave);
            answered = tasks is null ? answered : Stopwatch.GetTimestamp();
            foreach ((int index, int item) in open.ToArray())
            {
                SlurmTask? task = tasks?.GetValueOrDefault(index);
                if (work.Collect(item))
                {
                    open.Remove(index);
                }
                else if (tasks is null || task is { HasEnded: false })
                {
                    endedAt.Remove(index);
                }
                else if (task is { State: not "COMPLETED" } || IsOverdue(index))
                {
                    int attempts = _waves.Count(other => !other.Withdrawn && other.Items.Contains(item));
                    work.Lose(item, attempts, task?.State ?? "no longer listed");
                    open.Remove(index);
                }
            }

            if (open.Count > 0)
            {
                TellWhyTasksWait(wave, [.. tasks?.Values.Where(task => task.IsHeldUp) ?? []]);
                RequireAnswerSince(answered);
                pace.Wait(start, cancellation);
            }
        }

        cancellation.ThrowIfCancellationRequested();
    }

    private enum Outcome
    {
        Accepted,

        /// <summary>The quota has room again, so arrays may be as large as at first.</summary>
        AcceptedAfterWaiting,
        TooLarge,
        TryAgain,
    }
}
