namespace TrafficTft.Reproductions;

/// <summary>How the seven trials are stopped.</summary>
public enum Protocol
{
    /// <summary>One early stopper serves all seven in turn, as in Appendix B of the thesis.</summary>
    AsPublished,

    /// <summary>Each trial has its own.</summary>
    Independent,
}

/// <summary>How the thesis's trials are run.</summary>
public sealed record ThesisOptions
{
    /// <summary>How many times Table 1 is run, with seeds counted from 1.</summary>
    public int Seeds { get; init; } = 1;

    /// <summary>A token training budget, to check that everything runs. Its errors mean nothing.</summary>
    public bool Quick { get; init; }

    /// <summary>Where to train.</summary>
    public ComputeDevice Device { get; init; }

    /// <summary>Where trained trials are kept, to be reused if the data, the settings and the library's build are the same. Null trains afresh.</summary>
    public string? CacheFolder { get; init; } = Path.Combine(Folders.Cache, "trials");
}

/// <summary>A trained trial, with its last epoch's weights. Its forecasts are the network's own seven quantiles, unsorted and uncalibrated.</summary>
public sealed class ThesisTrialResult
{
    private readonly Lazy<TftPredictor> _predictor;

    internal ThesisTrialResult(
        ThesisData data,
        ThesisTrial trial,
        Protocol protocol,
        int seed,
        TrainedTrial trained,
        bool wasCached
    )
    {
        (Data, Trial, Protocol, Seed, Training, WasCached, Parameters) = (
            data,
            trial,
            protocol,
            seed,
            trained.History,
            wasCached,
            trained.Weights.Length
        );
        TftPredictor Build() => new(trial.Settings, data.Encoding, trained.Weights, trained.History);
        _predictor = new(Build);
        // Most results are only ever scored, so the network that scores them is not kept.
        TftPredictor scoring = Build();
        Errors =
            Training.Outcome == TrainingOutcome.Diverged
                ? new(double.NaN, double.NaN, double.NaN, double.NaN)
                : ThesisErrors.Of(data, origin => data.Forecast(Name, scoring, [origin]));
    }

    /// <summary>Its settings.</summary>
    public ThesisTrial Trial { get; }

    /// <summary>How it was stopped.</summary>
    public Protocol Protocol { get; }

    /// <summary>The seed of its run of Table 1.</summary>
    public int Seed { get; }

    /// <summary>Its epochs, and why they ended.</summary>
    public TrainingHistory Training { get; }

    /// <summary>Its row of Table 1.</summary>
    public ThesisErrors Errors { get; }

    /// <summary>The number of trained parameters.</summary>
    public int Parameters { get; }

    /// <summary>Whether an earlier run trained it. Its seconds are then that run's.</summary>
    internal bool WasCached { get; }

    internal ThesisData Data { get; }

    internal TftPredictor Predictor => _predictor.Value;

    internal string Name => FormattableString.Invariant($"Trial {Trial.Number}");

    /// <summary>Forecasts six steps from each origin, for one sensor or for all.</summary>
    public Forecast Forecast(IReadOnlyList<int> origins, string? sensor = null)
    {
        ArgumentNullException.ThrowIfNull(origins);
        return Data.Forecast(Name, Predictor, origins, sensor);
    }

    /// <summary>Attention and selection weights averaged over the origins, for one sensor or for all.</summary>
    public Explanation Explain(IReadOnlyList<int> origins, string? sensor = null)
    {
        ArgumentNullException.ThrowIfNull(origins);
        return Predictor.Explain(Data.Request(origins, sensor), Name);
    }

    /// <summary>The trial, its size and how its training went.</summary>
    public override string ToString() =>
        FormattableString.Invariant(
            $"{Name} ({Protocol.Label()}, seed {Seed}): {Parameters:N0} parameters, {Words.Count(Training.Epochs.Count, "epoch")} in {Training.Seconds:0.0} s"
        );
}

internal static class Protocols
{
    public static string Label(this Protocol protocol) => protocol == Protocol.AsPublished ? "as-published" : "independent";
}
