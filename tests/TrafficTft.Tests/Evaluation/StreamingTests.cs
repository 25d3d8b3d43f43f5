namespace TrafficTft.Tests;

/// <summary>A backtest that is cut into tiles and kept on disk, against forecasts that are made and scored whole.</summary>
public sealed class StreamingTests : IDisposable
{
    private const int Horizon = 4;
    private const int TestSteps = 150;
    private const int Steps = 1800;

    /// <summary>Five-minute counts. In the test period one sensor sticks, one overflows, one falls silent and one first reports.</summary>
    private static readonly TrafficData Data = Faulty();

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("profile", null)]
    [InlineData("stid", null)]
    [InlineData("lstm", null)]
    [InlineData("tft-thesis", null)]
    [InlineData("seasonal-naive", 70)]
    public void Tiles_on_disk_give_the_forecasts_scores_and_warnings_of_whole_forecasts(string name, int? refitEvery)
    {
        Forecaster model = Forecasters.Named(name).Quick();
        var options = new BacktestOptions { RefitEvery = refitEvery };
        BacktestResult result = Backtest.Run(Data, [model], Horizon, TestSteps, InSmallTiles(options));
        Forecast[] whole =
        [
            .. Backtest
                .Rounds(Data, Horizon, TestSteps, options)
                .Select(origins => model.Fit(Data.Take(origins[0] + 1), Horizon).Forecast(Data, new() { Origins = origins })),
        ];
        ForecastPoint[] expected = [.. whole.SelectMany(forecast => forecast.Points).OrderBy(point => point.SensorIndex)];
        Forecast streamed = result.Scores[name].Forecast;

        // A network computes in single precision, and its inputs' running sums start with the tile.
        SameScores.Within(1e-5, expected.SelectMany(point => Calibration.Levels.Select(point.Quantile)), streamed.Quantiles());
        Assert.Equal(
            whole.SelectMany(forecast => forecast.Diagnostics).SelectMany(diagnostic => diagnostic.Sensors).ToHashSet(),
            streamed.Diagnostics.SelectMany(diagnostic => diagnostic.Sensors).ToHashSet()
        );
        Assert.Equal(!model.IsAsPublished, streamed.Warnings.Any(warning => warning.Contains("suspect readings")));
        SameScores.Within(1e-12, SameScores.NumbersOf(Scores.Of(streamed)), SameScores.NumbersOf(result.Scores[name].Scores));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(5)]
    public void Tallies_that_are_joined_across_refits_match_those_of_the_joined_forecast(int refitEvery)
    {
        TrafficData data = Data.Only("0", "3");
        BacktestResult result = Backtest.Run(
            data,
            [],
            Horizon,
            testSteps: 16,
            new()
            {
                RefitEvery = refitEvery,
                Geh = new() { Threshold = 2 },
            }
        );
        Forecast[] forecasts = [.. result.Scores.Select(model => model.Forecast)];

        Assert.Equal(
            forecasts.Select(forecast => Geh.Of(forecast, new() { Threshold = 2 })),
            result.Scores.Select(model => model.Geh)
        );
        Assert.All(result.Scores, model => Assert.InRange(model.Geh!.Share15Min, 0.01, 0.99));
        foreach (ScoreBy by in Enum.GetValues<ScoreBy>())
        {
            IReadOnlyList<BreakdownRow> rows = Breakdown.Of(by, forecasts).Rows;
            Assert.Equal(rows.Select(row => row.Model + row.Group), result.By(by).Rows.Select(row => row.Model + row.Group));
            SameScores.Within(
                1e-12,
                rows.SelectMany(row => SameScores.NumbersOf(row.Scores)),
                result.By(by).Rows.SelectMany(row => SameScores.NumbersOf(row.Scores))
            );
        }

        SameScores.Within(
            1e-9,
            forecasts.Skip(1).Select(forecast => Comparison.Of(forecast, forecasts[0]).DieboldMariano),
            result.Comparisons.Select(comparison => comparison.DieboldMariano)
        );
    }

    [Theory]
    [InlineData("steps")]
    [InlineData("levels")]
    [InlineData("hours")]
    [InlineData("groups")]
    public void Neither_tiles_nor_workers_change_a_result_or_its_file(string kind)
    {
        var options = new BacktestOptions
        {
            RefitEvery = 100,
            Levels = kind == "levels" ? [0.05, 0.7] : null,
            Per = kind == "hours" ? Period.Hour : null,
            Groups =
                kind != "groups"
                    ? null
                    : new Dictionary<string, IReadOnlyList<string>>
                    {
                        ["most"] = [.. Data.Sensors.Take(9)],
                        ["two"] = ["1", "10"],
                    },
        };
        int horizon = kind == "hours" ? 15 : Horizon;
        BacktestResult whole = Backtest.Run(Data, [new Persistence()], horizon, TestSteps, options);
        BacktestResult tiled = Backtest.Run(
            Data,
            [new Persistence()],
            horizon,
            TestSteps,
            InSmallTiles(options) with
            {
                Workers = 1,
            }
        );
        whole.WriteCsv(_scratch["whole"]);
        tiled.WriteCsv(_scratch["tiled"]);

        SameScores.Within(1e-10, whole, tiled);
        Assert.Equal(whole.Warnings, tiled.Warnings);
        Assert.Equal(File.ReadAllText(_scratch["whole/forecasts.csv"]), File.ReadAllText(_scratch["tiled/forecasts.csv"]));

        // A baseline that was not asked for is not kept, and is fitted again for this.
        Assert.Equal(whole.Scores["profile"].Forecast.Quantiles(), tiled.Scores["profile"].Forecast.Quantiles());
    }

    [Fact]
    public void The_largest_tile_does_not_grow_with_the_test_period()
    {
        var tiling = new Tiling([.. Enumerable.Repeat(1, 1000)], MostWindows: 100_000);
        foreach (int origins in new[] { 1000, 13_000, 500_000 })
        {
            long[] windows =
            [
                .. tiling
                    .Of(new StepRange(0, origins), replays: 200, keepsSensorsTogether: false)
                    .Select(tile => (long)tile.Sensors.Count * tile.Origins.Count),
            ];

            Assert.Equal(1000L * origins, windows.Sum());
            Assert.InRange(windows.Max(), 50_000, 100_000);
        }
    }

    [Fact]
    public void More_forecasts_than_a_score_can_count_are_refused_before_any_fit()
    {
        TrafficData data = Counts.Hourly(steps: 100_000);

        Assert.Contains(
            "Give a stride",
            Assert.Throws<BadInputException>(() => Backtest.Run(data, [], horizon: 15_000, testSteps: 70_000)).Message
        );
    }

    [Theory]
    [InlineData(100_000_000, 30_000_000, 1)]
    [InlineData(4_000_000_000, 30_000_000, 2)]
    [InlineData(4_000_000_000, 100_000_000, 1)]
    [InlineData(4_000_000_000, 100_000, 15)]
    public void Fewer_fits_run_side_by_side_as_the_data_grows_and_memory_shrinks(long freeBytes, long readings, int jobs) =>
        Assert.Equal(jobs, LocalBacktest.JobsThatFit(freeBytes, readings));

    private BacktestOptions InSmallTiles(BacktestOptions options) =>
        options with
        {
            ValuesInTile = 1,
            ValuesInMemory = 0,
            Folder = _scratch.Folder,
        };

    private static TrafficData Faulty()
    {
        var random = new SeededRandom(1);
        double Reading(int sensor, int step) =>
            (sensor, Steps - step) switch
            {
                (1, <= 130 and > 20) => 77,
                (2, 90) => 65535,
                (4, <= 60) => double.NaN,
                (9, > 100) => double.NaN,
                _ => Math.Round(100 + (10 * sensor) + (60 * Math.Sin(step * Math.PI / 144)) + (8 * random.Normal())),
            };
        int[] sensors = [.. Enumerable.Range(0, 12)];
        return new(
            TimeAxis.Regular(Counts.Start, TimeSpan.FromMinutes(5), Steps),
            [.. sensors.Select(sensor => $"{sensor}")],
            [.. sensors.Select(sensor => new StepRange(0, Steps).Map(step => Reading(sensor, step)))]
        )
        {
            Quantity = Quantity.Count,
        };
    }
}
