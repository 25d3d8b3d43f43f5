using System.Text.Json;

namespace TrafficTft.Tests;

/// <summary>Totals, dates, cleaning and reasons through the tool, and its messages.</summary>
public sealed class QuestionCommandTests : IDisposable
{
    private static readonly TrafficData Data = Commuters.Days(35);

    private readonly Tool _tool = new();

    public QuestionCommandTests()
    {
        Data.WriteCsv(_tool.Scratch["counts.csv"]);
        new Profile().Fit(Data, 24).Save(_tool.Scratch["city.ttft"]);
        _tool.Scratch.Write("groups.csv", "sensor,group\nnorth,all\nsouth,all\nwest,all\n");
    }

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void Totals_from_the_past_go_to_standard_output_alone()
    {
        Command done = Run(
                "forecast city.ttft counts.csv --per day --groups groups.csv --levels 0.05,0.95 --details --origin 2024-01-30T23:00 --out -"
            )
            .Expect(0);

        string[] lines = done.Output.Split('\n');
        Assert.Contains("after this origin", done.Error);

        Assert.Equal(["sensor,origin,time,step,forecast,q0.05,q0.95,mean,usual,status", ""], [lines[0], .. lines[2..]]);
        Assert.Matches(@"^all,2024-01-30T23:00:00,2024-01-31T00:00:00,1,1\d{4}(\.\d\d?)?,.*,fine$", lines[1]);
    }

    [Fact]
    public void A_single_total_is_reported_for_its_day_and_not_as_a_span() =>
        Assert.Contains(
            "ahead, for 2024-02-05T00:00:00. Wrote",
            Run("forecast city.ttft counts.csv --per day --out totals.csv").Expect(0).Output
        );

    [Fact]
    public void Dates_count_whole_and_clean_fills_what_is_excluded()
    {
        Command done = Run(
                "clean counts.csv --since 2024-01-02 --until 2024-01-29 --exclude 2024-01-10..2024-01-11 --out full.csv --json"
            )
            .Expect(0);

        string[] rows = [.. File.ReadLines(_tool.Scratch["full.csv"])];
        Assert.Equal(("sensor,time,value,status", 1 + (3 * 28 * 24)), (rows[0], rows.Length));
        Assert.Equal(3 * 48, rows.Count(row => row.EndsWith(",filled", StringComparison.Ordinal)));
        Assert.Equal(
            2.0 / 28,
            JsonElement.Parse(done.Output).GetProperty("sensors")[0].GetProperty("filled_share").GetDouble(),
            1e-12
        );
    }

    [Fact]
    public void A_backtest_takes_durations_a_unit_and_another_format()
    {
        Run(
                "backtest counts.csv --model profile --horizon 24h --test-steps 1w --stride 1d --per day --unit bicycles --forecasts parquet --out report"
            )
            .Expect(0);

        TrafficData actual = TrafficFiles.Read(
            _tool.Scratch["report/forecasts.parquet"],
            new()
            {
                Time = ["time"],
                Sensor = ["sensor"],
                Value = ["actual"],
            }
        );
        Assert.Equal((7, Data.Readings[0].Over(new StepRange(24 * 34, 24)).Sum()), (actual.Steps, actual[0, 6]));
        Assert.DoesNotContain("report/forecasts.csv", _tool.Scratch.Files());
        Assert.Contains("bicycles per 24 h", _tool.Read("report/index.html"));
        Assert.DoesNotContain("vehicles", _tool.Read("report/index.html"));
    }

    [Fact]
    public void Explain_takes_apart_the_forecast_that_is_named_for_any_model()
    {
        JsonElement forecast = JsonElement
            .Parse(Run("explain city.ttft counts.csv --for west --at 2024-02-05T07:00 --out why.html --json").Expect(0).Output)
            .GetProperty("forecast");

        Assert.Equal(("west", 8), (forecast.GetProperty("sensor").GetString(), forecast.GetProperty("step").GetInt32()));
        Assert.Equal(
            forecast.GetProperty("value").GetDouble(),
            forecast.GetProperty("parts").EnumerateArray().Sum(part => part.GetProperty("value").GetDouble()),
            1e-6
        );
    }

    [Theory]
    [InlineData("forecast counts.csv city.ttft --out x.csv", "The model comes first")]
    [InlineData("forecast groups.csv counts.csv --out x.csv", "is not a model file")]
    [InlineData("train counts.csv --horizn 24 --out x.ttft", "Did you mean --horizon?")]
    [InlineData("backtest counts.csv -horizon=24", "Did you mean --horizon?")]
    [InlineData("backtest counts.csv --horizon 1 --test-steps 9 --geh-threshold 7,5", "decimal point")]
    [InlineData("train counts.csv --horizon 1 --seed one --out x.ttft", "--seed takes a whole number")]
    [InlineData("train counts.csv --horizon 90min --out x.ttft", "--horizon: 90 min is not a whole number")]
    [InlineData("forecast city.ttft counts.csv --origin 2024-01-30T23:30 --out x.csv", "not the start of a step")]
    public void A_mistake_gets_its_cause_and_no_advice_to_delete(string command, string expected)
    {
        string error = Run(command).Expect(2).Error;

        Assert.Contains(expected, error);
        Assert.DoesNotMatch("delete|System\\.", error);
    }

    [Fact]
    public void A_model_file_that_cannot_be_opened_is_not_called_damaged()
    {
        using var held = new FileStream(_tool.Scratch["city.ttft"], FileMode.Open, FileAccess.ReadWrite, FileShare.None);

        Assert.Contains("cannot be read", Assert.Throws<BadInputException>(() => ModelFile.Load(held.Name)).Message);
    }

    private Command Run(string command) => _tool.Run(command.Split(' '));
}
