using System.CommandLine;
using System.Text.Json.Nodes;

namespace TrafficTft.Cli;

internal static class AlertsCommand
{
    public const string Name = "alerts";

    private static readonly Option<string> Out = TableOut.Flag("The alerts.");

    private static readonly Option<StepCount> Steps = StepCount.Option(
        "--steps",
        "N",
        "The period at the end of the data to replay: a number of steps, or a length such as 24h.",
        required: true
    );

    public static readonly Option<double?> FalseAlerts = new("--false-alerts")
    {
        Description =
            "About how many low or high alerts an ordinary month may bring at one sensor, from 0.05 to 5; 0.5 by default. More finds smaller incidents.",
        HelpName = "N",
    };

    public static Command Create()
    {
        Command command = new Command(
            Name,
            "Replay the last steps as if live, and list the roads and counters that were not as expected. With no MODEL, the pretrained model is used. Exits with 3 if an alert is still open."
        )
        {
            ModelFlags.File,
            Steps,
            Out,
            FalseAlerts,
            CommandLine.KeepSuspect,
        }
            .WithoutModelFile()
            .WithData();
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
        return command;
    }

    private static int Run(ParseResult parsed, CancellationToken cancellation)
    {
        var ready = new ReadyModel(parsed);
        var output = new TableOut(parsed, Out, [.. DataFlags.Inputs(parsed), .. ready.Inputs]);
        int StepsOf(TrafficData read) => parsed.GetRequiredValue(Steps).On(read.Times);
        (TrainedModel model, TrafficData data) = ready.WithData(
            read =>
                [
                    AlertReplay.FirstOf(read, StepsOf(read), history: ready.IsSaved ? 1 : read.Times.StepsPerDay) - 1,
                    read.Steps - 1,
                ],
            cancellation
        );

        var options = new ForecastOptions { KeepSuspect = parsed.GetValue(CommandLine.KeepSuspect) };
        AlertReport report = model.Alerts(data, StepsOf(data), parsed.GetValue(FalseAlerts), options, cancellation);
        Terminal.Warn(report.Diagnostics);
        output.Write(
            report.ToOutput(),
            new
            {
                Out = output.Path,
                Answer = report.ToString(),
                report.HasOpen,
                Alerts = RowsOf(report.ToOutput()),
                Warnings = Terminal.Warnings(report.Diagnostics),
            },
            $"{report} Wrote {output.Name}"
        );
        return report.HasOpen ? ExitCodes.Drift : ExitCodes.Done;
    }

    private static JsonNode? RowsOf(OutputTable table)
    {
        using var json = new MemoryStream();
        table.Write(json, OutputFormat.Json);
        return JsonNode.Parse(json.ToArray());
    }
}
