using System.CommandLine;
using System.Globalization;

namespace TrafficTft.Cli;

/// <summary>inspect and convert.</summary>
internal static class DataCommands
{
    private static readonly Option<string> Out = TableOut.Flag(
        "The file to write, with a row for each reading: sensor,time,value."
    );

    public static Command Inspect() =>
        new Command("inspect", "Say how the data was read, and how good it is.")
            .WithData()
            .Does(
                (parsed, cancellation) =>
                {
                    TrafficData data = DataFlags.Load(parsed, cancellation);
                    var quality = DataQuality.Of(data);
                    Terminal.Warn(quality.Diagnostics);
                    long readings = quality.Sensors.Sum(sensor => (long)sensor.Readings);
                    double sum = data.Readings.Sum(series => series.Observed().Sum());
                    string[] holidays =
                    [
                        .. from day in data.Times.Over(new StepRange(0, data.Steps)).Select(time => time.Date).Distinct()
                        where data.Holidays?.Contains(day) == true
                        select day.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
                    ];
                    if (parsed.GetValue(CommandLine.Json))
                    {
                        Terminal.PrintJson(
                            new
                            {
                                data.Name,
                                Simulated = data.IsSimulated,
                                data.Quantity,
                                StepSeconds = data.Times.Step.TotalSeconds,
                                data.Steps,
                                First = data.Times.Format(0),
                                Last = data.Times.Format(data.Steps - 1),
                                Readings = readings,
                                Sum = sum,
                                data.Notes,
                                Account = data.Account.Select(line => new
                                {
                                    line.Fate,
                                    line.Numbers,
                                    line.Columns,
                                }),
                                Warnings = Terminal.Warnings([.. data.Diagnostics, .. quality.Diagnostics]),
                                Covariates = DataSchema.Of(data).Covariates,
                                Holidays = holidays,
                                Periodicity = quality.PeriodicityAdvice(),
                                quality.Sensors,
                            }
                        );
                        return;
                    }

                    string[] lines =
                    [
                        data.ToString(),
                        .. data.Notes,
                        $"Step: {Words.Duration(data.Times.Step)}. Quantity: {ModelOptions.NameOf(data.Quantity.ToString())}. Readings: {readings:N0}, with a sum of {sum:#,0.##}.",
                        .. data.Covariates.Select(column =>
                            $"Covariate: '{column.Name}', {column.Role.ToString().ToLowerInvariant()}, {(column.Categories is { } labels ? $"{labels.Count} categories" : "numbers")}."
                        ),
                        .. data.Holidays is null
                            ? []
                            : new[]
                            {
                                $"Holidays: {data.Holidays}. Within the data: {(holidays.Length == 0 ? "none" : string.Join(", ", holidays))}.",
                            },
                        .. data.Links.Count == 0 ? [] : new[] { $"Links: {data.Links.Count:N0}." },
                        .. quality.PeriodicityAdvice() is { } advice ? new[] { advice } : [],
                        "",
                    ];
                    Array.ForEach(lines, Terminal.Print);
                    Terminal.Print(quality.ToDataFrame());
                }
            );

    public static Command Convert() =>
        new Command("convert", "Tidy an export into a row for each reading.") { Out }
            .WithData()
            .Does(
                (parsed, cancellation) =>
                {
                    var output = new TableOut(parsed, Out, DataFlags.Inputs(parsed));
                    TrafficData data = DataFlags.Load(parsed, cancellation);
                    Terminal.Warn(IdleFlags.OfConvert(parsed));

                    long readings = data.Readings.Sum(series => series.ObservedSteps().LongCount());
                    output.Write(
                        data.ToOutput(),
                        new
                        {
                            Out = output.Path,
                            Sensors = data.Sensors.Count,
                            Readings = readings,
                        },
                        $"Wrote {Words.Count(readings, "reading")} of {Words.Count(data.Sensors.Count, "sensor")} to {output.Name}"
                    );
                }
            );
}
