using System.CommandLine;

namespace TrafficTft.Cli;

/// <summary>The flags that send the work of tune and backtest to Slurm, and the hidden commands that their tasks run.</summary>
internal static class SlurmFlags
{
    private static readonly Option<Place?> On = CommandLine.Choice<Place>(
        "--on",
        "Where the models are trained: on this machine (local, the default) or on a Slurm cluster."
    );
    private static readonly Option<string> Partition = new("--partition")
    {
        Description = "Slurm's partition.",
        HelpName = "NAME",
    };
    private static readonly Option<int?> Cpus = new("--cpus") { Description = "Processors for each Slurm task.", HelpName = "N" };
    private static readonly Option<int> Gpus = new("--gpus") { Description = "GPUs for each Slurm task.", HelpName = "N" };
    private static readonly Option<string> Memory = new("--memory")
    {
        Description = "Memory for each Slurm task, such as 4G.",
        HelpName = "SIZE",
    };
    private static readonly Option<string> TimeLimit = new("--time-limit")
    {
        Description = "The time limit of each Slurm task, such as 1:30:00.",
        HelpName = "TIME",
    };
    private static readonly Option[] Resources = [Partition, Cpus, Gpus, Memory, TimeLimit];

    private enum Place
    {
        Local,
        Slurm,
    }

    public static Command WithSlurm(this Command command)
    {
        Array.ForEach([On, .. Resources], command.Add);
        return command;
    }

    /// <summary>Null for work on this machine.</summary>
    public static SlurmOptions? OptionsOf(ParseResult parsed)
    {
        if (parsed.GetValue(On) != Place.Slurm)
        {
            Option? misplaced = Resources.FirstOrDefault(flag => parsed.GetResult(flag) is { Implicit: false });
            BadInputException.ThrowUnless(misplaced is null, $"{misplaced?.Name} is for Slurm. Add --on slurm, or leave it out.");
            return null;
        }

        // The nodes run this same build, which must lie on the shared file system too.
        string program = Environment.ProcessPath!;
        return new SlurmOptions
        {
            Partition = parsed.GetValue(Partition),
            Cpus = parsed.GetValue(Cpus),
            Gpus = parsed.GetValue(Gpus),
            Memory = parsed.GetValue(Memory),
            TimeLimit = parsed.GetValue(TimeLimit),
            Tool =
                Path.GetFileNameWithoutExtension(program) == "dotnet"
                    ? [program, typeof(SlurmFlags).Assembly.Location]
                    : [program],
            Notify = Terminal.Note,
        };
    }

    /// <param name="name">The command's.</param>
    /// <param name="run">Takes the folder, the wave's number and the task's index.</param>
    public static Command Task(string name, Action<string, int, int, CancellationToken> run)
    {
        var folder = new Argument<string>("FOLDER");
        var wave = new Argument<int>("WAVE");
        var index = new Argument<int>("INDEX");
        var command = new Command(name) { folder, wave, index };
        command.Hidden = true;
        return command.Does(
            (parsed, cancellation) =>
            {
                if (Slurm.GivenCpus is { } cpus)
                {
                    Parallelism.Threads = Math.Min(cpus, Parallelism.Threads);
                }

                Terminal.Note($"Running on {Environment.MachineName} with {Words.Count(Parallelism.Threads, "thread")}.");
                run(parsed.GetRequiredValue(folder), parsed.GetValue(wave), parsed.GetValue(index), cancellation);
            }
        );
    }
}
