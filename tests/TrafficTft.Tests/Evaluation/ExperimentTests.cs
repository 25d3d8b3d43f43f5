namespace TrafficTft.Tests;

public class ExperimentTests
{
    private static readonly TrafficData Data = Counts.Hourly();

    [Fact]
    public void Each_run_equals_a_backtest_with_its_seed_and_a_model_with_no_seed_runs_once()
    {
        ExperimentResult result = new Experiment(Data, horizon: 2, testSteps: 48) { Quick = true }
            .Add("mlp", new Stid())
            .Add(new Profile())
            .Run();

        double[] byBacktest =
        [
            .. Enumerable
                .Range(1, 3)
                .Select(seed => Backtest.Run(Data, [new Stid { Seed = seed }.Quick()], 2, 48).Scores["stid"].Scores.Mae),
        ];
        Assert.Equal(byBacktest, result["mlp"].Select(run => run.Scores.Mae));
        Assert.Equal(byBacktest.Order().ElementAt(1), result.Median("mlp"));
        Assert.Single(result["profile"]);
        Assert.Equal(byBacktest, result.BySeed.Select(one => one.Median("mlp")));
        Assert.All(result.BySeed, one => Assert.Equal(result["profile"], one["profile"]));
    }

    [Fact]
    public void Recursive_forecasts_go_on_from_the_models_own_and_read_nothing_after_the_origin()
    {
        TrainedModel model = new SeasonalNaive { Season = 5 }.Fit(Data, horizon: 2);

        Forecast forecast = model.ForecastRecursively(
            Data,
            horizon: 11,
            new ForecastOptions { Sensors = ["south"], Origins = [250, 399] }
        );

        Assert.Equal(
            from origin in new[] { 250, 399 }
            from step in Enumerable.Range(0, 11)
            select Data[1, origin - 4 + (step % 5)],
            forecast.Points.Select(point => point.Value)
        );
        Assert.Equal(Counts.Start.AddHours(410), forecast.Points.Last().Time);
    }

    [Fact]
    public void The_band_is_wider_where_held_out_errors_last_and_so_count_for_fewer()
    {
        // The same errors, in runs or shuffled, around a profile that is flat.
        double[] errors = [.. Enumerable.Range(0, 200).Select(step => Math.Sin(step * Math.PI / 50) + (step * 1e-4))];
        var random = new SeededRandom(1);
        double Coverage(double[] heldOut)
        {
            var data = new TrafficData(
                TimeAxis.Regular(Counts.Start, TimeSpan.FromHours(1), 536),
                ["a"],
                [
                    [.. Enumerable.Range(0, 336).Select(step => step / 24 % 3 - 1.0), .. heldOut],
                ]
            );
            var options = new FitOptions { HeldOutSteps = 200 };
            return new Profile().Fit(data, horizon: 1, options).Records["a"].Coverage;
        }

        Assert.InRange(Coverage([.. errors.OrderBy(_ => random.NextDouble())]), 0.8, 0.83);
        Assert.InRange(Coverage(errors), 0.86, 0.92);
    }
}
