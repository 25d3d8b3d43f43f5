namespace TrafficTft;

/// <summary>What one run of the training loop needs beside the model's options.</summary>
internal sealed record TrainingRun(
    string Label,
    ComputeDevice Device,
    IProgress<TrainingProgress>? Progress,
    CancellationToken Cancellation
)
{
    /// <summary>A stopper that outlives the run; by default each run has its own.</summary>
    public EarlyStopper? SharedStopper { get; init; }

    /// <summary>Whether to end with the last epoch's weights, as the thesis does, and not the best epoch's.</summary>
    public bool KeepsLastEpoch { get; init; }

    public Checkpoint? Checkpoint { get; init; }

    public static TrainingRun Of(FitJob job, NeuralForecaster options, string? codeKey) =>
        new(job.Label ?? options.Name, job.Options.Device, job.Progress, job.Cancellation)
        {
            Checkpoint = Checkpoint.For(job, options, codeKey),
        };
}
