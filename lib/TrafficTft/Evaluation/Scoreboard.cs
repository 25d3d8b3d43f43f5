using System.Collections;
using System.Text.Json.Serialization;
using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>One model's part in a backtest.</summary>
public sealed class ModelResult
{
    private readonly Func<WindowReader> _open;
    private readonly Lazy<Forecast> _forecast;

    /// <summary><paramref name="open"/> is called only when the forecasts are wanted, since it may have to make them again.</summary>
    internal ModelResult(string model, bool wasAskedFor, ModelTally tally, Func<WindowReader> open)
    {
        Model = model;
        WasAskedFor = wasAskedFor;
        Tally = tally;
        Scores = tally.Total.Pooled.ToScores();
        Geh = tally.Total.Geh?.ToScores();
        FitSeconds = tally.Reports.Sum(report => report.Seconds);
        _open = open;
        _forecast = new(ReadForecast, LazyThreadSafetyMode.PublicationOnly);
    }

    /// <summary>The model's name.</summary>
    public string Model { get; }

    /// <summary>Its forecasts from every origin. The first use brings them all into memory, which the scores and the files never need.</summary>
    /// <exception cref="BadInputException">They are too many for one array.</exception>
    public Forecast Forecast => _forecast.Value;

    /// <summary>Pooled over sensors, origins and steps.</summary>
    public Scores Scores { get; }

    /// <summary>Pooled likewise; null unless the data is counts or flows.</summary>
    public GehScores? Geh { get; }

    /// <summary>The mean squared difference between its chances and what happened, as 1 or 0. NaN unless a threshold was given.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Brier => Tally.Total.Chances.Brier;

    /// <summary>False for a baseline that the backtest added.</summary>
    internal bool WasAskedFor { get; }

    /// <summary>Wall-clock time of its fits, which may have run beside others. NaN for forecasts that were read from a file.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double FitSeconds { get; }

    internal ModelTally Tally { get; }

    /// <summary>Of its forecasts. The faults known at the last origin include those of earlier ones.</summary>
    internal IEnumerable<Diagnostic> Diagnostics =>
        Tally.Reports[^1].ScreeningWarnings.Concat(Tally.Reports.SelectMany(report => report.ForecastWarnings));

    /// <summary>As <see cref="Forecast.Points"/>, with only a few in memory at a time.</summary>
    internal IEnumerable<ForecastPoint> StreamPoints()
    {
        WindowReader read = _open();
        return Tally.Frame.InRowOrder().SelectMany(tile => Tally.Frame.ToForecast(Model, tile, read).Points);
    }

    private Forecast ReadForecast()
    {
        Forecast forecast = Tally.Frame.ToForecast(Model, Tally.Frame.Whole, _open());
        forecast.Diagnostics = Diagnostics.InOrder();
        return forecast;
    }
}

/// <summary>The models of a backtest, the lowest MAE first.</summary>
public sealed class Scoreboard : IReadOnlyList<ModelResult>
{
    private readonly ModelResult[] _ranked;

    internal Scoreboard(IEnumerable<ModelResult> results) => _ranked = [.. results.OrderBy(result => result.Scores.Mae)];

    /// <inheritdoc/>
    public int Count => _ranked.Length;

    /// <inheritdoc/>
    public ModelResult this[int index] => _ranked[index];

    /// <summary>The result of the model with a given name.</summary>
    public ModelResult this[string model] =>
        _ranked.FirstOrDefault(result => result.Model == model)
        ?? throw new BadInputException(
            $"The backtest has no model '{model}'. It has {Words.List(_ranked.Select(result => result.Model))}."
        );

    /// <summary>A row for each model. For counts and flows it has the two shares that GEH accepts, and with a threshold the Brier score.</summary>
    public DataFrame ToDataFrame()
    {
        Table<ModelResult> table = Table
            .Of(_ranked)
            .Column("model", result => result.Model)
            .ScoreColumns(result => result.Scores)
            .Column("fit_seconds", result => Math.Round(result.FitSeconds, 2));
        table = _ranked[0].Geh is null
            ? table
            : table.Column("geh_share", result => result.Geh!.Share).Column("geh_15min_share", result => result.Geh!.Share15Min);
        return (_ranked[0].Tally.Frame.Thresholds is null ? table : table.Column("brier", result => result.Brier)).ToDataFrame();
    }

    /// <inheritdoc/>
    public IEnumerator<ModelResult> GetEnumerator() => _ranked.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
