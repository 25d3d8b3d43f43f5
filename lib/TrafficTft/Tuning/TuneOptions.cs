namespace TrafficTft;

/// <summary>How a study picks each trial's options.</summary>
public enum Sampler
{
    /// <summary>The tree-structured Parzen estimator, after some random trials.</summary>
    Tpe,

    /// <summary>Independent draws.</summary>
    Random,

    /// <summary>Every listed trial, or every combination of the choices and integers.</summary>
    Grid,
}

/// <summary>What a study searches, and where its trials run.</summary>
public sealed record TuneOptions
{
    /// <summary>How many trials the study should have in the end. By default 20, or the whole of a grid.</summary>
    public int? Trials { get; init; }

    /// <summary>By default the model's own.</summary>
    public SearchSpace? Space { get; init; }

    /// <summary>By default TPE, and the grid for a space that lists its trials.</summary>
    public Sampler? Sampler { get; init; }

    /// <summary>How many trials TPE draws at random before it trusts its estimates.</summary>
    public int RandomTrials { get; init; } = 10;

    /// <summary>Fixes the sampler's draws, and is each trial's first seed.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Fits of each trial, with consecutive seeds. Their scores are averaged.</summary>
    public int Repeats { get; init; } = 1;

    /// <summary>Whether to stop a network whose validation loss lags the median of the finished trials at the same epoch.</summary>
    public bool Prune { get; init; }

    /// <summary>Trials at a time. By default this machine's cores, or 8 on Slurm.</summary>
    public int? Workers { get; init; }

    /// <summary>Whether trials learn from the readings as given; see <see cref="FitOptions.KeepSuspect"/>.</summary>
    public bool KeepSuspect { get; init; }

    /// <summary>Where networks train.</summary>
    public ComputeDevice Device { get; init; }

    /// <summary>If given, trials run as Slurm job arrays. The study's folder must be on a file system that the nodes share.</summary>
    public SlurmOptions? Slurm { get; init; }

    /// <summary>The columns that were named when the data was read, for the winner to remember.</summary>
    internal ReadOptions? Reading { get; init; }
}
