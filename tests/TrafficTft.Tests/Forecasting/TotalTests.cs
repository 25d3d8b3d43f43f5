namespace TrafficTft.Tests;

public class TotalTests
{
    private static readonly TrafficData Data = Commuters.Days(36);
    private static readonly TrainedModel Model = new Profile().Fit(Data.Take(24 * 28), horizon: 30);
    private static readonly Dictionary<string, IReadOnlyList<string>> Cordon = new() { ["cordon"] = ["north", "west"] };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Bands_of_daily_totals_hold_where_errors_move_together(bool inGroups)
    {
        TrafficData data = Weather.Days(500, 4);
        var options = new BacktestOptions
        {
            Stride = 24,
            Per = Period.Day,
            Groups = inGroups ? new Dictionary<string, IReadOnlyList<string>> { ["all"] = data.Sensors } : null,
        };

        ModelResult result = Backtest.Run(data, [new Profile()], 24, 24 * 400, options).Scores["profile"];

        Assert.Equal(inGroups ? 400 : 1600, result.Scores.Count);
        Assert.InRange(result.Scores.Coverage, 0.74, 0.86);
    }

    [Fact]
    public void Totals_of_rare_counts_are_not_the_sum_of_their_medians()
    {
        TrafficData data = Weather.Rare(200, 10);
        TrainedModel model = new Profile().Fit(data.Take(24 * 100), 24);
        var options = new ForecastOptions { Origins = [.. Enumerable.Range(100, 100).Select(day => (24 * day) - 1)] };

        Assert.InRange(model.Forecast(data, options).Points.Sum(point => point.Value) / 1000, 0, 2);
        ForecastPoint[] totals = [.. model.Forecast(data, options with { Per = Period.Day }).Points];
        Assert.InRange(totals.Sum(point => point.Value) / totals.Sum(point => point.Actual), 0.97, 1.03);
    }

    [Fact]
    public void The_means_of_quiet_hours_are_not_raised_by_a_band_that_suits_busy_ones()
    {
        var random = new SeededRandom(1);
        TrafficData data = Weather.Days(100, 10).WithReadings((_, step, value) => step % 24 < 4 ? random.Next(5) : value);

        Forecast hours = Backtest
            .Run(data, [new Profile()], 24, 24 * 20, new() { Per = Period.Hour, Stride = 24 })
            .Scores["profile"]
            .Forecast;

        Assert.InRange(hours.Points.Where(point => point.Step <= 4).Average(point => point.Value), 1.9, 2.1);
    }

    [Fact]
    public void A_day_that_has_begun_includes_its_readings_and_one_that_ends_past_the_horizon_is_left_out()
    {
        TrafficData data = Data.Take((24 * 35) + 10);
        var options = new ForecastOptions { Groups = Cordon, Per = Period.Day };
        double means = Model
            .Forecast(data, new() { Details = true, Sensors = ["north", "west"] })
            .Points.Where(point => point.Step <= 14)
            .Sum(point => point.Mean);
        double soFar = Enumerable.Range(24 * 35, 10).Sum(step => data[0, step] + data[2, step]);

        Forecast forecast = Model.Forecast(data, options);

        ForecastPoint total = Assert.Single(forecast.Points);
        Assert.Equal(
            ("cordon", data.Times[data.Steps - 1], Commuters.Start.AddDays(35), double.NaN),
            (total.Sensor, total.Origin, total.Time, total.Actual)
        );
        Assert.Equal(soFar + means, total.Value, 1e-6);
        Assert.Contains(forecast.Warnings, warning => warning.Contains("its last day, which is left out"));
        Assert.Contains(forecast.Warnings, warning => warning.Contains("'south': in no group"));
    }

    [Fact]
    public void A_gap_in_a_day_that_has_begun_is_not_a_zero()
    {
        TrafficData data = Data.Take((24 * 35) + 10);
        var options = new ForecastOptions { Per = Period.Day, Sensors = ["north"] };

        Forecast forecast = Model.Forecast(data.Set(0, (24 * 35) + 6, (24 * 35) + 8, double.NaN), options);

        Assert.InRange(forecast.Points.Single().Value / Model.Forecast(data, options).Points.Single().Value, 0.98, 1.02);
        Assert.Contains(forecast.Warnings, warning => warning.Contains("usual values stand in"));
    }

    [Theory]
    [InlineData(Quantity.Count, 15, 2 * 96 * 50)]
    [InlineData(Quantity.HourlyFlow, 15, 2 * 24 * 50)]
    [InlineData(Quantity.Speed, 15, 50)]
    public void Counts_are_added_flows_become_counts_and_speeds_are_averaged(Quantity quantity, int minutes, double expected)
    {
        var times = TimeAxis.Regular(Commuters.Start, TimeSpan.FromMinutes(minutes), 96 * 12);
        double[] steady = new StepRange(0, times.Count).Map(_ => 50);
        var data = new TrafficData(times, ["north", "west"], [steady, steady]) { Quantity = quantity };
        TrainedModel model = new Persistence().Fit(data, 96, new() { KeepSuspect = true });

        ForecastPoint total = model
            .Forecast(
                data,
                new()
                {
                    Per = Period.Day,
                    Groups = Cordon,
                    Origins = [(96 * 11) - 1],
                }
            )
            .Points.Single();

        Assert.Equal(expected, total.Value, 1e-6);
        Assert.Equal(expected, total.Actual, 1e-6);
    }

    [Theory]
    [InlineData(Period.Day, 1, 25)]
    [InlineData(Period.Hour, 25, 1)]
    public void The_day_on_which_clocks_go_back_has_25_hours(Period per, int periods, double each)
    {
        var utc = TimeAxis.Regular(new DateTime(2024, 10, 6, 22, 0, 0), TimeSpan.FromHours(1), 24 * 20);
        TimeAxis berlin = new TimeAxis(utc.Over(new StepRange(0, utc.Count)), utc.Step)
        {
            Offsets = new TimeSpan[utc.Count],
        }.InZone(TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin"));
        var data = new TrafficData(berlin, ["a"], [new StepRange(0, utc.Count).Map(_ => 1)]) { Quantity = Quantity.Count };

        Forecast forecast = new Persistence().Fit(data, 25, new() { KeepSuspect = true }).Forecast(data, new() { Per = per });

        Assert.Equal(Enumerable.Repeat(each, periods), forecast.Points.Select(point => point.Value));
        Assert.Equal(new DateTime(2024, 10, 27), forecast.Points.First().Time);
    }

    [Fact]
    public void In_a_backtest_a_period_with_a_missing_reading_has_no_actual_and_origins_keep_their_own_periods()
    {
        TrafficData data = Data.Set(0, (24 * 33) + 5, (24 * 33) + 5, double.NaN);
        var options = new BacktestOptions
        {
            Per = Period.Day,
            Stride = 12,
            RefitEvery = 12,
        };

        BacktestResult result = Backtest.Run(data, [new Profile()], 36, 24 * 4, options);

        // From midnight one day ends within 36 hours, and from noon two do.
        ForecastPoint[] points = [.. result.Scores["profile"].Forecast.PointsOf("north")];
        Assert.Equal([32, 32, 33, 33, 33, 34, 34, 34, 35], points.Select(point => (point.Time - Commuters.Start).Days));
        Assert.Equal(
            points.Select(point => (point.Time - Commuters.Start).Days == 33),
            points.Select(point => double.IsNaN(point.Actual))
        );
        Assert.Equal(Enumerable.Range(24 * 35, 24).Sum(step => data[0, step]), points[^1].Actual);
        Assert.Contains(result.Warnings, warning => warning.Contains("origins lie within the day"));
        Assert.Equal(27 - 3, result.Scores["profile"].Scores.Count);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(Period.Day)]
    public void Nothing_past_the_origin_is_read_and_other_origins_make_no_difference(Period? per)
    {
        const int Origin = (24 * 33) + 7;
        var options = new ForecastOptions
        {
            Per = per,
            Levels = [0.02, 0.3, 0.95],
            Details = true,
        };
        static double[] Numbers(Forecast forecast) =>
            [
                .. forecast
                    .Points.Where(point => point.SourceStep == Origin)
                    .SelectMany(point => forecast.Levels.Select(point.Quantile).Concat([point.Mean, point.Usual])),
            ];

        Assert.Equal(
            Numbers(Model.Forecast(Data.Take(Origin + 1), options)),
            Numbers(Model.Forecast(Data, options with { Origins = [Origin - 30, Origin, Origin + 1, Origin + 40] }))
        );
    }

    [Fact]
    public void With_little_history_the_band_is_assumed_and_says_so()
    {
        Forecast forecast = Model.Forecast(Data.Skip(24 * 34), new() { Per = Period.Day });

        Assert.All(forecast.Points, point => Assert.True(point.Quantile(0.1) < point.Value && point.Value < point.Quantile(0.9)));
        Assert.Contains(forecast.Warnings, warning => warning.Contains("are rough"));
    }

    [Fact]
    public void What_cannot_be_totalled_is_refused()
    {
        string Refusal(TrainedModel model, ForecastOptions options) =>
            Assert.Throws<BadInputException>(() => model.Forecast(Data, options)).Message;

        Assert.Contains("No day ends", Refusal(new Profile().Fit(Data, 6), new() { Per = Period.Day }));
        Assert.Contains(
            "'east'",
            Refusal(Model, new() { Groups = new Dictionary<string, IReadOnlyList<string>> { ["g"] = ["north", "east"] } })
        );
        Assert.Contains("0.001 to 0.999", Refusal(Model, new() { Levels = [5, 95] }));
    }
}
