using System.CommandLine;

namespace TrafficTft.Cli;

internal static class ScoreCommand
{
    private static readonly Argument<string> Forecasts = new("FORECASTS")
    {
        Description = "A table with the columns sensor,origin,time,forecast, or unique_id,ds,cutoff and one for each model.",
    };
    private static readonly Option<string> Zone = new("--forecasts-zone")
    {
        Description = "The zone of the forecasts' times, such as UTC; by default the data's.",
        HelpName = "ZONE",
    };

    public static Command Create() =>
        new Command("score", "Score forecasts from any tool, as a backtest would.") { Forecasts, Zone }
            .WithScoreOutput()
            .WithData()
            .Does(Run);

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        string forecasts = parsed.GetRequiredValue(Forecasts);
        BadInputException.ThrowUnless(
            File.Exists(forecasts),
            $"There is no file '{forecasts}'. Give the file of forecasts first, and then the data."
        );
        string? folder = ScoreOutput.FolderOf(parsed, ForecastsFile.None, forecasts);

        TrafficData data = DataFlags.Load(parsed, cancellation);
        Terminal.Warn([.. IdleFlags.OfFit(parsed, [.. Forecasters.Baselines]), .. IdleFlags.OfGeh(parsed, data)]);
        BacktestResult result = Backtest.Score(data, forecasts, parsed.GetValue(Zone), ScoreOutput.GehOf(parsed), cancellation);
        Terminal.Warn(result.Diagnostics);
        if (folder is not null)
        {
            ScoreOutput.Write(parsed, result, folder, ForecastsFile.None);
        }

        ScoreOutput.Print(parsed, result, data.Times.Describe(result.Shape.Horizon));
    }
}
