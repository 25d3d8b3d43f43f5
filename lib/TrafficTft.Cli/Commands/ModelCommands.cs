using System.CommandLine;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

/// <summary>The commands that use a saved model: forecast, explain, monitor and export.</summary>
internal static class ModelCommands
{
    private static readonly Option<string> ForecastOut = CommandLine.OutFile("The forecasts, as CSV.");
    private static readonly Option<string> Chart = new("--chart")
    {
        Description = "Also write a page with a chart for each sensor.",
        HelpName = "FILE",
    };
    private static readonly Option<string> ExplainOut = CommandLine.OutFile("The HTML page.");
    private static readonly Option<int?> Steps = new("--steps")
    {
        Description = "Steps at the end to check; a week by default.",
        HelpName = "N",
    };
    private static readonly Option<string> ExportOut = CommandLine.OutFile("The ONNX file.");

    public static Command Forecast() =>
        new Command("forecast", "Forecast the steps after the last reading.")
        {
            ModelFlags.File,
            ForecastOut,
            Chart,
            CommandLine.KeepSuspect,
        }
            .WithData()
            .Does(
                (parsed, cancellation) =>
                {
                    (TrainedModel model, string path) = Open(parsed, ForecastOut, DataFlags.Inputs(parsed));
                    string? chart = parsed.GetValue(Chart) is { } page
                        ? CommandLine.OutputFile(page, [.. DataFlags.Inputs(parsed), parsed.GetValue(ModelFlags.File), path])
                        : null;
                    Forecast forecast = model.Forecast(
                        DataFlags.Load(parsed, cancellation, model),
                        OptionsOf(parsed),
                        cancellation
                    );
                    Terminal.Warn(forecast.Warnings);
                    forecast.WriteCsv(path);
                    if (chart is not null)
                    {
                        forecast.WriteReport(chart);
                    }

                    (TimeAxis times, int origin) = (forecast.Data.Times, forecast.Origins[0]);
                    var rows = forecast.Points.Select(point => new
                    {
                        point.Sensor,
                        Origin = times.Format(origin),
                        Time = times.Format(origin + point.Step),
                        point.Step,
                        Forecast = point.Value,
                        Quantiles = forecast.Levels.ToDictionary(TrafficTft.Forecast.LabelOf, point.Quantile),
                    });
                    CommandLine.Report(
                        parsed,
                        new
                        {
                            Out = path,
                            forecast.Model,
                            forecast.Warnings,
                            Forecasts = rows,
                        },
                        $"{forecast}, from {times.Format(origin + 1)} to {times.Format(origin + forecast.Horizon)}. Wrote {path}{(chart is null ? "" : $" and {chart}")}"
                    );
                }
            );

    public static Command Explain() =>
        new Command("explain", "Show a model's attention, and the weights of its inputs.")
        {
            ModelFlags.File,
            ExplainOut,
            CommandLine.KeepSuspect,
        }
            .WithData()
            .Does(
                (parsed, cancellation) =>
                {
                    (TrainedModel model, string path) = Open(parsed, ExplainOut, DataFlags.Inputs(parsed));
                    Explanation explanation = model.Explain(
                        DataFlags.Load(parsed, cancellation, model),
                        OptionsOf(parsed),
                        cancellation
                    );
                    Terminal.Warn(explanation.Warnings);
                    explanation.WriteReport(path);
                    CommandLine.Report(
                        parsed,
                        new
                        {
                            Out = path,
                            explanation.Model,
                            explanation.Windows,
                            explanation.Importances,
                            explanation.AttentionByLag,
                            explanation.AttentionByHead,
                            explanation.EntropyByHead,
                            explanation.ListensTo,
                        },
                        $"Wrote {path}"
                    );
                }
            );

    public static Command Monitor()
    {
        static int Run(ParseResult parsed, CancellationToken cancellation)
        {
            TrainedModel model = ModelFile.Load(parsed.GetRequiredValue(ModelFlags.File));
            DriftReport report = model.Monitor(
                DataFlags.Load(parsed, cancellation, model),
                parsed.GetValue(Steps),
                OptionsOf(parsed),
                cancellation
            );
            Terminal.Warn(report.Warnings);
            CommandLine.Report(
                parsed,
                new
                {
                    Answer = report.ToString(),
                    report.HasDrift,
                    report.Steps,
                    report.Sensors,
                    report.Warnings,
                },
                $"{report}\n"
            );
            if (!parsed.GetValue(CommandLine.Json))
            {
                Terminal.Print(report.ToDataFrame());
            }

            return report.HasDrift ? ExitCodes.Drift : ExitCodes.Done;
        }

        Command command = new Command("monitor", "Check recent data for drift, and exit with 3 if there is any.")
        {
            ModelFlags.File,
            Steps,
            CommandLine.KeepSuspect,
        }.WithData();
        command.SetAction((parsed, cancellation) => Task.Run(() => Run(parsed, cancellation), cancellation));
        return command;
    }

    public static Command Export() =>
        new Command("export", "Write a TFT as an ONNX graph.") { ModelFlags.File, ExportOut, CommandLine.Json }.Does(
            (parsed, _) =>
            {
                (TrainedModel model, string path) = Open(parsed, ExportOut, []);
                model.ExportOnnx(path);
                CommandLine.Report(parsed, new { Out = path }, $"Wrote {path}");
            }
        );

    private static ForecastOptions OptionsOf(ParseResult parsed) =>
        new() { KeepSuspect = parsed.GetValue(CommandLine.KeepSuspect) };

    private static (TrainedModel Model, string Output) Open(
        ParseResult parsed,
        Option<string> output,
        IEnumerable<string?> inputs
    )
    {
        string file = parsed.GetRequiredValue(ModelFlags.File);
        return (ModelFile.Load(file), CommandLine.OutputFile(parsed.GetRequiredValue(output), [file, .. inputs]));
    }
}
