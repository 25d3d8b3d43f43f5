using System.Diagnostics;
using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>What one run of the training loop needs beside the model's options.</summary>
internal sealed record TrainingRun(string Label, ComputeDevice Device, IProgress<TrainingProgress>? Progress, CancellationToken Cancellation)
{
    /// <summary>A stopper that outlives the run; by default each run has its own.</summary>
    public EarlyStopper? SharedStopper { get; init; }

    /// <summary>Whether to end with the last epoch's weights, as the thesis does, and not the best epoch's.</summary>
    public bool KeepsLastEpoch { get; init; }

    public static TrainingRun Of(FitJob job, string label) => new(label, job.Options.Device, job.Progress, job.Cancellation);
}

/// <summary>The one training loop, for every network.</summary>
internal sealed class Trainer<TBatch>(INetwork<TBatch> network, ITrainingSet<TBatch> set, NeuralForecaster options, TrainingRun run)
{
    private readonly FlatAdam _adam = new(network.Weights, options.GradientClip);

    /// <summary>Trains the network in place. Divergence is an outcome, not an exception.</summary>
    public TrainingHistory Train()
    {
        long start = Stopwatch.GetTimestamp();
        var schedule = new PlateauSchedule(options.LearningRate);
        EarlyStopper stopper = run.SharedStopper ?? new EarlyStopper(options.Patience);
        using Tensor best = network.Weights.clone();
        double bestLoss = double.PositiveInfinity;
        var epochs = new List<Epoch>();
        TrainingOutcome? outcome = null;
        while (outcome is null)
        {
            Epoch epoch = RunEpoch(epochs.Count + 1, schedule.Rate);
            epochs.Add(epoch);
            if (epoch.ValidationLoss < bestLoss)
            {
                bestLoss = epoch.ValidationLoss;
                best.copy_(network.Weights);
            }

            schedule.Observe(epoch.ValidationLoss);
            outcome = !double.IsFinite(epoch.ValidationLoss) ? TrainingOutcome.Diverged
                : stopper.ShouldStop(epoch.ValidationLoss) ? TrainingOutcome.StoppedEarly
                : epoch.Number >= options.MaxEpochs ? TrainingOutcome.ReachedLimit
                : null;
            run.Progress?.Report(new TrainingProgress(run.Label, epoch, options.MaxEpochs, outcome is not null));
        }

        if (!run.KeepsLastEpoch)
        {
            network.Weights.copy_(best);
        }

        return new TrainingHistory(epochs, outcome.Value, Stopwatch.GetElapsedTime(start).TotalSeconds);
    }

    /// <summary>Draws a batch and learns from it. Returns its loss, or NaN if the gradient was not finite.</summary>
    public double Step(SeededRandom random, double rate)
    {
        using var scope = NewDisposeScope();
        TBatch batch = set.Draw(options.BatchSize, random);
        double loss = network.Backpropagate(batch, output => set.Loss(output, batch), random).item<float>();
        return double.IsFinite(loss) && _adam.Step(network.Gradient, rate) ? loss : double.NaN;
    }

    private Epoch RunEpoch(int number, double rate)
    {
        SeededRandom random = new SeededRandom(options.Seed).Fork(number);
        double total = 0;
        for (int batch = 0; batch < options.BatchesPerEpoch && !double.IsNaN(total); batch++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            total += Step(random, rate);
        }

        return new Epoch(number, total / options.BatchesPerEpoch, double.IsNaN(total) ? double.NaN : ValidationLoss(), rate);
    }

    private double ValidationLoss()
    {
        (double total, long count) = (0, 0);
        foreach ((TBatch batch, int values) in set.Validation())
        {
            run.Cancellation.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            total += (double)values * set.Loss(network.Evaluate(batch), batch).item<float>();
            count += values;
        }

        return total / count;
    }
}
