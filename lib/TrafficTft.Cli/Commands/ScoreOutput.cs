using System.CommandLine;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

/// <summary>What backtest and score print and write, and the flags for it.</summary>
internal static class ScoreOutput
{
    private static readonly Option<double> GehThreshold = new("--geh-threshold")
    {
        Description = "A forecast passes if its GEH, the traffic engineer's measure of error, is below this.",
        HelpName = "X",
        DefaultValueFactory = _ => 5,
    };
    private static readonly Option<double> GehAcceptance = new("--geh-acceptance")
    {
        Description = "A model is accepted if more than this share of its forecasts pass the GEH threshold.",
        HelpName = "X",
        DefaultValueFactory = _ => 0.85,
    };
    private static readonly Option<string> Out = new("--out")
    {
        Description = "A folder for the report and the CSV files.",
        HelpName = "DIR",
    };

    public static Command WithScoreOutput(this Command command)
    {
        Array.ForEach<Option>([GehThreshold, GehAcceptance, Out], command.Add);
        return command;
    }

    public static GehOptions GehOf(ParseResult parsed) =>
        new() { Threshold = parsed.GetValue(GehThreshold), Acceptance = parsed.GetValue(GehAcceptance) };

    /// <summary>Makes the folder, if one is asked for, once it is clear that none of the report's files is an input.</summary>
    public static string? FolderOf(ParseResult parsed, ForecastsFile forecasts, string? otherInput)
    {
        if (parsed.GetValue(Out) is not { } path)
        {
            return null;
        }

        string folder = CommandLine.OutputFolder(path);
        RealPaths.RequireApart(FilesIn(path, forecasts), [.. DataFlags.Inputs(parsed), otherInput]);
        return folder;
    }

    public static void Write(ParseResult parsed, BacktestResult result, string folder, ForecastsFile forecasts)
    {
        result.Write(folder, forecasts);
        result.WriteReport(Path.Combine(folder, "index.html"));
        DataFlags.MarkOutputs(parsed, FilesIn(folder, forecasts));
        Terminal.Note($"The report is {Path.Combine(folder, "index.html")}");
    }

    /// <summary>The horizon is in words.</summary>
    public static void Print(ParseResult parsed, BacktestResult result, string horizon)
    {
        if (parsed.GetValue(CommandLine.Json))
        {
            var scores = result.Scores.Select(model => new
            {
                model.Model,
                model.Scores,
                model.Geh,
                FitSeconds = double.IsNaN(model.FitSeconds) ? default(double?) : model.FitSeconds,
            });
            Terminal.PrintJson(
                new
                {
                    Answer = result.ToString(),
                    Simulated = result.Data.IsSimulated,
                    Origins = result.Origins.Count,
                    Models = scores,
                    Geh = result.GehVerdict(),
                    result.Comparisons,
                    Warnings = Terminal.Warnings(result.Diagnostics),
                }
            );
            return;
        }

        Terminal.Print($"{result}\n\n{result.Data.Name}: {Words.Count(result.Origins.Count, "origin")}, {horizon} ahead");
        Terminal.Print(result.Scores.ToDataFrame());
        Terminal.Print(result.GehVerdict());
    }

    private static IEnumerable<string> FilesIn(string folder, ForecastsFile forecasts) =>
        BacktestResult.FilesIn(folder, forecasts).Append(Path.Combine(folder, "index.html"));
}
