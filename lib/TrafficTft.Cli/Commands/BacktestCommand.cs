using System.CommandLine;

namespace TrafficTft.Cli;

internal static class BacktestCommand
{
    private static readonly Option<string[]> Models = new("--model")
    {
        Description = "The models to compare, separated by commas. The simple baselines are always scored too.",
        HelpName = "A,B",
        DefaultValueFactory = _ => ["tft"],
    };
    private static readonly Option<StepCount> Horizon = StepCount.Option(
        "--horizon",
        "H",
        "How far ahead to forecast: a number of steps, or a length such as 24h.",
        required: true
    );
    private static readonly Option<StepCount> TestSteps = StepCount.Option(
        "--test-steps",
        "N",
        "The period at the end of the data to test on: a number of steps, or a length such as 2w.",
        required: true
    );
    private static readonly Option<StepCount> Stride = StepCount.Option(
        "--stride",
        "N",
        "How often a forecast is made in the test period: a number of steps, or a length. By default at every step."
    );
    private static readonly Option<StepCount> RefitEvery = StepCount.Option(
        "--refit-every",
        "N",
        "Train the models again each time that this many steps, or this length, of the test period have passed."
    );
    private static readonly Option<ForecastsFile?> Forecasts = CommandLine.Choice<ForecastsFile>(
        "--forecasts",
        "The format in which every forecast is saved in the --out folder; csv by default."
    );
    private static readonly Option<int?> Workers = new("--workers", "--concurrency")
    {
        Description = "How many models are trained at once: by default as many as threads and memory allow, or 8 on Slurm.",
        HelpName = "N",
    };

    public static Command Create() =>
        new Command("backtest", "Compare models on the past: train them before a test period, and score their forecasts of it.")
        {
            Models,
            Horizon,
            TestSteps,
            Stride,
            RefitEvery,
            Forecasts,
            Workers,
        }
            .WithScoreOutput()
            .WithSlurm()
            .WithTotals()
            .WithModelOptions()
            .WithData()
            .Does(Run);

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        Forecaster[] models = ModelFlags.Configure(
            parsed,
            [.. parsed.GetRequiredValue(Models).SelectMany(names => names.Split(',')).Select(Forecasters.Named).Distinct()]
        );
        ForecastOptions totals = TotalFlags.OptionsOf(parsed);
        SlurmOptions? slurm = SlurmFlags.OptionsOf(parsed);

        // On Slurm, the GPU is the nodes' affair.
        ComputeDevice device = slurm is null
            ? CommandLine.DeviceOf(parsed)
            : parsed.GetValue(CommandLine.Device) ?? ComputeDevice.Auto;
        var options = new BacktestOptions
        {
            Levels = totals.Levels,
            Per = totals.Per,
            Groups = totals.Groups,
            Above = totals.Above,
            Below = totals.Below,
            Geh = ScoreOutput.GehOf(parsed),
            Workers = parsed.GetValue(Workers),
            Slurm = slurm,
            Fit = new() { Device = device, KeepSuspect = parsed.GetValue(CommandLine.KeepSuspect) },
        };
        TrafficData data = DataFlags.Load(parsed, cancellation);
        int horizon = parsed.GetRequiredValue(Horizon).On(data.Times);
        int testSteps = parsed.GetRequiredValue(TestSteps).On(data.Times);
        options = options with
        {
            Stride = parsed.GetValue(Stride)?.On(data.Times) ?? 1,
            RefitEvery = parsed.GetValue(RefitEvery)?.On(data.Times),
        };
        ForecastsFile forecasts = parsed.GetValue(Forecasts) ?? ForecastsFile.Csv;
        string? folder = ScoreOutput.FolderOf(parsed, forecasts, parsed.GetValue(TotalFlags.Groups));
        Terminal.Warn([
            .. IdleFlags.OfFit(parsed, [.. models, .. Forecasters.Baselines]),
            .. IdleFlags.OfBacktest(parsed, data, options.RefitEvery >= testSteps, hasFolder: folder is not null),
        ]);

        options = options with { Folder = folder, KeepsForecasts = folder is not null && forecasts != ForecastsFile.None };
        BacktestResult result;
        try
        {
            result = ProgressBars.Show(bars =>
                Backtest.Run(
                    data,
                    models,
                    horizon,
                    testSteps,
                    options with
                    {
                        Fit = options.Fit with { InputProgress = bars.OfInputs() },
                    },
                    bars,
                    cancellation
                )
            );
        }
        catch (OperationCanceledException) when (slurm is not null)
        {
            Terminal.Note("The finished fits are kept. Run the same command to resume.");
            throw;
        }

        Terminal.Warn(result.Diagnostics);
        if (folder is not null)
        {
            ScoreOutput.Write(parsed, result, folder, forecasts);
            Terminal.Warn(
                from other in Enum.GetValues<ForecastsFile>()
                let path = Path.Combine(folder, BacktestResult.FileName(other))
                where other != forecasts && File.Exists(path)
                select new Diagnostic(Finding.FileNotWritten, $"{path} is from an earlier run, and was left as it is.")
            );
        }

        ScoreOutput.Print(parsed, result, data.Times.Describe(horizon));
    }
}
