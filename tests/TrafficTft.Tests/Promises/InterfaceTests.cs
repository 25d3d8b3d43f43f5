using TrafficTft.Cli;
using TrafficTft.Reproductions;

namespace TrafficTft.Tests;

/// <summary>What scripts rely on. A new command, flag, option or file is a new line in its record; a released line never changes.</summary>
public class InterfaceTests
{
    [Fact]
    public void The_commands_and_flags_are_as_recorded()
    {
        static IEnumerable<string> Describe(System.CommandLine.Command command, string name) =>
            [
                string.Join(' ', command.Arguments.Select(argument => argument.Name).Prepend(name)),
                .. command.Options.SelectMany(
                    flag => flag.Aliases.Prepend(flag.Name),
                    (flag, word) => $"{name} {word} {flag.HelpName}".TrimEnd() + (flag.Required ? " (required)" : "")
                ),
                .. command.Subcommands.SelectMany(inner => Describe(inner, $"{name} {inner.Name}")),
            ];

        System.CommandLine.RootCommand root = CommandLine.Root();
        IEnumerable<string> shared = root
            .Options.Where(flag => flag.Recursive)
            .Select(flag => $"* {flag.Name} {flag.HelpName}".TrimEnd());
        AssertAsRecorded("commands.txt", root.Subcommands.SelectMany(command => Describe(command, command.Name)).Concat(shared));
    }

    [Fact]
    public void The_models_options_and_data_sets_are_as_recorded() =>
        AssertAsRecorded(
            "names.txt",
            [
                .. Forecasters.All.SelectMany(model =>
                    ModelOptions
                        .Describe(model)
                        .Keys.Select(option => $"model {model.Name} {option}")
                        .Prepend($"model {model.Name}")
                ),
                .. Enum.GetValues<Loss>().Select(loss => $"loss {ModelOptions.Text(loss)}"),
                .. Datasets.Names.Select(name => $"data {name}"),
            ]
        );

    [Fact]
    public void The_columns_of_every_CSV_file_are_as_recorded()
    {
        using var scratch = new Scratch();
        TrafficData data = Counts.Hourly();
        data.WriteCsv(scratch["convert.csv"]);
        new Profile().Fit(data, horizon: 1).Forecast(data).WriteCsv(scratch["forecast.csv"]);
        new Profile()
            .Fit(data, horizon: 1)
            .Forecast(data, new() { Levels = [0.05], Details = true })
            .WriteCsv(scratch["details.csv"]);
        TrainedModel profile = new Profile().Fit(data, horizon: 1);
        profile.Forecast(data, new() { Above = new(100) }).WriteCsv(scratch["chance.csv"]);
        profile.Alerts(data, steps: 24).Write(scratch["alerts.csv"]);
        data.Clean().Write(scratch["clean.csv"]);
        data.Annual().Write(scratch["annual"]);
        (data with { Quantity = Quantity.Speed }).Annual().Write(scratch["annual-of-speeds"]);
        Commuters.Days(28).EffectAt(["north"], new(2024, 1, 22)).Write(scratch["effect"]);
        Backtest.Run(data, [new Profile()], horizon: 1, testSteps: 24).WriteCsv(scratch["backtest"]);
        Backtest
            .Run(data with { Quantity = Quantity.Speed }, [new Profile()], horizon: 1, testSteps: 24)
            .WriteCsv(scratch["backtest-of-speeds"]);
        Study.Run(data, new Profile(), horizon: 1, scratch["tune"], new TuneOptions { Trials = 1 });
        var city = ThesisData.Derive(new SimulatedCity { Sensors = 1, Steps = 120 }.Generate(), trainingSteps: 70);
        Table1.Run(city, new ThesisOptions { Quick = true, CacheFolder = null }).WriteCsv(scratch["reproduce/table-1.csv"]);

        AssertAsRecorded(
            "columns.txt",
            scratch
                .Files()
                .Where(file => file.EndsWith(".csv", StringComparison.Ordinal))
                .Select(file => $"{file.Replace('\\', '/')} {File.ReadLines(scratch[file]).First()}")
        );
    }

    private static void AssertAsRecorded(string name, IEnumerable<string> lines)
    {
        string[] now = [.. lines.Order(StringComparer.Ordinal)];
        Assert.Equal(Recorded.Lines(name, now), now);
    }
}
