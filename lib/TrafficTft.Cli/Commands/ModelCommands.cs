using System.CommandLine;

namespace TrafficTft.Cli;

/// <summary>monitor and export.</summary>
internal static class ModelCommands
{
    private static readonly Option<StepCount> Steps = StepCount.Option(
        "--steps",
        "N",
        "The period at the end of the data to check: a number of steps, or a length. A week by default."
    );
    private static readonly Option<string> ExportOut = CommandLine.OutFile("The ONNX file.");

    public static Command Monitor()
    {
        static int Run(ParseResult parsed, CancellationToken cancellation)
        {
            TrainedModel model = ModelFlags.Load(parsed);
            TrafficData data = DataFlags.Load(parsed, cancellation, model, read => read.DiagnosticsAt());
            var options = new ForecastOptions { KeepSuspect = parsed.GetValue(CommandLine.KeepSuspect) };
            DriftReport report = model.Monitor(data, parsed.GetValue(Steps)?.On(data.Times), options, cancellation);
            Terminal.Warn(report.Diagnostics);
            CommandLine.Report(
                parsed,
                new
                {
                    Answer = report.ToString(),
                    report.HasDrift,
                    report.Steps,
                    From = data.Times.Format(data.Steps - report.Steps),
                    To = data.Times.Format(data.Steps - 1),
                    report.Sensors,
                    Warnings = Terminal.Warnings(report.Diagnostics),
                },
                $"{report}\n"
            );
            if (!parsed.GetValue(CommandLine.Json))
            {
                Terminal.Print(report.ToDataFrame());
            }

            return report.HasDrift ? ExitCodes.Drift : ExitCodes.Done;
        }

        Command command = new Command(
            "monitor",
            "Check whether a model still suits recent data. Exits with 3 if the readings or the errors have drifted."
        )
        {
            ModelFlags.File,
            Steps,
            CommandLine.KeepSuspect,
        }.WithData();
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
        return command;
    }

    public static Command Export() =>
        new Command("export", "Write a TFT as an ONNX graph, which other programs can run.")
        {
            ModelFlags.File,
            ExportOut,
            CommandLine.Json,
        }.Does(
            (parsed, _) =>
            {
                TrainedModel model = ModelFlags.Load(parsed);
                string path = CommandLine.OutputFile(parsed.GetRequiredValue(ExportOut), [parsed.GetValue(ModelFlags.File)]);
                model.ExportOnnx(path);
                CommandLine.Report(parsed, new { Out = path }, $"Wrote {path}");
            }
        );
}
