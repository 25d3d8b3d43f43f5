using System.CommandLine;

namespace TrafficTft.Cli;

/// <summary>The flags that ask forecast and backtest for totals, other levels and chances.</summary>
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

    private static readonly Option<string> Above = new("--above")
    {
        Description =
            "Add the chance that a reading lies above this: a number, or a share of each sensor's usual peak, such as 90%.",
        HelpName = "X",
    };
    private static readonly Option<string> Below = new("--below")
    {
        Description = "Add the chance that a reading lies below this. For speeds, a share such as 60% is of the free-flow speed.",
        HelpName = "X",
    };

    public static Option<string> Groups { get; } =
        new("--groups")
        {
            Description = "Give totals over groups of sensors, which this file lists in rows of sensor,group.",
            HelpName = "FILE",
        };

    public static Command WithTotals(this Command command)
    {
        Array.ForEach<Option>([Per, Groups, Levels, Above, Below], command.Add);
        return command;
    }

    public static IReadOnlyDictionary<string, IReadOnlyList<string>>? GroupsOf(ParseResult parsed) =>
        parsed.GetValue(Groups) is { } file ? Terminal.HoldFrom(log => SensorFiles.ReadGroups(file, log)) : null;

    public static ForecastOptions OptionsOf(ParseResult parsed) =>
        new()
        {
            Per = parsed.GetValue(Per),
            Above = TypedOptions.Threshold(Above.Name, parsed.GetValue(Above)),
            Below = TypedOptions.Threshold(Below.Name, parsed.GetValue(Below)),
            Groups = GroupsOf(parsed),
            Levels = TypedOptions.Levels(Levels.Name, parsed.GetValue(Levels)),
        };
}
