using static TorchSharp.torch;

namespace TrafficTft.Tests;

/// <summary>The blocks that the paper lacks: the coarse decoder with its step head, and attention across sensors.</summary>
[Collection(Alone.Name)]
public sealed class TftBlockTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(4, new[] { 1, 1, 1, 1 })]
    [InlineData(12, new[] { 1, 1, 1, 1, 3, 5 })]
    [InlineData(480, new[] { 1, 2, 9, 29, 99, 340 })]
    public void The_decoders_stretches_grow_with_the_distance_and_cover_the_horizon(int horizon, int[] lengths) =>
        Assert.Equal(
            lengths,
            new DecoderPlan(horizon, 6).PositionOfStep.CountBy(position => position).Select(stretch => stretch.Value)
        );

    [Fact]
    public void Vector_code_gives_the_gradient_that_libtorch_does()
    {
        Libtorch.Start();
        using var scope = NewDisposeScope();
        var model = new Tft
        {
            HiddenSize = 8,
            ContinuousSize = 4,
            StepSize = 10,
            DecoderSteps = 3,
        };
        InputLayout inputs = InputEncoding.Fit(InputSet.Standard, Commuters.Days(28), history: 4, horizon: 9).Layout();
        TftArchitecture shape = model.ArchitectureFor(inputs);
        var layout = new WeightLayout(shape);
        var random = new SeededRandom(4);

        // Some weights start at zero, which would hide every gradient behind them.
        float[] weights = [.. layout.Initialise(1).Select(weight => weight + (float)(0.1 * random.Normal()))];
        WindowBatch batch = FastAgainstPlainTests.RandomBatch(inputs, random);
        float[] GradientOf(string backend) => Backends.GradientOfSquares(backend, shape, weights, batch);

        Assert.Equal(2, shape.Candidates);
        Close.Gradients(1e-4, layout, GradientOf(Backends.Torch), GradientOf(Backends.Vector));
    }

    [Fact]
    public void With_both_blocks_and_a_band_that_has_moved_it_still_exports()
    {
        TrafficData data = Commuters.Days(42).WithReadings((_, _, value) => value / 1000) with { Quantity = Quantity.Occupancy };
        TrainedModel model = new Tft().Quick().Fit(data.Take(24 * 28), horizon: 30);

        Assert.NotEmpty(model.Explain(data).ListensTo);
        OnnxExportTests.AssertMatchesRuntime(model, data, _scratch["model.onnx"], firstOrigin: 24 * 38);
    }

    [Fact]
    public void A_sensor_listens_to_the_one_that_leads_it()
    {
        var random = new SeededRandom(2);
        double[][] shocks =
        [
            .. Enumerable.Range(0, 4).Select(_ => Enumerable.Range(0, 700).Select(_ => random.Normal()).ToArray()),
        ];
        TrafficData data = Counts
            .Hourly(690, 1, "follower", "a", "leader", "b")
            .WithReadings((sensor, step, _) => 500 + (40 * (sensor == 0 ? shocks[2][step] : shocks[sensor][step + 1]))) with
        {
            Links = [new("a", "follower"), new("leader", "follower"), new("b", "follower")],
        };
        double ErrorOf(TrainedModel model) =>
            Scores
                .Of(
                    model.Forecast(data, new ForecastOptions { Sensors = ["follower"], Origins = [.. Enumerable.Range(600, 89)] })
                )
                .Mae;
        var small = new Tft
        {
            HiddenSize = 16,
            History = 2,
            MaxEpochs = 4,
            BatchesPerEpoch = 80,
            BatchSize = 64,
        };

        TrainedModel attending = small.Fit(data.Take(600), horizon: 1);
        Explanation explanation = attending.Explain(data);
        Interactive.Reports.WriteReport(explanation, _scratch["why.html"]);

        Assert.Equal("leader", explanation.ListensTo.First(weight => weight.Sensor == "follower").Other);
        Assert.Equal(1, explanation.ListensTo.Where(weight => weight.Sensor == "follower").Sum(weight => weight.Weight), 1e-4);
        Assert.Contains("leader (", File.ReadAllText(_scratch["why.html"]));
        Assert.True(ErrorOf(attending) < 0.7 * ErrorOf((small with { SensorAttention = false }).Fit(data.Take(600), horizon: 1)));
    }

    [Fact]
    public void Without_learning_from_the_held_out_steps_they_do_not_reach_the_forecast()
    {
        TrafficData data = Commuters.Days(35);
        TrafficData louder = data.WithReadings((_, step, value) => step >= 24 * 28 ? 1.2 * value : value);

        // Those steps may still choose the epoch and the blend, so there is one epoch and no blend.
        double[] Medians(TrafficData training, bool learns) =>
            [
                .. new Tft
                {
                    Blend = false,
                    MaxEpochs = 1,
                    BatchesPerEpoch = 8,
                }
                    .Fit(training, 2, new FitOptions { HeldOutSteps = 24 * 7, LearnsHeldOut = learns })
                    .Forecast(data)
                    .Points.Select(point => point.Value),
            ];

        Assert.Equal(Medians(data, learns: false), Medians(louder, learns: false));
        Assert.NotEqual(Medians(data, learns: true), Medians(louder, learns: true));
    }
}
