using System.Runtime.CompilerServices;
using TorchSharp.Modules;
using static TorchSharp.torch;

namespace TrafficTft.Tests;

public class CustomNetworkTests
{
    private const int Horizon = 2;
    private static readonly TrafficData Data = Counts.Hourly();
    private static readonly Lazy<TrainedModel> Trained = new(() => new SampleNetwork.Sound().Fit(Data, Horizon));

    public CustomNetworkTests() => Needs.Libtorch();

    [Fact]
    public void A_module_learns_from_a_known_covariate_at_the_right_step_and_window()
    {
        // Road works at random steps halve the traffic, which no reading foretells.
        var random = new SeededRandom(3);
        double[] works = [.. Enumerable.Range(0, Data.Steps).Select(_ => random.NextDouble() < 0.3 ? 1.0 : 0)];
        TrafficData data = Data.WithReadings((_, step, _) => 200 - (100 * works[step]) + (step % 3)) with
        {
            Covariates = [Covariate.Numbers("works", CovariateRole.Known, works)],
        };
        var model = new Regression
        {
            MaxEpochs = 4,
            BatchesPerEpoch = 50,
            BatchSize = 16,
            LearningRate = 0.05,
            WeightDecay = 0,
        };

        BacktestResult result = Backtest.Run(data, [model], Horizon, testSteps: 48, new() { Fit = new() { KeepSuspect = true } });

        Assert.True(result.Scores["regression"].Scores.Mae < 0.4 * result.Scores["profile"].Scores.Mae);
    }

    [Fact]
    public async Task A_seed_gives_one_model_beside_other_fits()
    {
        Forecaster[] models =
        [
            new SampleNetwork.Sound(),
            new SampleNetwork.Sound { Seed = 2 },
            new Gru
            {
                Units = 4,
                MaxEpochs = 1,
                BatchesPerEpoch = 4,
            },
            new SampleNetwork.Sound(),
        ];
        float[] alone = WeightsOf(Trained.Value);

        TrainedModel[] fits = await Task.WhenAll(
            models.Select(model =>
                Task.Factory.StartNew(
                    () => model.Fit(Data, Horizon),
                    default,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default
                )
            )
        );

        Assert.Equal(alone, WeightsOf(fits[0]));
        Assert.Equal(alone, WeightsOf(fits[3]));
        Assert.NotEqual(alone, WeightsOf(fits[1]));
    }

    [Fact]
    public void Buffers_follow_training_and_frozen_parameters_stay()
    {
        var predictor = (WindowPredictor)Trained.Value.Network;
        float[] ValuesOf(string name) => predictor.Weights[predictor.Layout[$"module.{name}"]];
        int best = Trained.Value.Training!.Best!.Number;

        Assert.Equal([0.5f], ValuesOf("_frozen"));
        Assert.DoesNotContain(0f, ValuesOf("_norm.running_mean"));

        // Four batches in each epoch up to the best, and a fifth as many, rounded up, on the held-out period.
        Assert.Equal([5f * best], ValuesOf("_norm.num_batches_tracked"));
    }

    // With them off, libtorch takes an LSTM kernel that can give wrong values.
    [Fact]
    public void Gradients_are_on_in_every_pass_even_where_the_caller_has_them_off()
    {
        Libtorch.Start();
        using var untracked = no_grad();

        Assert.Null(Record.Exception(() => new NeedsGradients().Quick().Fit(Data, Horizon).Forecast(Data)));
        Assert.False(is_grad_enabled());
    }

    [Fact]
    public void A_built_in_recurrent_layer_draws_nothing_in_a_users_turn()
    {
        Libtorch.Start();
        var layer = new RecurrentLayer(new WeightLayout(), "layer", Cell.Gru, inputs: 1, units: 4);
        var builder = new Thread(() => layer.NewModule(CPU).Dispose());
        float[] undisturbed = GlobalGenerator.Seeded(1, () => rand(4).ToArray());

        float[] beside = GlobalGenerator.Seeded(1, () =>
        {
            builder.Start();
            builder.Join(300);
            return rand(4).ToArray();
        });
        builder.Join();

        Assert.Equal(undisturbed, beside);
    }

    [Fact]
    public void No_finalizer_runs_while_a_users_code_does()
    {
        Libtorch.Start();
        using var finalized = new ManualResetEventSlim();

        bool wasFinalizedInside = GlobalGenerator.Seeded(1, () =>
        {
            Finalizable.Abandon(finalized);
            GC.Collect();
            return finalized.Wait(300);
        });
        GC.WaitForPendingFinalizers();

        Assert.False(wasFinalizedInside);
        Assert.True(finalized.IsSet);
    }

    [Fact]
    public void A_new_sensor_is_forecast_as_the_mean_of_the_known_ones_in_its_place()
    {
        TrafficData Twins(string first, string second) =>
            new(Data.Times, [first, second], [Data.Readings[0], Data.Readings[0]]) { Quantity = Quantity.Count };
        var predictor = (WindowPredictor)new SampleNetwork.Sound().Fit(Twins("a", "b"), Horizon).Network;
        var request = new ForecastRequest(Twins("a", "b"), [0], [300]);
        WindowBatch batch = new WindowForecasts(predictor.Encoding, request).Batches(0, 1).Single();
        float[] WithSensorCode(int code)
        {
            batch.Static.Codes[0, 0, 0] = code;
            return predictor.Evaluate(batch).Values.ToArray();
        }

        Assert.NotEqual(WithSensorCode(0), WithSensorCode(1));
        Close.Within(
            1e-6,
            [.. WithSensorCode(0).Zip(WithSensorCode(1), (first, second) => (first + second) / 2)],
            WithSensorCode(2),
            "output"
        );
    }

    [Fact]
    public void A_checkpoint_resumes_the_same_code_and_no_other()
    {
        using var scratch = new Scratch();
        var options = new FitOptions { Checkpoint = scratch["fit"] };
        using var stop = new CancellationTokenSource();
        Assert.ThrowsAny<OperationCanceledException>(() =>
            new SampleNetwork.Sound().Fit(Data, Horizon, options, new Reports<TrainingProgress>(_ => stop.Cancel()), stop.Token)
        );
        var ofOther = new Reports<TrainingProgress>();
        var ofSame = new Reports<TrainingProgress>();

        new SampleNetwork.Rewired().Fit(Data, Horizon, options, ofOther);
        TrainedModel resumed = new SampleNetwork.Sound().Fit(Data, Horizon, options, ofSame);

        Assert.Equal([1, 2], ofOther.Select(report => report.Epoch.Number));
        Assert.Equal([2], ofSame.Select(report => report.Epoch.Number));
        Assert.Equal(WeightsOf(Trained.Value), WeightsOf(resumed));
    }

    [Fact]
    public void A_file_loads_only_into_the_module_that_was_trained()
    {
        using var scratch = new Scratch();
        Trained.Value.Save(scratch["own.ttft"]);
        TrainedModel LoadInto(SampleNetwork model)
        {
            Forecasters.Register(model);
            return ModelFile.Load(scratch["own.ttft"]);
        }

        Assert.Matches(
            @"'_lstm.weight_ih_l0' was \[64, \d+\] and is now \[80, \d+\]",
            Assert.Throws<BadInputException>(() => LoadInto(new SampleNetwork.Widened())).Message
        );
        Assert.Contains("other outputs", Assert.Throws<BadInputException>(() => LoadInto(new SampleNetwork.Rewired())).Message);
        Assert.Equal(Trained.Value.Forecast(Data).Quantiles(), LoadInto(new SampleNetwork.Sound()).Forecast(Data).Quantiles());
    }

    [Theory]
    [InlineData(Flaw.Unregistered, "The module of sample has not registered '_lstm'")]
    [InlineData(Flaw.LayersInList, "The module of sample has not registered '_listed'")]
    [InlineData(Flaw.WrongShape, "The forward pass of sample gave the shape [3, 6]")]
    [InlineData(Flaw.StepsFirst, "The module of sample mixes the windows")]
    [InlineData(Flaw.AlwaysDrops, "The module of sample gives other outputs each time")]
    [InlineData(Flaw.Detached, "The output of sample depends on none of its parameters")]
    [InlineData(Flaw.Disposed, "The forward pass of sample gave no tensor")]
    [InlineData(Flaw.WrongWidth, "The model sample threw ExternalException in its forward pass: mat1 and mat2")]
    public void A_flawed_module_is_refused_with_its_flaw(Flaw flaw, string message) =>
        Assert.StartsWith(
            message,
            Assert.Throws<BadInputException>(() => new SampleNetwork.Flawed(flaw).Fit(Data, Horizon)).Message
        );

    [Fact]
    public void A_forecast_that_is_not_a_number_is_refused()
    {
        var sound = (WindowPredictor)Trained.Value.Network;
        Predictor broken = sound.Options.PredictorOf(sound.Encoding, [.. sound.Weights.Select(_ => float.NaN)], null);

        Assert.StartsWith(
            "The module of sample gave a value that is not finite for 'south' from 2024-03-05T00:00:00",
            Assert.Throws<BadInputException>(() => broken.Predict(new ForecastRequest(Data, [1], [24]))).Message
        );
    }

    [Fact]
    public void A_module_that_is_built_only_once_is_refused() =>
        Assert.Contains("had returned before", Assert.Throws<BadInputException>(() => new Cached().Fit(Data, Horizon)).Message);

    private static float[] WeightsOf(TrainedModel model) => ((NetworkPredictor)model.Network).Weights;

    private record Regression : CustomNetwork
    {
        public override string Name => "regression";

        protected override nn.Module<NetworkBatch, Tensor> Build(NetworkShape shape)
        {
            Linear map = nn.Linear(shape.Future.Reals.Count, shape.Outputs);
            return new OneLayer(map, batch => map.call(batch.FutureReals));
        }
    }

    private sealed record Cached : Regression
    {
        private static nn.Module<NetworkBatch, Tensor>? s_module;

        protected override nn.Module<NetworkBatch, Tensor> Build(NetworkShape shape) => s_module ??= base.Build(shape);
    }

    private sealed record NeedsGradients : Regression
    {
        protected override nn.Module<NetworkBatch, Tensor> Build(NetworkShape shape)
        {
            nn.Module<NetworkBatch, Tensor> inner = base.Build(shape);
            return new OneLayer(inner, batch =>
                is_grad_enabled() ? inner.call(batch) : throw new InvalidOperationException("They are off.")
            );
        }
    }

    private sealed class OneLayer : nn.Module<NetworkBatch, Tensor>
    {
        private readonly Func<NetworkBatch, Tensor> _forward;

        public OneLayer(nn.Module layer, Func<NetworkBatch, Tensor> forward)
            : base("one-layer")
        {
            _forward = forward;
            register_module("layer", layer);
        }

        public override Tensor forward(NetworkBatch batch) => _forward(batch);
    }

    private sealed class Finalizable(ManualResetEventSlim finalized)
    {
        ~Finalizable() => finalized.Set();

        [MethodImpl(MethodImplOptions.NoInlining)]
        public static void Abandon(ManualResetEventSlim finalized) => _ = new Finalizable(finalized);
    }
}
