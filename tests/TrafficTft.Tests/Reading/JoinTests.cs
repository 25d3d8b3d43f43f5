namespace TrafficTft.Tests;

/// <summary>Covariates from a second file.</summary>
public sealed class JoinTests : ReadingTests
{
    private static readonly string TwoDays = $"time,a,b / {Lines(48, row => $"{Hour(row)},{Busy(row)},{Busy(row + 2)}")}";

    [Fact]
    public void Shorter_rows_are_averaged_and_known_ones_run_on_past_the_readings()
    {
        string weather = Write(
            "weather.csv",
            $"time,rain,sky,wind / {Lines(120, row => $"{Hour(row / 2.0)},{row},{(row % 2 == 0 ? "sun" : "fog")},3")}"
        );
        TrafficData data = Read(
            TwoDays,
            new()
            {
                Join = weather,
                Known = ["rain"],
                Observed = ["sky"],
            }
        );
        Covariate rain = data.Covariates.Single(column => column.Name == "rain");
        Covariate sky = data.Covariates.Single(column => column.Name == "sky");

        Assert.Equal((48, 0.5, 118.5, double.NaN), (data.Steps, rain[1, 0], rain[0, 59], rain[0, 60]));
        Assert.Equal(("fog", double.NaN), (sky.Categories![(int)sky[0, 47]], sky[0, 48]));
        Assert.Contains(data.Notes, note => note.EndsWith("Not used: 'wind'.", StringComparison.Ordinal));
    }

    [Fact]
    public void A_days_value_is_known_all_day_and_observed_only_once_the_day_is_over()
    {
        string daily = Write("daily.csv", "date,rain / 2024-03-04,7 / 2024-03-05,2");
        double[] Values(ReadOptions options) =>
            new StepRange(0, 48).Map(step => Read(TwoDays, options with { Join = daily }).Covariates[0][0, step]);

        Assert.Equal([.. Enumerable.Repeat(7.0, 24), .. Enumerable.Repeat(2.0, 24)], Values(new() { Known = ["rain"] }));
        Assert.Equal([.. Enumerable.Repeat(double.NaN, 23), .. Enumerable.Repeat(7.0, 24), 2], Values(new()));
    }

    [Fact]
    public void Rows_go_to_their_sensors_and_moments_to_the_readings_clock()
    {
        string works = Write(
            "works.csv",
            $"site,time,lanes shut,lanes / {Lines(96, row => $"{(row % 2 == 0 ? "b" : "a")},{Hour(row / 2)}Z,{row},{2 + (row % 2)}")}"
        );
        var options = new ReadOptions
        {
            Join = works,
            Known = ["lanes shut"],
            Static = ["lanes"],
        };
        TrafficData data = Read(TwoDays, options with { TimeZone = "Europe/Berlin" });

        Assert.Equal((3, 2), (data.Covariates[0][0, 9], data.Covariates[0][1, 9]));
        Assert.Equal((double.NaN, 1, 0), (data.Covariates[1][0, 0], data.Covariates[1][0, 1], data.Covariates[1][1, 1]));
        Assert.Contains("--time-zone", Refusal(TwoDays, options));
    }

    [Fact]
    public void Other_dates_several_stations_and_a_forgotten_file_are_refused()
    {
        Assert.Contains(
            "same dates",
            Refusal(TwoDays, new() { Join = Write("old.csv", "date,rain / 2020-03-04,7 / 2020-03-05,2") })
        );
        Assert.Contains(
            "one weather station",
            Refusal(
                TwoDays,
                new()
                {
                    Join = Write("two.csv", $"station,time,rain / {Lines(40, row => $"w{row % 2},{Hour(row / 2)},{row % 7}")}"),
                }
            )
        );
        Assert.Contains("--join", Refusal(TwoDays, new() { Known = ["rain"] }));
    }

    [Fact]
    public void A_model_finds_its_covariates_in_the_second_file_and_needs_no_blank_rows()
    {
        using var tool = new Tool();
        Counts.Hourly().WriteCsv(Scratch["counts.csv"]);
        string[] data =
        [
            Scratch["counts.csv"],
            "--join",
            Write("weather.csv", $"time,rain / {Lines(403, row => $"{Hour(row)},{row % 5}")}"),
        ];

        tool.Run(["train", .. data, "--known", "rain", "--model", "stid", "--quick", "--horizon", "3", "--out", "model.ttft"])
            .Expect(0);
        tool.Run(["forecast", "model.ttft", .. data, "--out", "next.csv"]).Expect(0);
        Assert.Contains($"north,{Hour(399)},{Hour(402)},3,", tool.Read("next.csv"));
    }
}
