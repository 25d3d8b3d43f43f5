namespace TrafficTft.Tests;

/// <summary>Chances of crossing a threshold, and their scores.</summary>
public sealed class ChanceTests
{
    /// <summary>Speeds of 50 with noise of 2, which fall to 25 on three in ten mornings at 08:00.</summary>
    private static readonly TrafficData Speeds = WithJams();

    [Fact]
    public void A_chance_at_a_quantile_is_its_level_and_the_two_sides_add_up()
    {
        TrainedModel model = new Profile().Fit(Speeds, horizon: 3);
        ForecastPoint At(ForecastOptions options) => model.Forecast(Speeds, options).Points.First();
        ForecastPoint plain = At(new() { Levels = [0.05, 0.5, 0.9] });

        Assert.All([0.05, 0.5, 0.9], level => Assert.Equal(level, At(new() { Below = new(plain.Quantile(level)) }).Chance, 1e-3));
        Assert.Equal(1, At(new() { Below = new(49) }).Chance + At(new() { Above = new(49) }).Chance, 1e-9);
        Assert.Equal((0, double.NaN), (At(new() { Below = new(0) }).Chance, plain.Chance));
    }

    [Theory]
    [InlineData(4, true, 0.25)]
    [InlineData(4.7, true, 0.25)]
    [InlineData(4, false, 0.65)]
    public void A_whole_number_equal_to_the_threshold_has_not_crossed_it(double threshold, bool isAbove, double expected)
    {
        // Uniform from -3 to 7, so each whole number has a tenth.
        double[] quantiles = Array.ConvertAll(Chances.Levels, level => (10 * level) - 3);
        Assert.Equal(expected, Chances.Beyond(quantiles, threshold, isAbove, isWhole: true), 1e-9);
    }

    [Fact]
    public void A_share_is_of_the_free_flow_speed_or_the_usual_peak_and_reads_nothing_later()
    {
        TrafficData counts = Counts
            .Hourly(600, 1, "a")
            .WithReadings(
                (_, step, _) =>
                    step > 500 ? 9000
                    : step % 24 == 8 ? 200 + (step / 24 % 3)
                    : 10
            );
        var share = new ForecastOptions { Below = new(0.5, IsShare: true) };

        Assert.Equal(100.5, Thresholds.Of(counts, share)!.At(0, 500));
        Assert.Equal(0.5 * (50 + (2 * 1.036)), Thresholds.Of(Speeds, share)!.At(0, Speeds.Steps - 1), 0.15);
    }

    [Fact]
    public void A_backtest_scores_its_chances_as_the_file_of_forecasts_does()
    {
        using var scratch = new Scratch();
        BacktestResult result = Backtest.Run(
            Speeds,
            [new Profile()],
            horizon: 1,
            testSteps: 300,
            new() { Below = new(48), RefitEvery = 150 }
        );
        ForecastPoint[] points = [.. result.Scores["profile"].Forecast.Points];
        result.WriteCsv(scratch.Folder);

        Assert.Equal(
            points.Average(point => Math.Pow(point.Chance - (point.Actual < 48 ? 1 : 0), 2)),
            result.Scores["profile"].Brier,
            1e-12
        );
        Assert.InRange(points.Average(point => point.Chance) / points.Average(point => point.Actual < 48 ? 1.0 : 0), 0.7, 1.4);
        Assert.EndsWith(",chance,actual", File.ReadLines(scratch["forecasts.csv"]).First());
        Assert.Contains(
            $"profile,0,0.2,{points.Count(point => point.Chance < 0.2)},",
            File.ReadAllText(scratch["calibration.csv"])
        );
    }

    [Fact]
    public void Both_sides_at_once_and_totals_are_refused()
    {
        TrainedModel model = new Profile().Fit(Speeds, horizon: 24);
        Assert.Throws<BadInputException>(() => model.Forecast(Speeds, new() { Above = new(1), Below = new(2) }));
        Assert.Throws<BadInputException>(() => model.Forecast(Speeds, new() { Above = new(1), Per = Period.Day }));
    }

    private static TrafficData WithJams()
    {
        var random = new SeededRandom(1);
        return Counts
            .Hourly(24 * 70, 1, "a", "b")
            .WithReadings((_, step, _) => (step % 24 == 8 && random.Next(10) < 3 ? 25 : 50) + (2 * random.Normal())) with
        {
            Quantity = Quantity.Speed,
        };
    }
}
