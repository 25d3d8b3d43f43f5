namespace TrafficTft.Tests;

public class SarimaTests
{
    private const int Ahead = 15;

    // p, d, q, P, D, Q, s, the share of gaps, and the coefficients that make the series.
    private static readonly (ArimaOrder Order, double Gaps, double[] Coefficients)[] Cases =
    [
        (new(2, 0, 1, 0, 0, 0, 1), 0, [0.7, -0.3, 0.5]),
        (new(1, 1, 1, 0, 0, 0, 1), 0.1, [0.5, -0.2]),
        (new(0, 1, 1, 0, 1, 1, 12), 0, [-0.4, -0.6]),
        (new(1, 0, 0, 1, 0, 1, 7), 0.05, [0.6, 0.7, -0.3]),
        (new(2, 1, 2, 1, 1, 1, 4), 0.04, [0.4, -0.3, 0.3, 0.2, 0.3, -0.7]),
        (new(0, 2, 2, 0, 0, 0, 1), 0.02, [-0.9, 0.2]),
        (new(1, 0, 1, 2, 1, 0, 6), 0.03, [0.8, -0.3, -0.5, -0.2]),
    ];

    public static TheoryData<int> Series => [.. Enumerable.Range(0, Cases.Length)];

    [Theory]
    [MemberData(nameof(Series))]
    public void The_likelihood_forecasts_fit_and_tests_match_statsmodels(int index)
    {
        (ArimaOrder order, double gaps, double[] coefficients) = Cases[index];
        var truth = new ArimaModel(order, coefficients);
        double[] values = Simulate(truth, 400, gaps, seed: index);
        double[] expected = Python.Numbers(
            "statsmodels",
            values,
            FormattableString.Invariant(
                $"""
                from statsmodels.tsa.statespace.sarimax import SARIMAX
                from statsmodels.tsa.stattools import adfuller, acf
                model = SARIMAX(y, order=({order.Ar}, {order.Differences}, {order.Ma}),
                    seasonal_order=({order.SeasonalAr}, {order.SeasonalDifferences}, {order.SeasonalMa}, {(
                    order.Season > 1 ? order.Season : 0
                )}))
                given = model.filter([{string.Join(',', coefficients.Select(Csv.Number))}, 1.3])
                ahead = given.get_forecast({Ahead})
                test = adfuller(y[~np.isnan(y)], autolag="AIC")
                result = [given.llf, model.fit(disp=0, maxiter=500).llf, *test[:3], *ahead.predicted_mean, *ahead.var_pred_mean, *acf(y, nlags=30, fft=False, missing="conservative")]
                """
            )
        );
        var data = new TrafficData(TimeAxis.Regular(Counts.Start, TimeSpan.FromHours(1), values.Length), ["y"], [values]);

        var filter = ArimaFilter.Over(truth, values);
        ArimaFit fit = new ArimaEstimation(values, 200, default).Exact(order);
        DickeyFuller test = data.DickeyFuller("y");

        Assert.Equal(expected[0], filter.LogLikelihood(1.3), 1e-4 * Math.Abs(expected[0]));
        double[] forecasts =
        [
            .. filter.Forecast(Ahead).Select(step => step.Mean),
            .. filter.Forecast(Ahead).Select(step => 1.3 * step.Variance),
        ];
        Assert.All(expected[5..].Zip(forecasts), pair => Assert.Equal(pair.First, pair.Second, 1e-4 * Math.Abs(pair.First)));
        Assert.True(fit.Converged && fit.LogLikelihood >= expected[1] - 0.5, $"{fit.LogLikelihood} against {expected[1]}");
        Assert.All(expected[2..5].Zip([test.Statistic, test.PValue, test.Lags]), pair =>
            Assert.Equal(pair.First, pair.Second, 1e-6)
        );
        Assert.All(expected[^31..].Zip(data.Autocorrelation("y", 30)), pair => Assert.Equal(pair.First, pair.Second, 1e-6));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_search_mostly_finds_the_order_that_made_the_series(bool grid)
    {
        Needs.Time();
        var truth = new ArimaModel(new(2, 1, 0, 0, 0, 1, 6), [0.5, -0.4, 0.6]);
        var options = new Sarima { Criterion = InformationCriterion.Bic, Grid = grid };
        ArimaOrder Found(double[] values) =>
            OrderSearch.Fit(options, season: 6, values, new ArimaEstimation(values, 200, default)).Model.Order;

        // By chance the criterion itself prefers another order now and then.
        Assert.InRange(Enumerable.Range(1, 5).Count(seed => Found(Simulate(truth, 1500, gaps: 0.01, seed)) == truth.Order), 3, 5);
    }

    [Fact]
    public void A_lasting_season_is_differenced_away()
    {
        double[] values = Counts.Hourly().Readings[0].ToArray();

        ArimaOrder found = OrderSearch
            .Fit((Sarima)new Sarima().Quick(), season: 24, values, new ArimaEstimation(values, 200, default))
            .Model.Order;

        Assert.Equal((0, 1), (found.Differences, found.SeasonalDifferences));
    }

    [Fact]
    public void Rolling_forecasts_equal_forecasts_from_each_origin_alone()
    {
        TrafficData data = Counts.Hourly().WithReadings((_, step, value) => step % 37 == 0 ? double.NaN : value);
        TrainedModel model = new Sarima
        {
            Ar = 1,
            Ma = 1,
            SeasonalAr = 0,
            SeasonalDifferences = 1,
            SeasonalMa = 1,
        }.Fit(data.Take(300), horizon: 4);

        Forecast rolling = model.Forecast(
            data,
            new ForecastOptions { Sensors = ["south"], Origins = [.. Enumerable.Range(360, 20)] }
        );

        Assert.Equal(
            Enumerable
                .Range(360, 20)
                .SelectMany(origin =>
                    model.Forecast(data.Take(origin + 1), new ForecastOptions { Sensors = ["south"] }).Quantiles()
                ),
            rolling.Quantiles()
        );
    }

    [Fact]
    public void A_fit_that_does_not_converge_says_so()
    {
        var model = new Sarima
        {
            Ar = 2,
            Ma = 2,
            SeasonalAr = 0,
            SeasonalMa = 0,
            Harmonics = 0,
            SeasonalDifferences = 0,
        };
        TrafficData city = new SimulatedCity { Sensors = 1, Steps = 600 }.Generate();

        Assert.Contains("did not converge for '0'", (model with { MaxIterations = 1 }).Fit(city, horizon: 1).Warnings[0]);
        Assert.Empty(model.Fit(city, horizon: 1).Warnings);
    }

    [Fact]
    public void At_96_steps_a_day_the_defaults_use_Fourier_terms_and_beat_the_baselines()
    {
        BacktestResult result = Backtest.Run(
            new SimulatedCity { Sensors = 3 }.Generate(),
            [new Sarima()],
            horizon: 4,
            testSteps: 480
        );

        Assert.Equal("sarima", result.Scores[0].Model);
    }

    private static double[] Simulate(ArimaModel model, int steps, double gaps, int seed)
    {
        ((double[] phi, double[] theta), double[] integration, var random) = (
            model.Expanded(),
            model.Order.Integration(),
            new SeededRandom(seed)
        );
        (List<double> shocks, List<double> changes, List<double> levels) = ([], [], []);
        static double Past(double[] weights, List<double> values) =>
            weights.Zip(values.AsEnumerable().Reverse(), (weight, value) => weight * value).Sum();
        for (int step = 0; step < steps; step++)
        {
            double shock = random.Normal();
            changes.Add(Past(phi, changes) + Past(theta, shocks) + shock);
            levels.Add(Past(integration, levels) + changes[^1]);
            shocks.Add(shock);
        }

        // statsmodels leaves the first steps out of its likelihood whether or not they were observed, so the gaps come later.
        return
        [
            .. levels.Select(
                (value, step) =>
                    step > 30 && (random.NextDouble() < gaps || (gaps > 0 && step is >= 200 and < 220)) ? double.NaN : value
            ),
        ];
    }
}
