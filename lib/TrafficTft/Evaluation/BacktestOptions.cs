namespace TrafficTft;

/// <summary>How a backtest rolls through its test period.</summary>
public sealed record BacktestOptions
{
    /// <summary>Steps from one origin to the next.</summary>
    public int Stride { get; init; } = 1;

    /// <summary>Fit again on everything so far, each time this many test steps have passed. By default each model is fitted once.</summary>
    public int? RefitEvery { get; init; }

    /// <summary>When the GEH statistic accepts a forecast and a model, for data that is counts or flows.</summary>
    public GehOptions Geh { get; init; } = new();

    /// <summary>For every fit.</summary>
    public FitOptions Fit { get; init; } = new();

    /// <summary>The quantile levels to forecast and score; by default 0.1, 0.5 and 0.9.</summary>
    public IReadOnlyList<double>? Levels { get; init; }

    /// <summary>Forecasts and scores totals over each hour or day, as <see cref="ForecastOptions.Per"/> gives them.</summary>
    public Period? Per { get; init; }

    /// <summary>Forecasts and scores totals over the sensors of each named group.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Groups { get; init; }

    /// <summary>Forecasts the chance of a reading above this, as <see cref="ForecastOptions.Above"/> does, and scores it.</summary>
    public Threshold? Above { get; init; }

    /// <summary>The same for a reading below this.</summary>
    public Threshold? Below { get; init; }

    /// <summary>The most fits at a time. By default it is as many as the threads and the free memory allow, or 8 on Slurm.</summary>
    public int? Workers { get; init; }

    /// <summary>Runs each fit as a task on a Slurm cluster. It needs a <see cref="Folder"/> that the nodes share.</summary>
    public SlurmOptions? Slurm { get; init; }

    /// <summary>
    /// Where forecasts are kept that are too many for memory; by default in the user's cache, and only while the result is in use.
    /// On Slurm every finished fit stays here, and the same backtest resumes from them.
    /// </summary>
    public string? Folder { get; init; }

    /// <summary>False if nothing will read the forecasts, so that a large backtest needs no disk.</summary>
    internal bool KeepsForecasts { get; init; } = true;

    /// <summary>About how many numbers a fit forecasts at a time: 50 MB.</summary>
    internal int ValuesInTile { get; init; } = 6 << 20;

    /// <summary>Up to this many numbers over all models are kept in memory: 200 MB.</summary>
    internal long ValuesInMemory { get; init; } = 25_000_000;

    internal ForecastOptions Forecast =>
        new()
        {
            Levels = Levels,
            Per = Per,
            Groups = Groups,
            Above = Above,
            Below = Below,
        };
}
