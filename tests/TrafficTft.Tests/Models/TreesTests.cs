namespace TrafficTft.Tests;

public class TreesTests
{
    [Fact]
    public void The_stored_trees_give_the_error_that_lightgbm_reports()
    {
        const int Rows = 2000;
        var random = new SeededRandom(1);
        float[] features = [.. Enumerable.Range(0, 3 * Rows).Select(_ => (float)random.Normal())];
        float[] labels = [.. features.Chunk(3).Select(row => (row[0] > 0 ? 3 * row[1] : -2) + (float)random.Normal())];
        using var booster = new LightGbm(
            "objective=regression metric=l1 is_provide_training_metric=true boost_from_average=false use_missing=false max_depth=4 num_threads=1 verbosity=-1",
            new TreeRows(features, labels, [.. labels.Select(_ => 1f)]),
            null
        );
        for (int round = 0; round < 30; round++)
        {
            booster.Grow();
        }

        float[] forecasts = booster.FirstTrees(30, depth: 4).Predict(features, width: 3);

        Assert.Equal(
            booster.Error(onValidation: false),
            forecasts.Zip(labels, (forecast, label) => Math.Abs(forecast - label)).Average(),
            1e-4
        );
        Assert.InRange(booster.Error(onValidation: false), 0.6, 1);
    }

    [Fact]
    public void It_learns_a_planted_driver()
    {
        var random = new SeededRandom(5);
        double[] events = [.. Enumerable.Range(0, 24 * 43).Select(_ => random.Next(5) == 0 ? 1.0 : 0)];
        TrafficData data = Commuters.Days(42).WithReadings((_, step, value) => value * (1 + (0.5 * events[step]))) with
        {
            Covariates = [Covariate.Numbers("event", CovariateRole.Known, events)],
        };

        BacktestResult result = Backtest.Run(data, [new Trees { Rounds = 80, Rows = 8000 }], horizon: 2, testSteps: 168);

        Assert.True(result.Scores["trees"].Scores.Mae < 0.65 * result.Scores["profile"].Scores.Mae);
    }
}
