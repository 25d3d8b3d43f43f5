using static TorchSharp.torch;

namespace TrafficTft.Tests;

public class PaperNetworkTests
{
    private const int Sensors = 7;

    // Each count is worked from the network's description: 7 detectors at 5 minutes and one step ahead, or the report's series and 24 steps.
    public static TheoryData<string, int> Counted =>
        new()
        {
            { "lstm", LstmOf(Sensors, 64) + LstmOf(64, 64) + Dense(64, Sensors) },
            { "am-lstm", LstmOf(Sensors, 64) + (64 * 64) + 64 + Dense(64, Sensors) },
            { "cnn-lstm", Dense(2 * 2, 32) + LstmOf(Sensors, 64) + Dense((14 * 6 * 32) + 64, Sensors) },
            {
                "attn-conv-lstm",
                Dense(2, 32)
                    + LstmOf(6 * 32, 64)
                    + (((6 * 32) + 64) * 64)
                    + 64
                    + (4 * LstmOf(Sensors, 64))
                    + Dense(5 * 64, 64)
                    + Dense(64, Sensors)
            },
            {
                "mihdsan",
                Dense(2 * 2, 32)
                    + LstmOf(4 * 6 * 32, 64)
                    + (2 * LstmOf(3 * Sensors, 64))
                    + (2 * 64 * 32)
                    + 32
                    + Dense(32, 1)
                    + Dense(6 * 64, Sensors)
            },
            { "gru", (3 * 64 * (1 + 64 + 2)) + (3 * 64 * (64 + 64 + 2)) + Dense(64, 24) },
            { "bilstm", (2 * LstmOf(1, 64)) + (2 * LstmOf(128, 64)) + Dense(128, 24) },
            // The inputs are the target, 4 features, 6 cyclic and 8 calendar columns, 12 Fourier terms, 3 lags and 8 rolling statistics.
            {
                "transformer",
                Dense(42, 64)
                    + (168 * 64)
                    + (2 * ((4 * Dense(64, 64)) + Dense(64, 128) + Dense(128, 64) + (4 * 64)))
                    + Dense(64, 128)
                    + Dense(128, 64)
                    + Dense(64, 24)
            },
            {
                "lstm-attention",
                LstmOf(42, 128) + LstmOf(128, 64) + (64 * 64) + 64 + Dense(64, 128) + Dense(128, 64) + Dense(64, 24)
            },
            // Two embeddings with their norms, four correlation layers, three feed-forward networks, the trend's convolution and the output.
            {
                "autoformer",
                (2 * ((3 * 2 * 32) + (5 * 32) + (2 * 32))) + (4 * 4 * Dense(32, 32)) + (3 * 2 * 32 * 64) + (3 * 32) + Dense(32, 1)
            },
        };

    public static TheoryData<string> Joint => [.. Forecasters.All.OfType<JointForecaster>().Select(model => model.Name)];

    [Theory]
    [MemberData(nameof(Counted))]
    public void A_network_has_as_many_parameters_as_its_description_gives(string name, int parameters)
    {
        WeightLayout layout = Forecasters.Named(name) switch
        {
            JointForecaster joint => joint
                .ArchitectureFor(
                    new JointSpan(
                        15,
                        name == "mihdsan" ? [2016]
                            : name == "attn-conv-lstm" ? [2016, 288]
                            : [],
                        1,
                        1
                    ),
                    Sensors
                )
                .Layout(),
            WindowForecaster window => window
                .ArchitectureFor(
                    InputEncoding.Fit(window.Inputs, new SimulatedHourly { Steps = 400 }.Generate(), window.History, 24).Layout()
                )
                .Layout(),
            _ => throw new ArgumentException(name),
        };

        Assert.Equal(parameters, layout.Length);
    }

    [Fact]
    public void The_weekly_input_is_nine_steps_centred_on_the_time_a_week_before_the_target()
    {
        TrafficData ramp = Counts.Hourly().WithReadings((sensor, step, _) => step + (1000 * sensor));
        SensorRange[] unscaled = [.. ramp.Sensors.Select(sensor => new SensorRange(sensor, 0, 1, 0))];

        JointBatch batch = new JointWindows(
            ramp,
            new JointSpan(15, [168], FirstStep: 6, Steps: 1),
            unscaled,
            new StepRange(300, 1)
        ).Batch([300]);

        Assert.Equal(Enumerable.Range(286, 15), Enumerable.Range(0, 15).Select(step => (int)batch.Recent[0, step, 0]));
        Assert.Equal(
            Enumerable.Range(1306 - 168 - 4, 9),
            Enumerable.Range(0, 9).Select(step => (int)batch.Seasonal[0][0, step, 1])
        );
        Assert.Equal([306f, 1306, 2306], batch.Actual.Values.ToArray());
    }

    [Theory]
    [MemberData(nameof(Joint))]
    public void A_joint_network_learns_one_sensor_with_daily_steps(string name)
    {
        var data = new TrafficData(
            TimeAxis.Regular(Counts.Start, TimeSpan.FromDays(1), 300),
            ["only"],
            [
                [.. Enumerable.Range(0, 300).Select(day => day % 7 < 5 ? 1000.0 : 400)],
            ]
        );
        Forecaster model = (JointForecaster)Forecasters.Named(name) with
        {
            Units = 16,
            LearningRate = 0.01,
            MaxEpochs = 4,
            BatchesPerEpoch = 60,
        };

        Scoreboard scores = Backtest.Run(data, [model], horizon: 2, testSteps: 28).Scores;

        Assert.True(scores[name].Scores.Mae < 0.5 * scores["persistence"].Scores.Mae);
    }

    [Fact]
    public void A_gap_at_the_origin_is_filled_without_the_reading_after_it()
    {
        TrafficData gappy = Counts
            .Hourly()
            .WithReadings((_, step, value) => step is 350 or (> 342 and < 348) ? double.NaN : value);
        foreach (
            Forecaster model in new Forecaster[]
            {
                new Mihdsan { Daily = true },
                new Transformer { History = 24 },
                new Gru(),
            }
        )
        {
            TrainedModel trained = model.Quick().Fit(gappy.Take(330), horizon: 2);
            Assert.All(new[] { 345, 350 }, origin =>
                Assert.Equal(
                    trained.Forecast(gappy.Take(origin + 1)).Quantiles(),
                    trained.Forecast(gappy, new ForecastOptions { Origins = [origin] }).Quantiles()
                )
            );
        }
    }

    [Fact]
    public void With_a_network_for_each_step_each_learns_its_own_and_the_file_keeps_all()
    {
        using var scratch = new Scratch();
        (TrafficData data, var options) = (Counts.Hourly(), new FitOptions { HeldOutSteps = 40 });
        TrainedModel model = new Lstm
        {
            SeparateSteps = true,
            MaxEpochs = 3,
            BatchesPerEpoch = 50,
            Units = 16,
            LearningRate = 0.01,
        }.Fit(data, horizon: 3, options);
        model.Save(scratch["model.ttft"]);

        Forecast forecast = model.Forecast(data, new ForecastOptions { Origins = [.. Enumerable.Range(360, 30)] });

        Assert.StartsWith("3 networks of", model.Summary);
        Assert.All(Breakdown.Of(ScoreBy.Step, forecast).Rows, row => Assert.InRange(row.Scores.Mae, 1, 25));
        Assert.Equal(model.Forecast(data).Quantiles(), ModelFile.Load(scratch["model.ttft"]).Forecast(data).Quantiles());
    }

    [Fact]
    public void Too_little_history_for_the_weekly_input_gives_the_rows_present_and_needed() =>
        Assert.Matches(
            @"has 100 steps .* mihdsan needs 175 steps",
            Assert.Throws<BadInputException>(() => new Mihdsan().Fit(Counts.Hourly(100), horizon: 1)).Message
        );

    [Fact]
    public void A_joint_network_names_a_sensor_that_the_data_lacks()
    {
        TrafficData data = Counts.Hourly();

        Assert.Contains(
            "lacks 'south'",
            Assert.Single(new Lstm().Quick().Fit(data, horizon: 1).Forecast(data.Only("ring road", "north")).Warnings)
        );
    }

    [Fact]
    public void Correlation_by_FFT_equals_the_direct_sum_and_finds_a_planted_period()
    {
        Libtorch.Start();
        using var scope = NewDisposeScope();
        var random = new SeededRandom(1);
        Block Planted() =>
            Block.Of(2, 45, 3, (_, step, column) => Math.Sin(2 * Math.PI * (step + column) / 9) + (0.2 * random.Normal()));
        (Block query, Block key) = (Planted(), Planted());
        Block direct = Block.Of(1, 2, 45, (_, window, delay) =>
            (
                from step in Enumerable.Range(0, 45)
                from column in Enumerable.Range(0, 3)
                select (double)query[window, (step + delay) % 45, column] * key[window, step, column]
            ).Sum() / 3
        );

        float[] fast = AutoCorrelationLayer.Correlation(query.ToTensor(CPU), key.ToTensor(CPU)).ToArray();

        Close.Within(1e-4, direct.Values, fast, "correlation");
        Assert.Equal([0, 9, 18, 27, 36], Enumerable.Range(0, 45).OrderByDescending(delay => fast[delay]).Take(5).Order());
    }

    [Fact]
    public void A_correlation_layer_rolls_its_values_by_the_best_delay()
    {
        Libtorch.Start();
        using var scope = NewDisposeScope();
        var layout = new WeightLayout();
        var layer = new AutoCorrelationLayer(layout, "layer", size: 1, factor: 0.1);
        using var pass = new TorchPass(layout, CPU);
        pass.Load([1, 0, 1, 0, 1, 0, 1, 0]);

        // The query's peak lies two steps after the key's, so step t takes the value at t + 2.
        Tensor rolled = layer.Apply(
            pass,
            Tensors.From([0, 0, 0, 9, 0], CPU, 1, 5, 1),
            Tensors.From([1, 9, 2, 3, 4], CPU, 1, 5, 1)
        );

        Close.Within(1e-5, [2, 3, 4, 1, 9], rolled.ToArray(), "rolled");
    }

    [Fact]
    public void The_trend_is_a_moving_average_with_repeated_ends_and_the_parts_sum_to_the_input()
    {
        Libtorch.Start();
        using var scope = NewDisposeScope();

        (Tensor seasonal, Tensor trend) = new Decomposition(steps: 4, window: 3).Apply(Tensors.From([3, 6, 0, 9], CPU, 1, 4, 1));

        Close.Within(1e-6, [4, 3, 5, 6], trend.ToArray(), "trend");
        Close.Within(1e-6, [3, 6, 0, 9], seasonal.Plus(trend).ToArray(), "sum");
    }

    [Fact]
    public void An_Autoformer_forecast_does_not_depend_on_its_batch_and_is_the_sum_of_its_parts()
    {
        TrafficData data = Counts.Hourly();
        TrainedModel model = new Autoformer().Quick().Fit(data, horizon: 6);
        double[] From(params int[] origins) =>
            [
                .. model
                    .Forecast(data, new ForecastOptions { Origins = origins, Sensors = ["north"] })
                    .Points.Take(6)
                    .Select(point => point.Value),
            ];

        var parts = Reproductions.AutoformerAnatomy.Parts(model, data, "north", 300);

        Assert.All(From(300).Zip(From(300, 307, 311, 390)), pair => Assert.Equal(pair.First, pair.Second, 1e-3));
        Assert.All(From(300).Zip(parts.Rows.TakeLast(6)), pair => Assert.Equal(pair.First, (double)pair.Second[2], 1e-3));
    }

    [Theory]
    [InlineData("transformer", 8)]
    [InlineData("lstm-attention", 1)]
    public void Attention_is_given_by_head_and_lag_with_its_entropy(string name, int heads)
    {
        TrafficData data = Counts.Hourly();

        Explanation explanation = ((WindowForecaster)Forecasters.Named(name) with { History = 20 })
            .Quick()
            .Fit(data, horizon: 2)
            .Explain(data);

        Assert.Equal(heads, explanation.AttentionByHead.Count);
        Assert.All(explanation.AttentionByHead, byLag => Assert.Equal((20, 1), (byLag.Count, Math.Round(byLag.Sum(), 4))));
        Assert.All(explanation.EntropyByHead, entropy => Assert.InRange(entropy, 0.5, Math.Log(20)));
        Assert.Equal(explanation.EntropyByHead.Average(), explanation.EntropyByWindow.Average(), 1e-9);
        Assert.Equal(1, explanation.Importances.Sum(input => input.Weight), 1e-9);
    }

    private static int Dense(int inputs, int outputs) => (inputs * outputs) + outputs;

    // Four gates, each with PyTorch's two biases.
    private static int LstmOf(int inputs, int units) => 4 * units * (inputs + units + 2);
}
