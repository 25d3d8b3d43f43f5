using System.CommandLine;

namespace TrafficTft.Cli;

internal static class CleanCommand
{
    private static readonly Option<string> Out = TableOut.Flag(
        "The file to write, with a row for each sensor and step: sensor,time,value,status."
    );
    private static readonly Option<StepCount> LongestGap = StepCount.Option(
        "--longest-gap",
        "LENGTH",
        "The longest gap to fill, 4w by default. Longer gaps stay missing."
    );

    public static Command Create() =>
        new Command("clean", "Fill gaps and faults, and report each sensor's average daily traffic.")
        {
            Out,
            LongestGap,
            CommandLine.KeepSuspect,
        }
            .WithData()
            .Does(Run);

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var output = new TableOut(parsed, Out, DataFlags.Inputs(parsed));
        // What is missing is filled here, or named as a gap that stays.
        TrafficData data = DataFlags.Load(parsed, cancellation, bearing: read =>
            read.Diagnostics.Where(diagnostic => diagnostic.Finding is not (Finding.MissingReadings or Finding.LongerStep))
        );
        var options = new CleanOptions { KeepSuspect = parsed.GetValue(CommandLine.KeepSuspect) };
        if (parsed.GetValue(LongestGap) is { } longest)
        {
            options = options with { LongestGap = longest.Length ?? (data.Times.Step * Math.Min(longest.Steps, data.Steps)) };
        }

        CleanedData cleaned = data.Clean(options, cancellation);
        Terminal.Warn([.. IdleFlags.OfClean(parsed), .. cleaned.Diagnostics]);
        output.Write(
            cleaned.ToOutput(),
            new
            {
                Out = output.Path,
                cleaned.Sensors,
                Warnings = Terminal.Warnings(cleaned.Diagnostics),
            },
            $"{Terminal.Layout(cleaned.ToDataFrame())}\nWrote {Words.Count(data.Sensors.Count, "sensor")} to {output.Name}. "
                + "The column aadt is the annual average daily traffic, over the days shown."
        );
    }
}
