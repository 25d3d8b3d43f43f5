using System.Text.Json.Nodes;

namespace TrafficTft.Tests;

public sealed class DiagnosticTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void Every_code_is_recorded_and_in_the_manual_with_its_severity()
    {
        string[] codes = [.. Enum.GetValues<Finding>().Select(Findings.CodeOf).Order(StringComparer.Ordinal)];
        string manual = File.ReadAllText(Path.Combine(Folders.Checkout!, "docs", "diagnostics.md"));

        Assert.Equal(Recorded.Lines("codes.txt", codes), codes);
        Assert.All(Enum.GetValues<Finding>(), finding =>
            Assert.Contains($"| `{Findings.CodeOf(finding)}` | {ModelOptions.Text(Findings.SeverityOf(finding))} |", manual)
        );
    }

    [Fact]
    public void The_tool_words_a_remedy_with_its_flag_and_the_library_with_its_property()
    {
        // The sensor's name looks like a flag, and stays as it is in both.
        TrafficData data = Commuters.Days(20, "a --sum b").Set(0, 479, 479, 65535);
        data.WriteCsv(_tool.Scratch["counts.csv"]);
        TrainedModel model = new Profile().Fit(data, horizon: 1);
        model.Save(_tool.Scratch["m.ttft"]);

        JsonNode json = JsonNode.Parse(
            _tool.Run("forecast", "m.ttft", "counts.csv", "--out", "next.csv", "--json").Expect(0).Output
        )!;

        const string Cause =
            "'a --sum b' has suspect readings, which count as missing: the overflow code 65535 at 2024-01-20T23:00:00. If they are real traffic, give ";
        Assert.Equal([$"{Cause}the option KeepSuspect."], model.Forecast(data).Warnings);
        JsonNode expected = JsonNode.Parse(
            $$"""
            [{"code": "recent-fault", "severity": "serious", "sensors": ["a --sum b"],
              "from": "2024-01-20T23:00:00", "to": "2024-01-20T23:00:00", "message": "{{Cause}}--keep-suspect."}]
            """
        )!;
        Assert.Equal(expected.ToJsonString(), json["diagnostics"]!.ToJsonString());
    }

    [Fact]
    public void On_the_simulated_export_a_forecast_and_the_monitor_say_nothing_of_old_faults()
    {
        SimulatedExport.Write(_tool.Scratch["counts.csv"]);
        string[] Codes(params string[] command) =>
            [
                .. JsonNode.Parse(_tool.Run([.. command, "--json"]).Expect(0).Output)!["diagnostics"]!
                    .AsArray()
                    .Select(found => (string)found!["code"]!),
            ];

        Assert.Equal(
            ["missing-readings", "suspect-readings"],
            Codes("train", "counts.csv", "--model", "profile", "--horizon", "24", "--out", "m.ttft")
        );
        Assert.Empty(Codes("forecast", "m.ttft", "counts.csv", "--out", "next.csv"));
        Assert.Empty(Codes("monitor", "m.ttft", "counts.csv"));
        Assert.Equal(["suspect-readings", "short-record"], Codes("clean", "counts.csv", "--out", "clean.csv"));
    }

    [Fact]
    public void The_monitor_gives_its_dates_and_fails_when_the_readings_have_stopped()
    {
        TrafficData data = Commuters.Days(28, "a");
        new Profile().Fit(data, horizon: 1).Save(_tool.Scratch["m.ttft"]);
        void Write(int blankHours) =>
            Csv.Write(
                _tool.Scratch["counts.csv"],
                ["time", "a"],
                Enumerable
                    .Range(0, data.Steps + blankHours)
                    .Select(step => new[] { data.Times.Format(step), Csv.Number(data[0, step]) })
            );

        Write(blankHours: 23);
        Assert.Contains(
            "from 2024-01-22T00:00:00 to 2024-01-28T23:00:00",
            _tool.Run("monitor", "m.ttft", "counts.csv").Expect(0).Output
        );
        _tool.Run("monitor", "m.ttft", "counts.csv", "--until", "2024-01-29").Expect(0);
        Assert.Contains(
            "The readings have stopped",
            _tool.Run("monitor", "m.ttft", "counts.csv", "--until", "2024-01-30").Expect(3).Output
        );
        Write(blankHours: 24);
        Assert.Contains("the rows go on, blank", _tool.Run("monitor", "m.ttft", "counts.csv").Expect(3).Error);
    }

    [Fact]
    public void A_heading_of_speeds_is_refused_by_a_model_of_counts()
    {
        new Profile().Fit(Commuters.Days(14, "a"), horizon: 1).Save(_tool.Scratch["m.ttft"]);
        Csv.Write(
            _tool.Scratch["speeds.csv"],
            ["time", "sensor", "speed"],
            Commuters
                .Days(14, "a")
                .Rows()
                .Select(row => new[] { FormattableString.Invariant($"{row.Time:s}"), "a", Csv.Number(90 - (row.Value / 20)) })
        );

        Assert.Contains(
            "these readings are speeds",
            _tool.Run("forecast", "m.ttft", "speeds.csv", "--out", "next.csv").Expect(2).Error
        );
    }

    [Fact]
    public void The_library_warns_of_hindsight_and_of_a_holiday_that_the_model_cannot_know()
    {
        TrafficData data = Commuters.Days(28);
        TrainedModel model = new Stid().Quick().Fit(data, horizon: 1);

        Assert.Equal("hindsight", Assert.Single(model.Forecast(data.Take(600)).Diagnostics).Code);
        Assert.Equal(
            "unknown-holidays",
            Assert.Single(model.Forecast(data with { Holidays = HolidayCalendar.OfDates([new(2024, 1, 29)]) }).Diagnostics).Code
        );
    }
}
