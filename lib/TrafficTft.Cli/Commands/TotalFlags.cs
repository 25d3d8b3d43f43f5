using System.CommandLine;
using System.Globalization;

namespace TrafficTft.Cli;

/// <summary>The flags that ask forecast and backtest for totals and other levels.</summary>
internal static class TotalFlags
{
    private static readonly Option<Period?> Per = CommandLine.Choice<Period>(
        "--per",
        "Give totals over each hour or day, in place of single steps. Speeds are averaged."
    );
    private static readonly Option<string> Levels = new("--levels")
    {
        Description =
            "The quantiles to give, such as 0.05,0.5,0.95. Traffic should stay below the 0.95 quantile 95% of the time.",
        HelpName = "A,B",
    };

    public static Option<string> Groups { get; } =
        new("--groups")
        {
            Description = "Give totals over groups of sensors, which this file lists in rows of sensor,group.",
            HelpName = "FILE",
        };

    public static Command WithTotals(this Command command)
    {
        Array.ForEach<Option>([Per, Groups, Levels], command.Add);
        return command;
    }

    public static ForecastOptions OptionsOf(ParseResult parsed) =>
        new()
        {
            Per = parsed.GetValue(Per),
            Groups = parsed.GetValue(Groups) is { } file ? Terminal.HoldFrom(log => SensorFiles.ReadGroups(file, log)) : null,
            Levels = parsed.GetValue(Levels) is { } levels ? Array.ConvertAll(levels.Split(','), Level) : null,
        };

    private static double Level(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double level)
            ? level
            : throw new BadInputException($"--levels takes shares such as 0.05,0.5,0.95, and '{text}' is not a number.");
}
