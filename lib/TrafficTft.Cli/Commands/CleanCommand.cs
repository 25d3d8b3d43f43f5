using System.CommandLine;

namespace TrafficTft.Cli;

internal static class CleanCommand
{
    private static readonly Option<string> Out = TableOut.Flag(
        "The file to write, with a row for each sensor and step: sensor,time,value,status."
    );
    public static readonly Option<StepCount> LongestGap = StepCount.Option(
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

    /// <summary>Without the warnings of gaps, which a command that fills or counts them gives in its own terms.</summary>
    public static TrafficData Load(ParseResult parsed, CancellationToken cancellation) =>
        DataFlags.Load(parsed, cancellation, bearing: read => read.Diagnostics.Where(diagnostic => !diagnostic.IsAboutGaps()));

    public static CleanOptions OptionsOf(ParseResult parsed, TrafficData data)
    {
        var options = new CleanOptions { KeepSuspect = parsed.GetValue(CommandLine.KeepSuspect) };
        return parsed.GetValue(LongestGap) is { } longest
            ? options with
            {
                LongestGap = longest.Length ?? (data.Times.Step * Math.Min(longest.Steps, data.Steps)),
            }
            : options;
    }

    private static void Run(ParseResult parsed, CancellationToken cancellation)
    {
        var output = new TableOut(parsed, Out, DataFlags.Inputs(parsed));
        TrafficData data = Load(parsed, cancellation);
        CleanedData cleaned = data.Clean(OptionsOf(parsed, data), cancellation);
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
                + "The column aadt is the annual average daily traffic, from the days shown, and aadt_low to aadt_high is its 80% range."
        );
    }
}
