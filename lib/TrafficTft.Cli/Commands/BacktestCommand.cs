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
    private static readonly Option<int> Horizon = new("--horizon")
    {
        Description = "Steps to forecast.",
        HelpName = "H",
        Required = true,
    };
    private static readonly Option<int> TestSteps = new("--test-steps")
    {
        Description = "Steps at the end to test on.",
        HelpName = "N",
        Required = true,
    };
    private static readonly Option<int> Stride = new("--stride")
    {
        Description = "Steps from one origin to the next.",
        HelpName = "N",
        DefaultValueFactory = _ => 1,
    };
    private static readonly Option<int?> RefitEvery = new("--refit-every")
    {
        Description = "Fit again after this many test steps.",
        HelpName = "N",
    };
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
            Out,
        }
            .WithModelOptions()
            .WithData()
            .Does(Run);

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        Forecaster[] models = ModelFlags.Configure(
            parsed,
            [.. parsed.GetRequiredValue(Models).SelectMany(names => names.Split(',')).Select(Forecasters.Named).Distinct()]
        );
        var options = new BacktestOptions
        {
            Stride = parsed.GetValue(Stride),
            RefitEvery = parsed.GetValue(RefitEvery),
            Geh = new() { Threshold = parsed.GetValue(GehThreshold), Acceptance = parsed.GetValue(GehAcceptance) },
            Fit = new() { Device = CommandLine.DeviceOf(parsed), KeepSuspect = parsed.GetValue(CommandLine.KeepSuspect) },
        };
        TrafficData data = DataFlags.Load(parsed, cancellation);
        Terminal.Warn([
            .. IdleFlags.OfFit(parsed, [.. models, .. Forecasters.Baselines]),
            .. IdleFlags.OfBacktest(parsed, data, options.RefitEvery >= parsed.GetValue(TestSteps)),
        ]);
        string? folder = parsed.GetValue(Out) is { } path ? CommandLine.OutputFolder(path) : null;
        BacktestResult result = ProgressBars.Show(bars =>
            Backtest.Run(
                data,
                models,
                parsed.GetValue(Horizon),
                parsed.GetValue(TestSteps),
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
            result.WriteCsv(folder);
            result.WriteReport(Path.Combine(folder, "index.html"));
            Terminal.Note($"The report is {Path.Combine(folder, "index.html")}");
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
            $"{result}\n\n{data.Name}: {Words.Count(result.Origins.Count, "origin")}, {data.Times.Describe(parsed.GetValue(Horizon))} ahead"
        );
        Terminal.Print(result.Scores.ToDataFrame());
        Terminal.Print(result.GehVerdict());
    }
}
