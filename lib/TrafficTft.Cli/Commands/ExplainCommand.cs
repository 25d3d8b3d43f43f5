using System.CommandLine;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

internal static class ExplainCommand
{
    private static readonly Option<string> Out = CommandLine.OutFile("The HTML page.");
    private static readonly Option<string> For = new("--for")
    {
        Description = "The sensor whose forecast is explained; by default the one that is furthest from its usual traffic.",
        HelpName = "SENSOR",
    };
    private static readonly Option<string> At = new("--at")
    {
        Description = "The time whose forecast is explained; by default the one that is furthest from the usual traffic.",
        HelpName = "TIME",
    };

    public static Command Create() =>
        new Command("explain", "Show the reasons for one forecast, and which inputs a network relies on.")
        {
            ModelFlags.File,
            Out,
            For,
            At,
            DateFlags.Origin,
            CommandLine.KeepSuspect,
        }
            .WithoutModelFile()
            .WithData()
            .Does(Run);

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var ready = new ReadyModel(parsed);
        string path = CommandLine.OutputFile(parsed.GetRequiredValue(Out), [.. ready.Inputs, .. DataFlags.Inputs(parsed)]);
        (TrainedModel model, TrafficData data) = ready.WithData(cancellation);
        int[]? origins = DateFlags.Origins(parsed, data);
        int origin = origins?[0] ?? model.LastOriginOf(data);
        var options = new ForecastOptions { KeepSuspect = parsed.GetValue(CommandLine.KeepSuspect) };

        ForecastParts parts = model.TakeApart(
            data,
            parsed.GetValue(At) is { } time
                ? Typed.StepAt(data.Times, new StepRange(origin + 1, model.Horizon), At.Name, time) - origin
                : null,
            options with
            {
                Origins = [origin],
                Sensors = parsed.GetValue(For) is { } sensor ? [sensor] : null,
            },
            cancellation
        );
        Explanation? explanation = model.TryExplain(origins is null ? data : data.Take(origin + 1), options, cancellation);
        Terminal.Warn([.. parts.Diagnostics, .. explanation?.Diagnostics ?? []]);
        ExplanationPage.Write(path, parts, explanation);
        DataFlags.MarkOutputs(parsed, path);
        CommandLine.Report(
            parsed,
            new
            {
                Out = path,
                Model = model.Forecaster.Name,
                Answer = parts.ToString(),
                Forecast = new
                {
                    parts.Sensor,
                    Time = data.Times.Format(origin + parts.Step),
                    parts.Step,
                    Value = parts.Forecast,
                    parts.Parts,
                    parts.LeanedOn,
                },
                explanation?.Windows,
                explanation?.Importances,
                explanation?.AttentionByLag,
                explanation?.AttentionByHead,
                explanation?.EntropyByHead,
                explanation?.ListensTo,
            },
            $"{parts}\nWrote {path}"
        );
    }
}
