using System.CommandLine;

namespace TrafficTft.Cli;

/// <summary>The flags that choose the dates of any data, and the origin of a forecast.</summary>
internal static class DateFlags
{
    private static readonly Option<string> Since = new("--since")
    {
        Description = "Leave out the readings before this date or time.",
        HelpName = "TIME",
    };
    private static readonly Option<string> Until = new("--until")
    {
        Description = "Leave out the readings after this date or time. A date alone keeps all of that day.",
        HelpName = "TIME",
    };
    private static readonly Option<string[]> Exclude = new("--exclude")
    {
        Description = "Count the readings of this period as missing, such as 2024-03-04..2024-03-10. Repeatable.",
        HelpName = "FROM..TO",
    };

    public static Option[] ForData { get; } = [Since, Until, Exclude];

    public static Option<string> Origin { get; } =
        new("--origin") { Description = "Forecast from the past: the time of the last reading to use.", HelpName = "TIME" };

    public static ReadOptions AddTo(ReadOptions options, ParseResult parsed)
    {
        static (DateTime From, DateTime To) RangeOf(string range)
        {
            string[] ends = range.Split("..");
            BadInputException.ThrowUnless(
                ends.Length <= 2,
                $"--exclude takes a range such as 2024-03-04..2024-03-10, not '{range}'."
            );
            return (Typed.Time(Exclude.Name, ends[0]), Typed.Time(Exclude.Name, ends[^1], isEnd: true));
        }

        DateTime? TimeOf(Option<string> flag) =>
            parsed.GetValue(flag) is { } text ? Typed.Time(flag.Name, text, isEnd: flag == Until) : null;
        return options with
        {
            Since = TimeOf(Since),
            Until = TimeOf(Until),
            Exclude = [.. (parsed.GetValue(Exclude) ?? []).SelectMany(ranges => ranges.Split(',')).Select(RangeOf)],
        };
    }

    /// <summary>Null for the data's last step.</summary>
    public static int[]? Origins(ParseResult parsed, TrafficData data) =>
        parsed.GetValue(Origin) is { } text ? [Typed.StepAt(data.Times, new StepRange(0, data.Steps), Origin.Name, text)] : null;
}
