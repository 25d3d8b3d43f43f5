using System.CommandLine;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

internal static class TuneCommand
{
    private static readonly Option<string> Model = new("--model")
    {
        Description = "The model.",
        HelpName = "NAME",
        DefaultValueFactory = _ => "tft",
    };
    private static readonly Option<StepCount> Horizon = StepCount.Option(
        "--horizon",
        "H",
        "How far ahead to forecast: a number of steps, or a length such as 24h.",
        required: true
    );
    private static readonly Option<int?> Trials = new("--trials")
    {
        Description = "How many trials (sets of options) to have tried in all: 20 by default, or a whole grid.",
        HelpName = "N",
    };
    private static readonly Option<string> Out = new("--out")
    {
        Description = "The study's folder.",
        HelpName = "DIR",
        Required = true,
    };
    private static readonly Option<string> Space = new("--space")
    {
        Description = "A JSON file of the options and ranges to search, in place of the model's own.",
        HelpName = "FILE",
    };
    private static readonly Option<Sampler?> Sampler = CommandLine.Choice<Sampler>(
        "--sampler",
        "How each trial's options are picked; tpe by default."
    );
    private static readonly Option<int> Repeats = new("--repeats")
    {
        Description = "Train each trial this many times, with different seeds, and average its scores.",
        HelpName = "N",
        DefaultValueFactory = _ => 1,
    };
    private static readonly Option<bool> Prune = new("--prune")
    {
        Description = "Stop a trial early if it is doing worse than the median of the trials before it.",
    };
    private static readonly Option<StepCount> TestSteps = StepCount.Option(
        "--test-steps",
        "N",
        "Steps at the end to leave out for a later backtest, or a length such as 2w."
    );
    private static readonly Option<int?> Workers = new("--workers", "--concurrency")
    {
        Description = "How many trials run at once: by default one for each core, or 8 on Slurm.",
        HelpName = "N",
    };

    public static Command Create() =>
        new Command("tune", "Search for a model's best options. The same command resumes the study.")
        {
            Model,
            Horizon,
            Trials,
            Out,
            Space,
            Sampler,
            Repeats,
            Prune,
            TestSteps,
            Workers,
        }
            .WithSlurm()
            .WithModelOptions()
            .WithData()
            .Does(Run);

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        Forecaster model = ModelFlags.Configure(parsed, Forecasters.Named(parsed.GetRequiredValue(Model)))[0];
        (SlurmOptions? slurm, SearchSpace? given) = (
            SlurmFlags.OptionsOf(parsed),
            parsed.GetValue(Space) is { } file ? SearchSpaceFile.Read(file).Checked(model) : null
        );
        TrafficData data = DataFlags.Load(parsed, cancellation);
        Terminal.Warn(IdleFlags.OfFit(parsed, [model], samples: true));
        int left = parsed.GetValue(TestSteps)?.On(data.Times) ?? 0;
        BadInputException.ThrowUnless(
            left >= 0 && left < data.Steps,
            $"The test period is {Words.Count(left, "step")}. It must be shorter than the data's {data.Times.Describe(data.Steps)}."
        );
        var options = new TuneOptions
        {
            Trials = parsed.GetValue(Trials),
            Space = SpaceOf(model, given, data.Times, ModelFlags.OptionsSet(parsed)),
            Sampler = parsed.GetValue(Sampler),
            Seed = parsed.GetValue(ModelFlags.Seed) ?? (model as NeuralForecaster)?.Seed ?? (model as Ensemble)?.Seed ?? 1,
            Repeats = parsed.GetValue(Repeats),
            Prune = parsed.GetValue(Prune),
            Workers = parsed.GetValue(Workers),
            Device = parsed.GetValue(CommandLine.Device) ?? ComputeDevice.Auto,
            Slurm = slurm,
            KeepSuspect = parsed.GetValue(CommandLine.KeepSuspect),
            Reading = DataFlags.OptionsOf(parsed),
        };
        (TrafficData past, int horizon) = (data.Take(data.Steps - left), parsed.GetRequiredValue(Horizon).On(data.Times));
        int size = StudySettings.Of(past, model, horizon, options).Size(options.Trials);
        string folder = CommandLine.OutputFolder(parsed.GetRequiredValue(Out));
        Terminal.Warn(slurm is null && model is NeuralForecaster ? Gpu.Diagnostics(options.Device) : []);
        Study study;
        try
        {
            study = ProgressBars.Show(bars =>
                Study.Run(past, model, horizon, folder, options, bars.OfTrials(size), cancellation)
            );
        }
        catch (OperationCanceledException)
        {
            Terminal.Note("The finished trials are kept. Run the same command to resume.");
            throw;
        }

        Terminal.Warn(study.Diagnostics);
        DataFlags.MarkOutputs(parsed, Path.Combine(folder, "trials.csv"));
        string[] arguments = [.. DataFlags.AsTyped(parsed)];
        study.WriteReport(Path.Combine(folder, "index.html"), data, arguments);
        Terminal.Note($"The report is {Path.Combine(folder, "index.html")}");
        string command = study.Best is null
            ? throw new IOException(study.ToString())
            : StudyReport.RetrainingCommand(study, arguments);
        var trials = study.Trials.Select(trial => new
        {
            Trial = trial.Number,
            trial.State,
            trial.Score,
            trial.Seconds,
            trial.Reason,
            trial.Options,
        });
        CommandLine.Report(
            parsed,
            new
            {
                Answer = study.ToString(),
                Best = study.Best.Number,
                Retrain = command,
                Simulated = data.IsSimulated,
                Trials = trials,
            },
            $"{study} It is saved as {Path.Combine(folder, "best.ttft")}. To train it again:\n{command}"
        );
    }

    /// <summary>An option that --set fixes drops out of the model's own space, and may not be in the user's.</summary>
    private static SearchSpace SpaceOf(Forecaster model, SearchSpace? given, TimeAxis times, IEnumerable<string> set)
    {
        string?[] settled = [.. set.Select(option => ModelOptions.Lookup(model, option)?.Name)];
        string? both = given?.Options.FirstOrDefault(settled.Contains);
        BadInputException.ThrowUnless(
            both is null,
            $"The option {both} is both set and searched. Leave it out of --set or of the space."
        );
        return given
            ?? new SearchSpace
            {
                Dimensions = [.. model.UsualSpace(times).Dimensions.Where(dimension => !settled.Contains(dimension.Option))],
            };
    }
}
