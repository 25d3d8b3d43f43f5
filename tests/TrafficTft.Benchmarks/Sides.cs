using TorchSharp.Modules;
using TrafficTft.Plain;
using static TorchSharp.torch;

namespace TrafficTft.Benchmarks;

/// <summary>One way to run the TFT. All build their batches, and scale before and after the network, with the same code.</summary>
internal interface ISide
{
    void TrainStep();

    double[] Forecast(ForecastRequest request);
}

/// <summary>The baseline: a module for each variable, with TorchSharp's Adam and clipping.</summary>
internal sealed class PlainSide : ISide
{
    /// <summary>Its fastest batch size in bulk, of 32, 64, 128 and 280.</summary>
    private const int BulkBatchSize = 280;
    private readonly Workload _work;
    private readonly PlainTft _network;
    private readonly Adam _adam;
    private readonly SeededRandom _random = new(1);

    public PlainSide(Workload work)
    {
        (_work, _network) = (work, new PlainTft(work.Architecture));
        _adam = optim.Adam(_network.Modules.Parameters.Values, Tft.Thesis.LearningRate);
    }

    public void TrainStep()
    {
        using var scope = NewDisposeScope();
        _network.Modules.IsTraining = true;
        WindowBatch batch = _work.TrainingSet.Draw(Tft.Thesis.BatchSize, shards: 1, _random)[0]();
        _adam.zero_grad();
        TorchLoss.Backward(_network.Forward(batch).Quantiles, _work.TrainingSet.LossOn(batch));
        nn.utils.clip_grad_norm_(_network.Modules.Parameters.Values, Tft.Thesis.GradientClip);
        _adam.step();
    }

    public double[] Forecast(ForecastRequest request)
    {
        _network.Modules.IsTraining = false;
        return LibtorchSide.Forecast(_work, request, BulkBatchSize, batch => _network.Forward(batch).Quantiles);
    }
}

/// <summary>The product on a CPU.</summary>
internal sealed class VectorSide(Workload work) : ISide
{
    private readonly Trainer<WindowBatch> _trainer = work.TrainerOf(work.NewNetwork());
    private readonly TftPredictor _predictor = new(
        Tft.Thesis,
        work.Data.Encoding,
        work.Layout.Initialise(seed: 1),
        training: null
    );
    private readonly SeededRandom _random = new(1);

    public void TrainStep()
    {
        if (double.IsNaN(_trainer.Step(_random, Tft.Thesis.LearningRate)))
        {
            throw new InvalidOperationException("Training diverged, so its steps no longer do the whole work.");
        }
    }

    public double[] Forecast(ForecastRequest request) => _predictor.Predict(request, threads: 1);
}

/// <summary>The product's stacked pass on libtorch, as a GPU would run it, but here on the CPU.</summary>
internal sealed class LibtorchSide : ISide
{
    private readonly Workload _work;
    private readonly Trainer<WindowBatch> _trainer;
    private readonly TorchOperations _operations;
    private readonly IForwardPass<Tensor> _pass;
    private readonly SeededRandom _random = new(1);

    public LibtorchSide(Workload work)
    {
        float[] weights = work.Layout.Initialise(seed: 1);
        _work = work;
        _trainer = work.TrainerOf(new TorchNetwork(work.Architecture, work.Layout, Tft.Thesis.Dropout, CPU));
        _operations = new TorchOperations(CPU, spec => Tensors.From(weights.AsSpan(work.Layout[spec.Name]), CPU, spec.Length));
        _pass = work.Architecture.Build(_operations);
    }

    public static double[] Forecast(Workload work, ForecastRequest request, int batchSize, Func<WindowBatch, Tensor> network) =>
        new WindowForecasts(work.Data.Encoding, request).Predict(work.Architecture.Outputs, batchSize, threads: 1, batch =>
        {
            using var scope = NewDisposeScope();
            using var noGradient = no_grad();
            return new Block(network(batch).ToArray(), work.Architecture.Inputs.Horizon, batch.Count, work.Architecture.Outputs);
        });

    public void TrainStep() => _trainer.Step(_random, Tft.Thesis.LearningRate);

    public double[] Forecast(ForecastRequest request) =>
        Forecast(_work, request, batchSize: 16, batch => _pass.Forward(_operations, new(_operations, batch)));
}
