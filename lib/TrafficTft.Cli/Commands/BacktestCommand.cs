using System.CommandLine;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

internal static class BacktestCommand
{
    private static readonly Option<string[]> Models = new("--model")
    {
        Description = "The models; the baselines are always scored too.",
        HelpName = "A,B",
        DefaultValueFactory = _ => ["tft"],
    };
    private static readonly Option<StepCount> Horizon = StepCount.Option(
        "--horizon",
        "H",
        "Steps to forecast, or a length such as 24h.",
        required: true
    );
    private static readonly Option<StepCount> TestSteps = StepCount.Option(
        "--test-steps",
        "N",
        "Steps at the end to test on, or a length such as 2w.",
        required: true
    );
    private static readonly Option<StepCount> Stride = StepCount.Option(
        "--stride",
        "N",
        "Steps from one origin to the next, or a length; 1 by default."
    );
    private static readonly Option<StepCount> RefitEvery = StepCount.Option(
        "--refit-every",
        "N",
        "Fit again after this many test steps, or this length."
    );
    private static readonly Option<ForecastsFile?> Forecasts = CommandLine.Choice<ForecastsFile>(
        "--forecasts",
        "How the forecasts are written; csv by default."
    );
    private static readonly Option<double> GehThreshold = new("--geh-threshold")
    {
        Description = "GEH accepts a forecast below this.",
        HelpName = "X",
        DefaultValueFactory = _ => 5,
    };
    private static readonly Option<double> GehAcceptance = new("--geh-acceptance")
    {
        Description = "GEH accepts a model above this share.",
        HelpName = "X",
        DefaultValueFactory = _ => 0.85,
    };
    private static readonly Option<string> Out = new("--out")
    {
        Description = "A folder for the report and the CSV files.",
        HelpName = "DIR",
    };

    public static Command Create() =>
        new Command("backtest", "Fit before a test period, and forecast from every origin in it.")
        {
            Models,
            Horizon,
            TestSteps,
            Stride,
            RefitEvery,
            GehThreshold,
            GehAcceptance,
            Forecasts,
            Out,
        }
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
        var options = new BacktestOptions
        {
            Levels = totals.Levels,
            Per = totals.Per,
            Groups = totals.Groups,
            Geh = new() { Threshold = parsed.GetValue(GehThreshold), Acceptance = parsed.GetValue(GehAcceptance) },
            Fit = new() { Device = CommandLine.DeviceOf(parsed), KeepSuspect = parsed.GetValue(CommandLine.KeepSuspect) },
        };
        TrafficData data = DataFlags.Load(parsed, cancellation);
        int horizon = parsed.GetRequiredValue(Horizon).On(data.Times);
        int testSteps = parsed.GetRequiredValue(TestSteps).On(data.Times);
        options = options with
        {
            Stride = parsed.GetValue(Stride)?.On(data.Times) ?? 1,
            RefitEvery = parsed.GetValue(RefitEvery)?.On(data.Times),
        };
        Terminal.Warn([
            .. IdleFlags.OfFit(parsed, [.. models, .. Forecasters.Baselines]),
            .. IdleFlags.OfBacktest(parsed, data, options.RefitEvery >= testSteps, hasFolder: parsed.GetValue(Out) is not null),
        ]);
        string? folder = parsed.GetValue(Out) is { } path ? CommandLine.OutputFolder(path) : null;
        BacktestResult result = ProgressBars.Show(bars =>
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
        Terminal.Warn(result.Warnings);
        if (folder is not null)
        {
            Write(result, folder, parsed.GetValue(Forecasts) ?? ForecastsFile.Csv);
        }

        if (parsed.GetValue(CommandLine.Json))
        {
            var scores = result.Scores.Select(model => new
            {
                model.Model,
                model.Scores,
                model.Geh,
                model.FitSeconds,
            });
            Terminal.PrintJson(
                new
                {
                    Answer = result.ToString(),
                    Simulated = data.IsSimulated,
                    Origins = result.Origins.Count,
                    Models = scores,
                    Geh = result.GehVerdict(),
                    result.Comparisons,
                    result.Warnings,
                }
            );
            return;
        }

        Terminal.Print(
            $"{result}\n\n{data.Name}: {Words.Count(result.Origins.Count, "origin")}, {data.Times.Describe(horizon)} ahead"
        );
        Terminal.Print(result.Scores.ToDataFrame());
        Terminal.Print(result.GehVerdict());
    }

    private static void Write(BacktestResult result, string folder, ForecastsFile forecasts)
    {
        result.Write(folder, forecasts);
        result.WriteReport(Path.Combine(folder, "index.html"));
        Terminal.Warn(
            from other in Enum.GetValues<ForecastsFile>()
            let path = Path.Combine(folder, BacktestResult.FileName(other))
            where other != forecasts && File.Exists(path)
            select $"{path} is from an earlier run, and was left as it is."
        );
        Terminal.Note($"The report is {Path.Combine(folder, "index.html")}");
    }
}
