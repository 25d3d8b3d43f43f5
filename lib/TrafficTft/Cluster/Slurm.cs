using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>One task of a job array, as squeue lists it.</summary>
internal sealed record SlurmTask(string Comment, int Index, string State)
{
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
}

/// <summary>Slurm's own commands, each started with a list of arguments and no shell. None needs the accounting database.</summary>
internal sealed partial class Slurm(SlurmOptions options, Func<string[], (int ExitCode, string Output, string Error)> run)
{
    /// <summary>Slurm's default for MaxArraySize.</summary>
    private const int UsualArraySize = 1001;

    /// <exception cref="BadInputException">An option is not as Slurm writes it, or Slurm is not here.</exception>
    public static Slurm Find(SlurmOptions options)
    {
        BadInputException.ThrowUnless(
            options.Gpus >= 0 && options.Tool.Count > 0,
            "The number of GPUs must be at least 0, and the tool's command must not be empty."
        );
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
    public int MostTasksInArray() =>
        Math.Max(
            1,
            ArrayLimit()
                .Matches(run(["scontrol", "show", "config"]).Output)
                .Select(limit => int.Parse(limit.Groups[1].Value, CultureInfo.InvariantCulture))
                .DefaultIfEmpty(UsualArraySize)
                .Min()
        );

    /// <summary>Null if the array was accepted, and otherwise Slurm's reason. The script's arguments reach it as they are.</summary>
    public string? Submit(string name, string comment, int tasks, int atOnce, string script, params string[] arguments)
    {
        static string[] Flag(string flag, string? value) => value is null ? [] : [$"{flag}={value}"];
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
            .. Flag("--mem", options.Memory),
            .. Flag("--time", options.TimeLimit),
            .. Flag("--gres", options.Gpus > 0 ? FormattableString.Invariant($"gpu:{options.Gpus}") : null),
            script,
            .. arguments,
        ]);
        return exitCode == 0 ? null : error.Trim();
    }

    /// <summary>This user's tasks of one name, those that ended lately included; null if the controller did not answer.</summary>
    public SlurmTask[]? Tasks(string name)
    {
        (int exitCode, string output, _) = run([
            "squeue",
            "--noheader",
            "--all",
            "--array",
            "--states=all",
            $"--name={name}",
            $"--user={Environment.UserName}",
            "--format=%k|%K|%T",
        ]);
        return exitCode != 0
            ? null
            :
            [
                .. from line in output.Split('\n', StringSplitOptions.TrimEntries)
                let fields = line.Split('|')
                where fields.Length == 3 && int.TryParse(fields[1], CultureInfo.InvariantCulture, out _)
                select new SlurmTask(fields[0], int.Parse(fields[1], CultureInfo.InvariantCulture), fields[2]),
            ];
    }

    public bool Cancel(string name) => run(["scancel", $"--name={name}", $"--user={Environment.UserName}"]).ExitCode == 0;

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
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (process.ExitCode, output, error.Result);
        }
        catch (Win32Exception error)
        {
            throw new BadInputException(
                $"Slurm's {command[0]} is not on PATH. Run this on the cluster's login node, or run the study on this machine.",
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
