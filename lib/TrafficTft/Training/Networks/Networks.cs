namespace TrafficTft;

/// <summary>An architecture that the training loop can take up.</summary>
internal interface ITrainable<in TBatch>
{
    WeightLayout Layout();

    float[] InitialWeights(WeightLayout layout, int seed) => layout.Initialise(seed);

    INetwork<TBatch> Start(WeightLayout layout, double dropout, bool onGpu);

    /// <summary>For a network whose code can change under the same name: a key that changes with it, so that no stale checkpoint resumes.</summary>
    string? CodeKey() => null;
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
        WeightLayout layout = architecture.Layout();
        using INetwork<TBatch> network = architecture.Start(layout, options.Dropout, Gpu.IsUsed(run.Device));
        float[] weights = [.. start ?? architecture.InitialWeights(layout, options.Seed)];
        return (weights, new Trainer<TBatch>(network, weights, set, options, run).Train());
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
        foreach (Diagnostic warning in Gpu.Diagnostics(job.Options.Device))
        {
            job.Notices.Enqueue(warning);
        }

        (float[] weights, TrainingHistory history) = Train(
            architecture,
            set,
            options.For(job),
            TrainingRun.Of(job, options, job.Options.Checkpoint is null ? null : architecture.CodeKey()),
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
        using INetwork<TBatch> network = architecture.Start(
            architecture.Layout(),
            options.Dropout,
            Gpu.IsUsed(job.Options.Device)
        );
        float[] weights = [.. start];
        var run = new TrainingRun(options.Name, job.Options.Device, null, job.Cancellation);
        return new Trainer<TBatch>(network, weights, set, options, run).Settle() ? weights : start;
    }
}
