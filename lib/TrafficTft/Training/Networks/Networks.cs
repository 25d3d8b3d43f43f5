using TorchSharp;

namespace TrafficTft;

/// <summary>An architecture that the training loop can take up.</summary>
internal interface ITrainable<in TBatch>
{
    WeightLayout Layout();

    /// <summary>The caller disposes of the network if it can be disposed of.</summary>
    INetwork<TBatch> Start(WeightLayout layout, float[] weights, double dropout, torch.Device device);
}

internal static class Networks
{
    /// <summary>Trains from fresh weights, unless others are given.</summary>
    public static (float[] Weights, TrainingHistory History) Train<TBatch>(
        ITrainable<TBatch> architecture,
        ITrainingSet<TBatch> set,
        NeuralForecaster options,
        TrainingRun run,
        float[]? start = null
    )
    {
        torch.Device device = Libtorch.Resolve(run.Device);
        using var scope = torch.NewDisposeScope();
        WeightLayout layout = architecture.Layout();
        INetwork<TBatch> network = architecture.Start(layout, start ?? layout.Initialise(options.Seed), options.Dropout, device);
        using var resources = network as IDisposable;
        TrainingHistory history = new Trainer<TBatch>(network, set, options, run).Train();
        return (network.Weights.ToArray(), history);
    }

    /// <summary>Trains for a job, going on from its model if it has one.</summary>
    /// <exception cref="TrainingDivergedException">No epoch had a finite loss.</exception>
    public static (float[] Weights, TrainingHistory History) Fit<TBatch>(
        ITrainable<TBatch> architecture,
        ITrainingSet<TBatch> set,
        NeuralForecaster options,
        FitJob job
    )
    {
        (float[] weights, TrainingHistory history) = Train(
            architecture,
            set,
            options.For(job),
            TrainingRun.Of(job, options),
            (job.Start as NetworkPredictor)?.Weights
        );
        return history.Best is null ? throw new TrainingDivergedException(options.Name) : (weights, history);
    }

    /// <summary>Goes on from trained weights for one epoch, with nothing to validate on.</summary>
    public static float[] Continue<TBatch>(
        ITrainable<TBatch> architecture,
        ITrainingSet<TBatch> set,
        NeuralForecaster options,
        FitJob job,
        float[] start
    )
    {
        torch.Device device = Libtorch.Resolve(job.Options.Device);
        using var scope = torch.NewDisposeScope();
        INetwork<TBatch> network = architecture.Start(architecture.Layout(), start, options.Dropout, device);
        using var resources = network as IDisposable;
        var run = new TrainingRun(options.Name, job.Options.Device, null, job.Cancellation);
        return new Trainer<TBatch>(network, set, options, run).Settle() ? network.Weights.ToArray() : start;
    }
}
