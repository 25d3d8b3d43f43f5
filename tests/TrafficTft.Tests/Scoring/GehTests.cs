namespace TrafficTft.Tests;

public class GehTests
{
    public static TheoryData<string, Loss> NetworksAndLosses =>
        new()
        {
            { "tft", Loss.RelativeGeh },
            { "tft-thesis", Loss.Squared },
            { "stid", Loss.Mase },
            { "gru", Loss.GlobalGeh },
            { "mihdsan", Loss.Pinball },
            { "lstm", Loss.Absolute },
            { "autoformer", Loss.Pinball },
        };

    // A forecast of 130 for 100 is 1,560 for 1,200 an hour at 5 minutes, 520 for 400 at 15, and 130 for 100 at 60. The second forecast is 102.
    [Theory]
    [InlineData(5, 9.690874, 0.689382)]
    [InlineData(15, 5.595029, 0.398015)]
    [InlineData(60, 2.797514, 0.199007)]
    public void The_statistic_and_both_losses_match_values_worked_by_hand(int minutes, double far, double near)
    {
        double toHourly = Geh.ToHourly(Data(minutes, 100, 100))!.Value;

        Assert.Equal(far, Geh.Of(130 * toHourly, 100 * toHourly), 1e-6);
        Assert.Equal((far + near) / 2, LossOf([130, 102, 50], [100, 100, float.NaN], toHourly, threshold: 0).Value, 1e-5);
        Assert.Equal(far > 5 ? far : 0, LossOf([130, 102, 50], [100, 100, float.NaN], toHourly, threshold: 5).Value, 1e-5);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(5)]
    public void The_gradient_matches_finite_differences(double threshold)
    {
        (float[] forecast, float[] actual) = ([130, 102, 40, -20, 7], [100, 100, 75, 3, 0]);
        double Nudged(int index, float by) =>
            LossOf([.. forecast.Select((value, place) => place == index ? value + by : value)], actual, 12, threshold).Value;

        float[] gradient = LossOf(forecast, actual, 12, threshold).Gradient;

        Close.Within(
            2e-4,
            [.. forecast.Select((_, index) => (float)((Nudged(index, 0.05f) - Nudged(index, -0.05f)) / 0.1))],
            gradient,
            "gradient"
        );
        Assert.True(gradient[3] < 0);
    }

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(-5, 5, 0)]
    [InlineData(-5, 0, 5)]
    [InlineData(80, 80, 0)]
    [InlineData(81, 80, 5)]
    [InlineData(1e-9, 0, 0)]
    public void The_loss_and_its_gradient_stay_finite(float forecast, float actual, double threshold)
    {
        (double value, float[] gradient) = LossOf([forecast], [actual], 12, threshold);

        Assert.True(double.IsFinite(value) && value >= 0 && float.IsFinite(gradient[0]));
    }

    // Persistence misses by 30, -30, 0 and 90. Only the hit is under 5; of the moving sums, 330 for 330 is, and 330 for 390 (GEH 6.3) is not.
    [Fact]
    public void The_moving_15_minutes_sum_three_counts_and_multiply_by_four()
    {
        TrafficData data = Data(5, 100, 100, 100, 100, 100, 130, 100, 100, 190);
        Forecast Run(params int[] origins) =>
            new Persistence().Fit(data.Take(5), horizon: 1).Forecast(data, new ForecastOptions { Origins = origins });

        Assert.Equal(new GehScores(0.25, false, 0.5, false), Geh.Of(Run(4, 5, 6, 7)));
        Assert.Equal(
            new GehScores(0.75, true, 1, true),
            Geh.Of(Run(4, 5, 6, 7), new GehOptions { Threshold = 10, Acceptance = 0.7 })
        );
        Assert.Null(Geh.Of(Run(4, 6, 7)).IsAccepted15Min);
    }

    [Fact]
    public void The_edges_of_the_band_lie_on_the_threshold()
    {
        (double lower, double upper) = Geh.Band(2000, 5);

        Assert.Equal((5, 5), (Math.Round(Geh.Of(lower, 2000), 9), Math.Round(Geh.Of(upper, 2000), 9)));
    }

    [Fact]
    public void A_backtest_scores_counts_and_flows_and_says_why_not_for_speeds()
    {
        static BacktestResult Run(Quantity quantity) =>
            Backtest.Run(
                new SimulatedCity { Sensors = 2, Steps = 400 }
                    .Generate()
                    .WithReadings((_, _, value) => 2000 * value) with
                {
                    Quantity = quantity,
                },
                [],
                2,
                96
            );

        Assert.True(Run(Quantity.HourlyFlow).Scores[0].Geh!.Share > Run(Quantity.Count).Scores[0].Geh!.Share);
        Assert.Contains("over a moving 15 minutes", Run(Quantity.Count).GehVerdict());
        Assert.Null(Run(Quantity.Speed).Scores[0].Geh);
        Assert.Contains("measures speed", Run(Quantity.Speed).GehVerdict());
        Assert.Contains(
            "GEH does not apply",
            Assert
                .Throws<BadInputException>(() =>
                    new Gru { Loss = Loss.GlobalGeh }.Fit(Counts.Hourly() with { Quantity = Quantity.Occupancy }, 1)
                )
                .Message
        );
    }

    [Theory]
    [MemberData(nameof(NetworksAndLosses))]
    public void Any_network_learns_on_any_loss_and_gets_a_band(string name, Loss loss)
    {
        TrafficData data = Counts.Hourly();
        Forecaster model = (NeuralForecaster)Forecasters.Named(name) with
        {
            Loss = loss,
            LossThreshold = 1,
            LearningRate = 0.01,
            BatchSize = 16,
            MaxEpochs = 3,
            BatchesPerEpoch = 40,
        };

        Scoreboard scores = Backtest.Run(data, [model], horizon: 3, testSteps: 48).Scores;

        Assert.True(scores[name].Scores.Mae < 0.5 * scores["persistence"].Scores.Mae);
        Assert.InRange(scores[name].Scores.Coverage, 0.65, 0.97);
    }

    [Fact]
    public void A_scheduled_threshold_moves_from_its_first_value_to_its_last()
    {
        var objective = new Objective(
            new Lstm
            {
                Loss = Loss.RelativeGeh,
                FirstLossThreshold = 0,
                LossThreshold = 12,
            },
            Data(5, 100, 100),
            unit: 1
        );
        var batch = new WindowBatch
        {
            Actual = new([100, 100], 1, 2, 1),
            Centre = Block.Zeros(1, 2, 1),
            Spread = new([1, 1], 1, 2, 1),
        };
        double At(double progress) =>
            Math.Round(objective.On(batch, progress)(new Block([130, 102], 1, 2, 1), new float[2]).Mean, 3);

        Assert.Equal([5.190, 9.691, 0], new[] { At(0), At(0.5), At(1) });
    }

    [Theory]
    [InlineData(Loss.Squared, ((30 * 30) + (2 * 2)) / 2.0 / 25)]
    [InlineData(Loss.Absolute, (30 + 2) / 2.0 / 5)]
    [InlineData(Loss.Mase, (30 + 2) / 2.0 / 8)]
    public void The_plain_losses_match_values_worked_by_hand(Loss loss, double expected)
    {
        var batch = new WindowBatch();
        batch.Resize([new(0, 0), new(0, 1), new(0, 2)], horizon: 1);
        (batch.Actual, batch.Spread) = (new([100, 100, float.NaN], 1, 3, 1), new([1, 1, 1], 1, 3, 1));

        LossFunction function = new Objective(new Lstm { Loss = loss }, Data(5, 100, 110, 104), unit: 5).On(batch, progress: 1);

        Assert.Equal(expected, function(new Block([130, 98, 7], 1, 3, 1), new float[3]).Mean, 1e-5);
    }

    private static TrafficData Data(int minutes, params double[] counts) =>
        new(TimeAxis.Regular(Counts.Start, TimeSpan.FromMinutes(minutes), counts.Length), ["a"], [counts])
        {
            Quantity = Quantity.Count,
        };

    private static (double Value, float[] Gradient) LossOf(float[] forecast, float[] actual, double toHourly, double threshold)
    {
        var options = new Lstm { Loss = Loss.RelativeGeh, LossThreshold = threshold };
        var batch = new WindowBatch
        {
            Actual = new(actual, 1, actual.Length, 1),
            Centre = Block.Zeros(1, actual.Length, 1),
            Spread = Block.Of(1, actual.Length, 1, (_, _, _) => 1),
        };
        var slopes = new float[forecast.Length];
        LossFunction loss = new Objective(options, Data((int)(60 / toHourly), 100, 100), unit: 1).On(batch, progress: 1);
        LossSum sum = loss(new Block(forecast, 1, forecast.Length, 1), slopes);
        return (sum.Mean, [.. slopes.Select(slope => (float)(slope * sum.Share))]);
    }
}
