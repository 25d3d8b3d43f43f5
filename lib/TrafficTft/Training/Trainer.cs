using System.Diagnostics;
using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>The one training loop, for every network. It trains the given weights in place.</summary>
internal sealed class Trainer<TBatch>
{
    private readonly INetwork<TBatch> _network;
    private readonly ITrainingSet<TBatch> _set;
    private readonly ILoopOptions _options;
    private readonly TrainingRun _run;
    private readonly FlatAdam _adam;
    private readonly float[] _weights;

    /// <summary>The running mean of the weights, or the weights themselves if none is kept.</summary>
    private readonly float[] _averaged;

    private readonly ShardedGradient<TBatch> _gradient;

    /// <summary>How many of the weights are learned. The rest are the network's state.</summary>
    private readonly int _learned;

    public Trainer(INetwork<TBatch> network, float[] weights, ITrainingSet<TBatch> set, ILoopOptions options, TrainingRun run)
    {
        _network = network;
        _set = set;
        _options = options;
        _run = run;
        _weights = weights;
        _averaged = options.AveragedBatches > 1 ? [.. weights] : weights;
        _learned = weights.Length - network.StateLength;
        _adam = new FlatAdam(_learned, options.GradientClip, options.WeightDecay ?? 0);
        _gradient = new ShardedGradient<TBatch>(network, set, options.BatchSize, _learned);
    }

    /// <summary>Divergence is an outcome, not an exception.</summary>
    public TrainingHistory Train()
    {
        long start = Stopwatch.GetTimestamp();
        var schedule = new PlateauSchedule(_options.LearningRate, _options.RatePatience);
        EarlyStopper stopper = _run.SharedStopper ?? new EarlyStopper(_options.Patience);
        float[] best = [.. _weights];
        var tensors = new Dictionary<string, float[]>
        {
            ["weights"] = _weights,
            ["averaged"] = _averaged,
            ["best"] = best,
            ["adam_mean"] = _adam.Mean,
            ["adam_square"] = _adam.Square,
        };
        TrainingState earlier = _run.Checkpoint?.Resume(tensors) ?? new TrainingState([], 0, 0);
        double Seconds() => earlier.Seconds + Stopwatch.GetElapsedTime(start).TotalSeconds;
        _adam.Steps = earlier.AdamSteps;

        var epochs = new List<Epoch>();
        TrainingOutcome? outcome = null;
        while (outcome is null)
        {
            // Epochs from a checkpoint pass through the schedule and the stopper again, which restores both.
            bool isNew = epochs.Count >= earlier.Epochs.Count;
            double rate = _options.DecaysRate ? CosineRate(epochs.Count) : schedule.Rate;
            Epoch epoch = isNew ? RunEpoch(epochs.Count + 1, rate) : earlier.Epochs[epochs.Count];
            double lowest = epochs.Select(other => other.ValidationLoss).DefaultIfEmpty(double.PositiveInfinity).Min();
            if (isNew && epoch.ValidationLoss < lowest)
            {
                _averaged.CopyTo(best, 0);
            }

            epochs.Add(epoch);
            schedule.Observe(epoch.ValidationLoss);
            outcome =
                !double.IsFinite(epoch.ValidationLoss) ? TrainingOutcome.Diverged
                : stopper.ShouldStop(epoch.ValidationLoss) ? TrainingOutcome.StoppedEarly
                : epoch.Number >= _options.MaxEpochs ? TrainingOutcome.ReachedLimit
                : null;
            if (isNew)
            {
                _run.Checkpoint?.Save(new TrainingState(epochs, _adam.Steps, Seconds()), tensors);
                _run.Progress?.Report(new TrainingProgress(_run.Label, epoch, _options.MaxEpochs, outcome is not null));
            }
        }

        if (!_run.KeepsLastEpoch)
        {
            best.CopyTo(_weights, 0);
        }

        return new TrainingHistory(epochs, outcome.Value, Seconds());
    }

    /// <summary>One epoch in which the rate falls to zero. Returns false if it diverged.</summary>
    public bool Settle()
    {
        SeededRandom random = new SeededRandom(_options.Seed).Fork(-1);
        for (int batch = 0; batch < _options.BatchesPerEpoch; batch++)
        {
            // Adam's first steps are as large as the rate in every direction, so the rate rises before it falls.
            double share = (batch + 0.5) / _options.BatchesPerEpoch;
            double rate = _options.LearningRate * Math.Min(10 * share, 1 - share);
            if (double.IsNaN(Step(random, rate, isFollowed: batch + 1 < _options.BatchesPerEpoch)))
            {
                return false;
            }
        }

        _averaged.CopyTo(_weights, 0);
        return true;
    }

    /// <summary>Draws a batch and learns from it. Returns its loss, or NaN if the gradient was not finite.</summary>
    public double Step(SeededRandom random, double rate, double progress = 1, bool isFollowed = false)
    {
        _run.Cancellation.ThrowIfCancellationRequested();
        LossSum loss = _gradient.Compute(_weights, random, progress, isFollowed);
        if (!double.IsFinite(loss.Total) || !_adam.Step(_weights, _gradient.Total, rate, loss.Share))
        {
            return double.NaN;
        }

        if (_options.AveragedBatches > 1)
        {
            // The mean is shorter at first, so that it forgets the initial weights.
            float share = (float)(1 / Math.Min(_options.AveragedBatches, 1 + (_adam.Steps / 4.0)));
            Span<float> mean = _averaged.AsSpan(0, _learned);
            TensorPrimitives.Lerp(mean, _weights.AsSpan(0, _learned), share, mean);
            _weights.AsSpan(_learned).CopyTo(_averaged.AsSpan(_learned));
        }

        return loss.Mean;
    }

    private double CosineRate(int epochsDone) =>
        _options.LearningRate * (1 + Math.Cos(Math.PI * epochsDone / _options.MaxEpochs)) / 2;

    private Epoch RunEpoch(int number, double rate)
    {
        SeededRandom random = new SeededRandom(_options.Seed).Fork(number);
        double total = 0;
        for (int batch = 0; batch < _options.BatchesPerEpoch && !double.IsNaN(total); batch++)
        {
            double progress = (number - 1.0) / Math.Max(1, _options.MaxEpochs - 1);
            total += Step(random, rate, progress, isFollowed: batch + 1 < _options.BatchesPerEpoch);
        }

        return new Epoch(number, total / _options.BatchesPerEpoch, double.IsNaN(total) ? double.NaN : ValidationLoss(), rate);
    }

    private double ValidationLoss()
    {
        IReadOnlyList<(TBatch Batch, int Values)> batches = _set.Validation;
        var totals = new double[batches.Count];
        void Validate(int index)
        {
            (TBatch batch, int values) = batches[index];
            Block output = _network.Evaluate(_averaged, batch);
            totals[index] = values * _set.LossOn(batch)(output, new float[output.Length]).Mean;
        }

        Cores.For(batches.Count, atOnce: _network.ShardSize is null ? 1 : int.MaxValue, Validate, _run.Cancellation);
        return totals.Sum() / Math.Max(1, batches.Sum(batch => (long)batch.Values));
    }
}
