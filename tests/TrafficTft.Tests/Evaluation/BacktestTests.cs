namespace TrafficTft.Tests;

public class BacktestTests
{
    [Theory]
    [InlineData("uci-36", 6, 840, "persistence", 835, 0.0522)]
    [InlineData("uci-36", 6, 840, "seasonal-naive", 835, 0.0432)]
    [InlineData("uci-36", 6, 840, "profile", 835, 0.0364)]
    [InlineData("uci-36", 24, 840, "persistence", 817, 0.1298)]
    public void Baselines_on_real_data_match_independent_figures(
        string set,
        int horizon,
        int testSteps,
        string model,
        int origins,
        double mae
    )
    {
        // The independent figures were worked out with no calendar.
        BacktestResult result = Backtest.Run(
            Datasets.Load(set, Needs.RealData(), null, default) with
            {
                Holidays = null,
            },
            [Forecasters.Named(model)],
            horizon,
            testSteps
        );

        Assert.Equal((origins, mae), (result.Origins.Count, Math.Round(result.Scores[model].Scores.Mae, 4)));
        Assert.InRange(result.Scores["persistence"].Scores.Coverage, 0.7, 0.9);
    }

    [Fact]
    public void Relative_scores_match_values_worked_by_hand_with_zeros_among_them()
    {
        // Before the first origin the changes are 2 and 4. Persistence then forecasts 6, 0, 0 for 0, 0, 5.
        double[] readings = [0, 2, 6, 0, 0, 5];
        TrafficData data = Counts.Hourly(steps: 6, sensors: "a").WithReadings((_, step, _) => readings[step]);
        var request = ForecastRequest.AllSensors(data, [2, 3, 4]);

        Scores scores = Scores.Of(
            new Forecast("persistence", request, 1, [0.5], new Persistence.LastReading(1).Predict(request))
        );

        Assert.Equal(100, scores.Mape, 1e-9);
        Assert.Equal(400.0 / 3, scores.Smape, 1e-9);
        Assert.Equal(11.0 / 9, scores.Mase, 1e-9);
        Assert.Equal(1 - (61 / (50.0 / 3)), scores.R2, 1e-9);
    }

    [Fact]
    public void A_stride_thins_the_origins_and_refits_learn_from_the_test_period_so_far()
    {
        TrafficData shifted = Counts.Hourly(steps: 400).WithReadings((_, step, value) => step >= 100 ? value + 500 : value);
        BacktestResult Run(int? refitEvery) =>
            Backtest.Run(
                shifted,
                [new Profile()],
                horizon: 2,
                testSteps: 300,
                new BacktestOptions { Stride = 7, RefitEvery = refitEvery }
            );

        (BacktestResult once, BacktestResult refitted) = (Run(null), Run(24));

        Assert.Equal(Enumerable.Range(0, 43).Select(index => 99 + (7 * index)), refitted.Origins);
        Assert.Equal(once.Scores["persistence"].Scores.Mae, refitted.Scores["persistence"].Scores.Mae);
        Assert.Equal(
            once.Scores["profile"].Forecast.Points.Take(8).Select(point => point.Value),
            refitted.Scores["profile"].Forecast.Points.Take(8).Select(point => point.Value)
        );
        Assert.True(refitted.Scores["profile"].Scores.Mae < 0.7 * once.Scores["profile"].Scores.Mae);
    }

    [Fact]
    public void A_baseline_that_cannot_be_fitted_is_left_out_with_a_warning_unless_it_was_asked_for()
    {
        TrafficData brief = Counts.Hourly(steps: 20);

        Assert.Contains(Backtest.Run(brief, [new Persistence()], 1, testSteps: 5).Warnings, warning =>
            warning.Contains("seasonal-naive is left out")
        );
        Assert.Throws<BadInputException>(() => Backtest.Run(brief, [new SeasonalNaive()], 1, testSteps: 5));
    }

    [Fact]
    public void Both_tests_of_significance_match_scipy_and_statsmodels()
    {
        string python = Needs.Python("statsmodels");
        var random = new SeededRandom(1);
        double[] noise = [.. Enumerable.Range(0, 84).Select(_ => random.Normal())];
        double[] differences = [.. Enumerable.Range(0, 80).Select(origin => 0.6 + noise.Skip(origin).Take(4).Sum())];
        const string Script = """
            import sys, numpy as np, statsmodels.api as sm
            from scipy import stats
            d = np.array(sys.argv[1:], float); n, h = len(d), 4
            fit = sm.OLS(d, np.ones(n)).fit(cov_type="HAC", cov_kwds=dict(maxlags=h - 1, kernel="uniform", use_correction=False))
            dm = fit.tvalues[0] * np.sqrt((n + 1 - 2 * h + h * (h - 1) / n) / n)
            print(*stats.ttest_1samp(d, 0), dm, 2 * stats.t.sf(abs(dm), n - 1))
            """;
        double[] expected =
        [
            .. Command
                .Run(python, ["-c", Script, .. differences.Select(Csv.Number)])
                .Expect(0)
                .Output.Trim()
                .Split(' ')
                .Select(text => NumberReader.Peek(text)),
        ];

        Comparison comparison = Comparison.Of("a", "b", differences, overlap: 4);

        Assert.All(expected.Zip([comparison.T, comparison.TTestP, comparison.DieboldMariano, comparison.DieboldMarianoP]), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-9)
        );
        Assert.True(comparison.DieboldMarianoP > comparison.TTestP);
    }
}
