namespace TrafficTft;

/// <summary>How one fit runs, as opposed to what the model is.</summary>
public sealed record FitOptions
{
    /// <summary>Where networks train. Forecasts always run on the CPU.</summary>
    public ComputeDevice Device { get; init; }

    /// <summary>Steps at the end that are held out. By default 15% of the data, at most four weeks and at least two horizons.</summary>
    public int? HeldOutSteps { get; init; }

    /// <summary>
    /// Whether a model goes on to learn from the held-out steps, once they have served to choose its epoch and blend, and to calibrate its band.
    /// A benchmark that forbids this needs false.
    /// </summary>
    public bool LearnsHeldOut { get; init; } = true;

    /// <summary>
    /// The start of a path at which a network saves its state after each epoch. A fit of the same data and options resumes there, and
    /// ends as an unbroken one would. The file is removed when the fit succeeds.
    /// </summary>
    public string? Checkpoint { get; init; }

    /// <summary>
    /// Whether to learn from the readings as given. By default overflow codes, impossible spikes, and stuck or dead runs count as
    /// missing. The model remembers the choice for its forecasts.
    /// </summary>
    public bool KeepSuspect { get; init; }

    /// <summary>Told, from several threads, what share of a network's inputs has been computed before its first epoch.</summary>
    public IProgress<double>? InputProgress { get; init; }
}
