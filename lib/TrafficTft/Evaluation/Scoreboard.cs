using System.Collections;
using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>One model's part in a backtest.</summary>
public sealed class ModelResult
{
    internal ModelResult(Forecast forecast, bool wasAskedFor, double fitSeconds, GehOptions geh)
    {
        (Forecast, Scores, WasAskedFor, FitSeconds) = (forecast, Scores.Of(forecast), wasAskedFor, fitSeconds);
        Geh = TrafficTft.Geh.WhyNot(forecast.Data) is null ? TrafficTft.Geh.Of(forecast, geh) : null;
    }

    /// <summary>The model's name.</summary>
    public string Model => Forecast.Model;

    /// <summary>Its forecasts from every origin.</summary>
    public Forecast Forecast { get; }

    /// <summary>Pooled over sensors, origins and steps.</summary>
    public Scores Scores { get; }

    /// <summary>Pooled likewise; null unless the data is counts or flows.</summary>
    public GehScores? Geh { get; }

    /// <summary>False for a baseline that the backtest added.</summary>
    internal bool WasAskedFor { get; }

    /// <summary>Wall-clock time of its fits, which may have run beside others.</summary>
    public double FitSeconds { get; }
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

    /// <summary>A row for each model. For counts and flows it ends with the two shares that GEH accepts.</summary>
    public DataFrame ToDataFrame()
    {
        Table<ModelResult> table = Table
            .Of(_ranked)
            .Column("model", result => result.Model)
            .ScoreColumns(result => result.Scores)
            .Column("fit_seconds", result => Math.Round(result.FitSeconds, 2));
        return (
            _ranked[0].Geh is null
                ? table
                : table
                    .Column("geh_share", result => result.Geh!.Share)
                    .Column("geh_15min_share", result => result.Geh!.Share15Min)
        ).ToDataFrame();
    }

    /// <inheritdoc/>
    public IEnumerator<ModelResult> GetEnumerator() => _ranked.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
