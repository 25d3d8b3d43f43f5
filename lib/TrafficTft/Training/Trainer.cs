using System.Diagnostics;
using static TorchSharp.torch;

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

    public static TrainingRun Of(FitJob job, NeuralForecaster options) =>
        new(job.Label ?? options.Name, job.Options.Device, job.Progress, job.Cancellation)
        {
            Checkpoint = Checkpoint.For(job, options),
        };
}

/// <summary>The one training loop, for every network.</summary>
internal sealed class Trainer<TBatch>(
    INetwork<TBatch> network,
    ITrainingSet<TBatch> set,
    NeuralForecaster options,
    TrainingRun run
)
{
    private readonly FlatAdam _adam = new(network.Weights, options.GradientClip, options.WeightDecay ?? 0);

    /// <summary>The running mean of the weights, or the weights themselves if none is kept.</summary>
    private readonly Tensor _averaged = options.AveragedBatches > 1 ? network.Weights.clone() : network.Weights;

    /// <summary>Trains the network in place. Divergence is an outcome, not an exception.</summary>
    public TrainingHistory Train()
    {
        long start = Stopwatch.GetTimestamp();
        var schedule = new PlateauSchedule(options.LearningRate, options.RatePatience);
        EarlyStopper stopper = run.SharedStopper ?? new EarlyStopper(options.Patience);
        using Tensor best = network.Weights.clone();
        var tensors = new Dictionary<string, Tensor>
        {
            ["weights"] = network.Weights,
            ["averaged"] = _averaged,
            ["best"] = best,
            ["adam_mean"] = _adam.Moments.Mean,
            ["adam_square"] = _adam.Moments.Square,
        };
        TrainingState earlier = run.Checkpoint?.Resume(tensors) ?? new TrainingState([], 0, 0);
        double Seconds() => earlier.Seconds + Stopwatch.GetElapsedTime(start).TotalSeconds;
        (_adam.Steps, var epochs) = (earlier.AdamSteps, new List<Epoch>());
        TrainingOutcome? outcome = null;
        while (outcome is null)
        {
            // Epochs from a checkpoint pass through the schedule and the stopper again, which restores both.
            bool isNew = epochs.Count >= earlier.Epochs.Count;
            Epoch epoch = isNew
                ? RunEpoch(epochs.Count + 1, options.DecaysRate ? CosineRate(epochs.Count) : schedule.Rate)
                : earlier.Epochs[epochs.Count];
            if (
                isNew
                && epoch.ValidationLoss
                    < epochs.Select(other => other.ValidationLoss).DefaultIfEmpty(double.PositiveInfinity).Min()
            )
            {
                best.copy_(_averaged);
            }

            epochs.Add(epoch);
            schedule.Observe(epoch.ValidationLoss);
            outcome =
                !double.IsFinite(epoch.ValidationLoss) ? TrainingOutcome.Diverged
                : stopper.ShouldStop(epoch.ValidationLoss) ? TrainingOutcome.StoppedEarly
                : epoch.Number >= options.MaxEpochs ? TrainingOutcome.ReachedLimit
                : null;
            if (isNew)
            {
                run.Checkpoint?.Save(new TrainingState(epochs, _adam.Steps, Seconds()), tensors);
                run.Progress?.Report(new TrainingProgress(run.Label, epoch, options.MaxEpochs, outcome is not null));
            }
        }

        if (!run.KeepsLastEpoch)
        {
            network.Weights.copy_(best);
        }

        return new TrainingHistory(epochs, outcome.Value, Seconds());
    }

    /// <summary>One epoch in which the rate falls to zero. Returns false if it diverged.</summary>
    public bool Settle()
    {
        SeededRandom random = new SeededRandom(options.Seed).Fork(-1);
        for (int batch = 0; batch < options.BatchesPerEpoch; batch++)
        {
            run.Cancellation.ThrowIfCancellationRequested();

            // Adam's first steps are as large as the rate in every direction, so the rate rises before it falls.
            double share = (batch + 0.5) / options.BatchesPerEpoch;
            if (double.IsNaN(Step(random, options.LearningRate * Math.Min(10 * share, 1 - share))))
            {
                return false;
            }
        }

        network.Weights.copy_(_averaged);
        return true;
    }

    /// <summary>Draws a batch and learns from it. Returns its loss, or NaN if the gradient was not finite.</summary>
    public double Step(SeededRandom random, double rate, double progress = 1)
    {
        using var scope = NewDisposeScope();
        TBatch batch = set.Draw(options.BatchSize, random);
        double loss = network.Backpropagate(batch, output => set.Loss(output, batch, progress), random).item<float>();
        if (!double.IsFinite(loss) || !_adam.Step(network.Gradient, rate))
        {
            return double.NaN;
        }

        if (options.AveragedBatches > 1)
        {
            // The mean is shorter at first, so that it forgets the initial weights.
            double share = 1 / Math.Min(options.AveragedBatches, 1 + (_adam.Steps / 4.0));
            Arithmetic.With(1 - share, _averaged.mul_);
            Arithmetic.With(share, part => _averaged.add_(network.Weights, part));
        }

        return loss;
    }

    private double CosineRate(int epochsDone) =>
        options.LearningRate * (1 + Math.Cos(Math.PI * epochsDone / options.MaxEpochs)) / 2;

    private Epoch RunEpoch(int number, double rate)
    {
        SeededRandom random = new SeededRandom(options.Seed).Fork(number);
        double total = 0;
        for (int batch = 0; batch < options.BatchesPerEpoch && !double.IsNaN(total); batch++)
        {
            run.Cancellation.ThrowIfCancellationRequested();
            total += Step(random, rate, (number - 1.0) / Math.Max(1, options.MaxEpochs - 1));
        }

        return new Epoch(number, total / options.BatchesPerEpoch, double.IsNaN(total) ? double.NaN : ValidationLoss(), rate);
    }

    private double ValidationLoss()
    {
        using Tensor current = network.Weights.clone();
        network.Weights.copy_(_averaged);
        (double total, long count) = (0, 0);
        foreach ((TBatch batch, int values) in set.Validation())
        {
            run.Cancellation.ThrowIfCancellationRequested();
            using var scope = NewDisposeScope();
            total += (double)values * set.Loss(network.Evaluate(batch), batch).item<float>();
            count += values;
        }

        network.Weights.copy_(current);
        return total / Math.Max(1, count);
    }
}
