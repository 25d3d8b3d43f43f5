using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>One finished epoch.</summary>
/// <param name="Number">Counts from 1.</param>
/// <param name="TrainingLoss">The mean over the epoch's batches, with dropout on.</param>
/// <param name="ValidationLoss">On the held-out windows, after the epoch.</param>
/// <param name="LearningRate">The rate that the epoch used.</param>
public sealed record Epoch(int Number, double TrainingLoss, double ValidationLoss, double LearningRate);

/// <summary>A report from a fit under way.</summary>
/// <param name="Label">What is being trained.</param>
/// <param name="Epoch">The epoch that has just ended.</param>
/// <param name="MaxEpochs">The most epochs that the fit may take.</param>
/// <param name="IsLast">Whether training ends with this epoch.</param>
public sealed record TrainingProgress(string Label, Epoch Epoch, int MaxEpochs, bool IsLast);

/// <summary>Why training ended.</summary>
public enum TrainingOutcome
{
    /// <summary>It used all its epochs.</summary>
    ReachedLimit,

    /// <summary>The validation loss stopped improving.</summary>
    StoppedEarly,

    /// <summary>A loss or a gradient was not finite.</summary>
    Diverged,
}

/// <summary>How a fit went.</summary>
/// <param name="Epochs">Every epoch, the one that diverged included.</param>
/// <param name="Outcome">Why it ended.</param>
/// <param name="Seconds">Wall-clock time in the training loop.</param>
public sealed record TrainingHistory(IReadOnlyList<Epoch> Epochs, TrainingOutcome Outcome, double Seconds)
{
    /// <summary>The epoch with the lowest validation loss, or null if none was finite.</summary>
    [System.Text.Json.Serialization.JsonIgnore]
    public Epoch? Best => Epochs.Where(epoch => double.IsFinite(epoch.ValidationLoss)).MinBy(epoch => epoch.ValidationLoss);

    /// <summary>A row for each epoch.</summary>
    public DataFrame ToDataFrame() =>
        Table
            .Of(Epochs)
            .Column("epoch", epoch => epoch.Number)
            .Column("training_loss", epoch => epoch.TrainingLoss)
            .Column("validation_loss", epoch => epoch.ValidationLoss)
            .Column("learning_rate", epoch => epoch.LearningRate)
            .ToDataFrame();
}

/// <summary>Training ended with no usable weights.</summary>
public sealed class TrainingDivergedException : Exception
{
    internal TrainingDivergedException(string model)
        : base($"Training {model} diverged in its first epoch: the loss is not finite. Try a lower learning rate.") { }
}
