using System.CommandLine;

namespace TrafficTft.Cli;

internal static class TrainCommand
{
    private static readonly Option<string> Model = new("--model")
    {
        Description = "The model; tft by default.",
        HelpName = "NAME",
    };
    private static readonly Option<StepCount> Horizon = StepCount.Option(
        "--horizon",
        "H",
        "How far ahead to forecast: a number of steps, or a length such as 24h. Required, unless --from is given."
    );
    private static readonly Option<string> From = new("--from")
    {
        Description = "Fine-tune this model file: go on training it on the data, in place of starting afresh.",
        HelpName = "FILE",
    };
    private static readonly Option<string> Out = CommandLine.OutFile("The model file to write, such as city.ttft.");

    public static Command Create() =>
        new Command("train", "Fit a model and save it. After Ctrl+C, the same command resumes.") { Model, Horizon, From, Out }
            .WithModelOptions()
            .WithData()
            .Does(Run);

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        string path = CommandLine.OutputFile(
            parsed.GetRequiredValue(Out),
            [.. DataFlags.Inputs(parsed), parsed.GetValue(ModelFlags.Weights)]
        );
        TrainedModel? start = parsed.GetValue(From) is { } from ? ModelFile.Load(from) : null;
        BadInputException.ThrowUnless(
            parsed.GetValue(Horizon) is not null || start is not null,
            "Give the number of steps to forecast with --horizon."
        );
        Forecaster chosen = parsed.GetValue(Model) is { } name ? Forecasters.Named(name) : start?.Forecaster ?? new Tft();
        BadInputException.ThrowUnless(
            start is null
                || (
                    chosen.Name == start.Forecaster.Name
                    && parsed.GetValue(Horizon)?.IsHorizonOf(start) != false
                    && parsed.GetValue(ModelFlags.Weights) is null
                    && ModelFlags.OptionsSet(parsed).Count == 0
                ),
            $"Fine-tuning keeps the model ({start}) and its options. Leave out --model, --horizon, --weights and --set, or train without --from."
        );
        Forecaster forecaster = ModelFlags.Configure(parsed, start?.Forecaster ?? chosen)[0];
        var options = new FitOptions
        {
            Device = CommandLine.DeviceOf(parsed),
            Checkpoint = path,
            KeepSuspect = parsed.GetValue(CommandLine.KeepSuspect),
        };
        TrafficData data = DataFlags.Load(parsed, cancellation, start);
        int horizon = start?.Horizon ?? parsed.GetRequiredValue(Horizon).On(data.Times);
        Terminal.Warn(IdleFlags.OfFit(parsed, [forecaster]));
        TrainedModel model = Resumable.Run(path, bars =>
        {
            FitOptions shown = options with { InputProgress = bars.OfInputs() };
            return start?.FineTune(forecaster, data, shown, bars, cancellation)
                ?? forecaster.Fit(data, horizon, shown, bars, cancellation);
        });

        model.ReadWith(DataFlags.OptionsOf(parsed).Over(start?.Reading)).Save(path);
        DataFlags.MarkOutputs(parsed, path);
        Terminal.Warn(model.Diagnostics);
        string training = model.Training is { Best: { } best } history
            ? $" It keeps epoch {best.Number} of {history.Epochs.Count}, after {history.Seconds:0.#} s."
            : "";
        CommandLine.Report(
            parsed,
            new
            {
                Out = path,
                Model = forecaster.Name,
                Horizon = horizon,
                Options = ModelOptions.Describe(start is null ? model.Forecaster : forecaster),
                model.Summary,
                Epochs = model.Training?.Epochs.Count,
                BestEpoch = model.Training?.Best?.Number,
                Warnings = Terminal.Warnings(model.Diagnostics),
            },
            $"{model}, with {model.Summary}.{training} Saved to {path}"
        );
    }
}
