using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>One task of a job array, as squeue lists it.</summary>
internal sealed record SlurmTask(string Comment, int Index, string State, string Reason = "None")
{
    /// <summary>Reasons to wait that no other job's end can lift: the task asks for what its partition or account never gives.</summary>
    private static readonly string[] Hopeless =
    [
        "AccountNotAllowed",
        "BadConstraints",
        "DependencyNeverSatisfied",
        "InvalidAccount",
        "InvalidQOS",
        "MaxMemPerLimit",
        "PartitionConfig",
        "PartitionTimeLimit",
        "QOSNotAllowed",
    ];

    /// <summary>The states that squeue's manual gives as final. In any other a task may still run, or run again.</summary>
    private static readonly string[] Final =
    [
        "BOOT_FAIL",
        "CANCELLED",
        "COMPLETED",
        "DEADLINE",
        "FAILED",
        "NODE_FAIL",
        "OUT_OF_MEMORY",
        "PREEMPTED",
        "REVOKED",
        "TIMEOUT",
    ];

    public bool HasEnded => Final.Contains(State);

    /// <summary>Whether it waits for something other than the end of its own array's tasks.</summary>
    public bool IsHeldUp => State == "PENDING" && Reason is not ("" or "None" or "JobArrayTaskLimit");

    public bool CanNeverStart =>
        IsHeldUp
        && (
            Hopeless.Contains(Reason)
            || Reason.Contains("PerJob", StringComparison.Ordinal)
            || Reason.Contains("PerNode", StringComparison.Ordinal)
            || Reason.StartsWith("QOSMin", StringComparison.Ordinal)
        );
}

/// <summary>Slurm's own commands, each started with a list of arguments and no shell. None needs the accounting database.</summary>
internal sealed partial class Slurm(SlurmOptions options, Func<string[], (int ExitCode, string Output, string Error)> run)
{
    /// <summary>Slurm's default for MaxArraySize.</summary>
    private const int UsualArraySize = 1001;

    /// <summary>Slurm's commands give up by themselves well before this, unless something hangs.</summary>
    private static readonly TimeSpan LongestCommand = TimeSpan.FromMinutes(5);

    public SlurmOptions Options => options;

    /// <summary>Where sbatch sends jobs, if not to the local cluster. The other commands do not read its variable.</summary>
    public string? Clusters { get; init; } = Folders.Variable("SBATCH_CLUSTERS");

    /// <summary>On a node, the processors that Slurm gave the task, which it may not enforce. Null elsewhere.</summary>
    public static int? GivenCpus =>
        int.TryParse(Folders.Variable("SLURM_CPUS_ON_NODE"), CultureInfo.InvariantCulture, out int cpus) && cpus > 0
            ? cpus
            : null;

    /// <exception cref="BadInputException">An option is not as Slurm writes it, or Slurm is not here.</exception>
    public static Slurm Find(SlurmOptions options)
    {
        BadInputException.ThrowUnless(
            options.Gpus >= 0 && options.Tool.Count > 0,
            "The number of GPUs must be at least 0, and the tool's command must not be empty."
        );
        BadInputException.ThrowUnless(options.Cpus is null or >= 1, "The number of processors for each task must be at least 1.");
        BadInputException.ThrowUnless(
            options.Memory is null || Memory().IsMatch(options.Memory),
            $"The memory is '{options.Memory}'. Write it as Slurm does, such as 4G or 800M."
        );
        BadInputException.ThrowUnless(
            options.TimeLimit is null || TimeLimit().IsMatch(options.TimeLimit),
            $"The time limit is '{options.TimeLimit}'. Write it as Slurm does: minutes, hours:minutes:seconds or days-hours."
        );
        Start(["sbatch", "--version"]);
        return new(options, Start);
    }

    /// <summary>Array indices must lie below MaxArraySize, and max_array_tasks may bound their number further.</summary>
    public int MostTasksInArray()
    {
        // scontrol takes one cluster at a time.
        string?[] clusters = Clusters is null ? [null] : [.. Clusters.Split(',')];
        IEnumerable<int> limits =
            from cluster in clusters
            from limit in ArrayLimit().Matches(run(["scontrol", .. Flag("--clusters", cluster), "show", "config"]).Output)
            select int.Parse(limit.Groups[1].Value, CultureInfo.InvariantCulture);
        return Math.Max(1, limits.DefaultIfEmpty(UsualArraySize).Min());
    }

    /// <summary>Null if sbatch says that the array was accepted. The script's arguments reach it as they are.</summary>
    public SubmitFailure? Submit(string name, string comment, int tasks, int atOnce, string script, params string[] arguments)
    {
        (int exitCode, _, string error) = run([
            "sbatch",
            "--parsable",
            $"--job-name={name}",
            $"--comment={comment}",
            FormattableString.Invariant($"--array=0-{tasks - 1}%{atOnce}"),
            "--ntasks=1",
            "--requeue",
            // Slurm reads % and \ in an output's path as patterns, so the script opens its own log.
            "--output=/dev/null",
            .. Flag("--partition", options.Partition),
            .. Flag("--cpus-per-task", options.Cpus?.ToString(CultureInfo.InvariantCulture)),
            .. Flag("--mem", options.Memory),
            .. Flag("--time", options.TimeLimit),
            .. Flag("--gres", options.Gpus > 0 ? FormattableString.Invariant($"gpu:{options.Gpus}") : null),
            script,
            .. arguments,
        ]);
        return exitCode == 0 ? null : new SubmitFailure(exitCode, error.Trim().ReplaceLineEndings(" "));
    }

    /// <summary>This user's tasks of one name, those that ended lately included; null if the controller did not answer.</summary>
    public SlurmTask[]? Tasks(string name)
    {
        (int exitCode, string output, _) = run([
            "squeue",
            .. Flag("--clusters", Clusters),
            "--noheader",
            "--all",
            "--array",
            "--states=all",
            $"--name={name}",
            $"--user={Environment.UserName}",
            "--format=%k|%K|%T|%r",
        ]);
        return exitCode != 0
            ? null
            :
            [
                .. from line in output.Split('\n', StringSplitOptions.TrimEntries)
                let fields = line.Split('|', 4)
                where fields.Length >= 3 && int.TryParse(fields[1], CultureInfo.InvariantCulture, out _)
                select new SlurmTask(
                    fields[0],
                    int.Parse(fields[1], CultureInfo.InvariantCulture),
                    fields[2],
                    fields.ElementAtOrDefault(3) ?? ""
                ),
            ];
    }

    /// <summary>False only if the controller says that this user has no job waiting or running.</summary>
    public bool MayHaveJobs()
    {
        (int exitCode, string output, _) = run([
            "squeue",
            .. Flag("--clusters", Clusters),
            "--noheader",
            "--all",
            $"--user={Environment.UserName}",
            "--format=%i|%T",
        ]);
        return exitCode != 0 || output.Contains('|', StringComparison.Ordinal);
    }

    public bool Cancel(string name) =>
        run(["scancel", .. Flag("--clusters", Clusters), $"--name={name}", $"--user={Environment.UserName}"]).ExitCode == 0;

    private static string[] Flag(string flag, string? value) => value is null ? [] : [$"{flag}={value}"];

    private static (int ExitCode, string Output, string Error) Start(string[] command)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        // A user's own defaults for these two commands would filter the listing, or ask before cancelling.
        foreach (string variable in start.Environment.Keys.Where(name => name.Split('_')[0] is "SQUEUE" or "SCANCEL").ToArray())
        {
            start.Environment.Remove(variable);
        }

        try
        {
            using Process process = Process.Start(start)!;
            Task<string> error = process.StandardError.ReadToEndAsync();
            Task<string> output = process.StandardOutput.ReadToEndAsync();
            if (!process.WaitForExit(LongestCommand))
            {
                process.Kill(entireProcessTree: true);
                return (-1, "", $"{command[0]} timed out.");
            }

            return (process.ExitCode, output.Result, error.Result);
        }
        catch (Win32Exception error)
        {
            throw new BadInputException(
                $"Slurm's {command[0]} is not on PATH. Run this on the cluster's login node, or leave out --on slurm.",
                error
            );
        }
    }

    [GeneratedRegex(@"(?:^MaxArraySize\s*=\s*|max_array_tasks=)([0-9]{1,9})", RegexOptions.Multiline)]
    private static partial Regex ArrayLimit();

    [GeneratedRegex(@"^[0-9]+([KMGT]B?)?\z", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Memory();

    [GeneratedRegex(@"^([0-9]+-)?[0-9]+(:[0-9]+){0,2}\z")]
    private static partial Regex TimeLimit();
}
