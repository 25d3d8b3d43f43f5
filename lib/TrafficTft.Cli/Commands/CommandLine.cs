using System.CommandLine;

namespace TrafficTft.Cli;

/// <summary>The commands, and the flags that several of them share.</summary>
internal static class CommandLine
{
    public static Option<bool> Quick { get; } =
        new("--quick") { Description = "Train only briefly, to check that everything runs. The forecasts will be poor." };

    public static Option<bool> Json { get; } = new("--json") { Description = "Print the results as JSON." };

    public static Option<bool> KeepSuspect { get; } =
        new("--keep-suspect")
        {
            Description =
                "Trust readings that look like a counter's faults (overflow codes, spikes, stuck or dead runs). By default they count as missing.",
        };

    public static Option<ComputeDevice?> Device { get; } =
        Choice<ComputeDevice>("--device", "Where to train; auto takes a GPU if there is one.");

    /// <summary>Every command takes it.</summary>
    public static Option<int?> Threads { get; } =
        new("--threads")
        {
            Description = "The most threads that work at once; by default one for each core. No result depends on it.",
            HelpName = "N",
            Recursive = true,
        };

    public static RootCommand Root()
    {
        RootCommand root = new("Forecasts road traffic at many sensors, with intervals and explanations.")
        {
            DataCommands.Inspect(),
            DataCommands.Convert(),
            CleanCommand.Create(),
            CountCommands.Annual(),
            CountCommands.Effect(),
            TrainCommand.Create(),
            PretrainCommand.Create(),
            ForecastCommand.Create(),
            BacktestCommand.Create(),
            SlurmFlags.Task(SlurmBacktest.TaskCommand, SlurmBacktest.RunTask),
            ScoreCommand.Create(),
            ExplainCommand.Create(),
            TuneCommand.Create(),
            SlurmFlags.Task(SlurmTrials.TaskCommand, SlurmTrials.RunTask),
            ModelCommands.Monitor(),
            AlertsCommand.Create(),
            ServeCommand.Create(),
            ModelCommands.Export(),
            SampleCommands.Sample(),
            SampleCommands.Fetch(),
            ReproduceCommand.Create(),
            NotebookCommand.Create(),
            KernelCommand.Create(),
            DoctorCommand.Create(),
            Threads,
        };
        Usage.ReadNumbersStrictly(root);
        return root;
    }

    public static Option<string> OutFile(string description) =>
        new("--out")
        {
            Description = description,
            HelpName = "FILE",
            Required = true,
        };

    /// <summary>The work runs on another thread, so that Ctrl+C can reach it as a cancellation.</summary>
    public static Command Does(this Command command, Action<ParseResult, CancellationToken> work)
    {
        command.SetAction((parsed, cancellation) => Task.Run(() => work(parsed, cancellation), cancellation));
        return command;
    }

    public static void Report(ParseResult parsed, object results, string summary)
    {
        if (parsed.GetValue(Json))
        {
            Terminal.PrintJson(results);
        }
        else
        {
            Terminal.Print(summary);
        }
    }

    /// <summary>Checks an output's path before the work starts, and leaves any file that is there as it is.</summary>
    public static string OutputFile(string path, IEnumerable<string?> inputs)
    {
        BadInputException.ThrowUnless(
            !string.IsNullOrWhiteSpace(Path.GetFileName(path)) && !Directory.Exists(path),
            $"The output '{path}' is a folder. Give a file's name."
        );
        RealPaths.RequireApart([path], inputs);
        if (!AtomicFile.MayBeSpecial(path))
        {
            OutputFolder(Path.GetDirectoryName(RealPaths.Of(path))!);
        }

        return path;
    }

    /// <summary>The device asked for. An absent GPU is reported before any other work.</summary>
    public static ComputeDevice DeviceOf(ParseResult parsed)
    {
        ComputeDevice device = parsed.GetValue(Device) ?? ComputeDevice.Auto;
        Gpu.Check(device);

        return device;
    }

    /// <summary>Makes an output folder before the work starts, so that a bad path costs no time.</summary>
    public static string OutputFolder(string path)
    {
        try
        {
            string folder = Directory.CreateDirectory(path).FullName;
            ProbeWriting(folder);
            return folder;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new BadInputException(
                $"The folder '{path}' cannot be made or written to: {error.Message} Give another with --out.",
                error
            );
        }
    }

    /// <summary>Throws the system's own error if no file can be made in a folder. It leaves nothing behind.</summary>
    public static void ProbeWriting(string folder) =>
        File.Create(Path.Combine(folder, Path.GetRandomFileName()), 1, FileOptions.DeleteOnClose).Dispose();

    public static Option<TChoice?> Choice<TChoice>(string name, string description)
        where TChoice : struct, Enum
    {
        string[] names = [.. Enum.GetNames<TChoice>().Select(ModelOptions.NameOf)];
        return new(name)
        {
            Description = description,
            HelpName = string.Join('|', names),
            CustomParser = result =>
            {
                int index = Array.IndexOf(names, result.Tokens[0].Value.ToLowerInvariant());
                if (index < 0)
                {
                    result.AddError($"{name} takes {Words.List(names)}, not '{result.Tokens[0].Value}'.");
                }

                return Enum.GetValues<TChoice>()[Math.Max(index, 0)];
            },
        };
    }
}
