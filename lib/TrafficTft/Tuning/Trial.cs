namespace TrafficTft;

/// <summary>How a trial ended.</summary>
public enum TrialState
{
    /// <summary>It ran to its end, and has a score.</summary>
    Done,

    /// <summary>It lagged the median, and was stopped.</summary>
    Pruned,

    /// <summary>Its loss was not finite.</summary>
    Diverged,

    /// <summary>Its options were refused, it threw, or its tasks were lost.</summary>
    Failed,
}

/// <summary>A trial that has ended.</summary>
public sealed record Trial
{
    [System.Text.Json.Serialization.JsonConstructor]
    internal Trial(
        int number,
        IReadOnlyDictionary<string, string> options,
        TrialState state,
        double score,
        double seconds,
        string? reason,
        IReadOnlyList<double> losses
    ) => (Number, Options, State, Score, Seconds, Reason, Losses) = (number, options, state, score, seconds, reason, losses);

    /// <summary>From 1.</summary>
    public int Number { get; }

    /// <summary>The values of the options that are searched.</summary>
    public IReadOnlyDictionary<string, string> Options { get; }

    /// <summary>How it ended.</summary>
    public TrialState State { get; }

    /// <summary>The MAE on the held-out period, averaged over the repeats; NaN unless it is done.</summary>
    public double Score { get; }

    /// <summary>Wall-clock time of the run that ended it.</summary>
    public double Seconds { get; }

    /// <summary>Why it is not done.</summary>
    public string? Reason { get; }

    /// <summary>A network's validation loss by epoch, in the first repeat.</summary>
    public IReadOnlyList<double> Losses { get; }
}

/// <summary>All that a trial needs beside its study. It is stored before the trial starts, so an interrupted trial reruns as it was.</summary>
/// <param name="Number">From 1.</param>
/// <param name="Options">The values of the options that are searched.</param>
/// <param name="MedianLosses">By epoch, the best loss so far of the median finished trial; empty if the trial is not to be pruned.</param>
internal sealed record TrialPlan(int Number, IReadOnlyDictionary<string, string> Options, IReadOnlyList<double> MedianLosses)
{
    public Trial Ended(TrialState state, double seconds, string reason) =>
        new(Number, Options, state, double.NaN, seconds, reason, []);
}
