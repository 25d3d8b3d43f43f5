namespace TrafficTft.Tests;

/// <summary>Plays Slurm's commands. An accepted task does its work when the queue is next read.</summary>
/// <param name="runTask">Takes the folder, the wave's number and the task's index.</param>
internal sealed class ScriptedCluster(Action<string, int, int, CancellationToken> runTask)
{
    public const string TimedOut = "sbatch: error: Batch job submission failed: Socket timed out on send/recv operation";

    private readonly List<string> _listing = [];
    private readonly Queue<string[]> _accepted = [];

    public static SlurmPace Pace { get; } = new() { Pause = TimeSpan.FromMilliseconds(2), FileDelay = TimeSpan.Zero };

    public List<string[]> Commands { get; } = [];
    public IEnumerable<string[]> Submissions => Commands.Where(command => command[0] == "sbatch");

    /// <summary>For each call of sbatch, from 1: its error or null, and whether the job is accepted.</summary>
    public Func<int, (string? Error, bool IsAccepted)> Answer { get; init; } = _ => (null, true);

    /// <summary>How a task ends, by its wave and index. Only one that completes does its work.</summary>
    public Func<int, int, string> Ending { get; init; } = (_, _) => "COMPLETED";
    public bool HasOtherJobs { get; init; }
    public int TasksRun { get; private set; }

    public Slurm Client(string? clusters = null) => new(new SlurmOptions(), Run) { Clusters = clusters };

    private (int ExitCode, string Output, string Error) Run(string[] command)
    {
        Commands.Add(command);
        if (command[0] == "sbatch")
        {
            (string? error, bool isAccepted) = Answer(Submissions.Count());
            if (isAccepted)
            {
                _accepted.Enqueue(command);
            }

            return error is null ? (0, "7", "") : (1, "", error);
        }

        while (_accepted.TryDequeue(out string[]? submission))
        {
            RunArray(submission);
        }

        bool isByName = command.Any(word => word.StartsWith("--name", StringComparison.Ordinal));
        return (
            0,
            "CLUSTER: far\n"
                + (
                    isByName ? string.Concat(_listing)
                    : HasOtherJobs ? "5|RUNNING\n"
                    : ""
                ),
            ""
        );
    }

    private void RunArray(string[] submission)
    {
        int wave = (int)NumberReader.Peek(submission[^1]);
        int last = (int)
            NumberReader.Peek(
                submission.Single(word => word.StartsWith("--array", StringComparison.Ordinal)).Split('-', '%')[^2]
            );
        for (int index = 0; index <= last; index++)
        {
            string state = Ending(wave, index);
            if (state == "COMPLETED")
            {
                runTask(submission[^2], wave, index, default);
                TasksRun++;
            }

            _listing.Add($"{wave}|{index}|{state}\n");
        }
    }
}
