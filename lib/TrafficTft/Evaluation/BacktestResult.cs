using System.Collections;
using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>One model's part in a backtest.</summary>
public sealed class ModelResult
{
    internal ModelResult(Forecast forecast, bool wasAskedFor, double fitSeconds) => (Forecast, Scores, WasAskedFor, FitSeconds) = (forecast, Scores.Of(forecast), wasAskedFor, fitSeconds);

    /// <summary>The model's name.</summary>
    public string Model => Forecast.Model;

    /// <summary>Its forecasts from every origin.</summary>
    public Forecast Forecast { get; }

    /// <summary>Pooled over sensors, origins and steps.</summary>
    public Scores Scores { get; }

    /// <summary>False for a baseline that the backtest added.</summary>
    public bool WasAskedFor { get; }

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
    public ModelResult this[string model] => _ranked.FirstOrDefault(result => result.Model == model)
        ?? throw new BadInputException($"The backtest has no model '{model}'. It has {Words.List(_ranked.Select(result => result.Model))}.");

    /// <summary>A row for each model.</summary>
    public DataFrame ToDataFrame() => Table.Of(_ranked)
        .Column("model", result => result.Model)
        .ScoreColumns(result => result.Scores)
        .Column("fit_seconds", result => Math.Round(result.FitSeconds, 2))
        .ToDataFrame();

    /// <inheritdoc/>
    public IEnumerator<ModelResult> GetEnumerator() => _ranked.AsEnumerable().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

/// <summary>What a backtest found.</summary>
public sealed class BacktestResult
{
    private readonly IReadOnlyList<ModelResult> _inOrderAsked;
    private readonly Dictionary<ScoreBy, Lazy<Breakdown>> _breakdowns;

    internal BacktestResult(IReadOnlyList<ModelResult> results, int stride, IReadOnlyList<string> warnings)
    {
        BadInputException.ThrowUnless(results is [{ Scores.Count: > 0 }, ..], "There is nothing to score: no model could be fitted, or the test period has no reading.");
        (_inOrderAsked, Scores, Warnings) = (results, new Scoreboard(results), warnings);
        _breakdowns = Enum.GetValues<ScoreBy>().ToDictionary(by => by, by => new Lazy<Breakdown>(() => Breakdown.Of(by, [.. Scores.Select(result => result.Forecast)])));
        Comparisons = [.. Scores.Skip(1).Select(result => Comparison.Of(result.Forecast, Scores[0].Forecast, stride))];
    }

    /// <summary>Every model's scores and forecasts, baselines included.</summary>
    public Scoreboard Scores { get; }

    /// <summary>Each other model against the best.</summary>
    public IReadOnlyList<Comparison> Comparisons { get; }

    /// <summary>The step of the last reading before each forecast.</summary>
    public IReadOnlyList<int> Origins => Scores[0].Forecast.Origins;

    /// <summary>Baselines that were left out, short sensors, and fallbacks that were used.</summary>
    public IReadOnlyList<string> Warnings { get; }

    internal TrafficData Data => Scores[0].Forecast.Data;

    internal IEnumerable<ModelResult> AskedFor => _inOrderAsked.Where(result => result.WasAskedFor);

    /// <summary>Every model's scores by step, sensor, hour or weekday.</summary>
    public Breakdown By(ScoreBy by) => _breakdowns[by].Value;

    /// <summary>Writes scores.csv, significance.csv, the four by-*.csv breakdowns, and forecasts.csv with the models that were asked for.</summary>
    public void WriteCsv(string folder)
    {
        Csv.Write(Path.Combine(folder, "scores.csv"), Scores.ToDataFrame());
        Csv.Write(Path.Combine(folder, "significance.csv"), SignificanceTable());
        foreach (ScoreBy by in Enum.GetValues<ScoreBy>())
        {
            Csv.Write(Path.Combine(folder, $"by-{by.ToString().ToLowerInvariant()}.csv"), By(by).ToDataFrame());
        }

        Csv.Write(
            Path.Combine(folder, "forecasts.csv"),
            ["model", .. Scores[0].Forecast.CsvHeader(), "actual"],
            AskedFor.SelectMany(result => result.Forecast.CsvRows().Select(row => (string[])[result.Model, .. row.Cells, Csv.Number(row.Point.Actual)])));
    }

    /// <summary>The answer in words: which model is best, by how much, and whether its intervals hold.</summary>
    public override string ToString()
    {
        ModelResult best = Scores[0];
        double coverage = best.Scores.Coverage;
        string band = coverage is >= 0.75 and <= 0.85 ? "hold" : coverage < 0.75 ? "are too narrow" : "are wider than they need be";
        string lead = Scores.Count == 1 ? "" : Scores[1].Scores.Mae == best.Scores.Mae ? $", level with {Scores[1].Model}"
            : FormattableString.Invariant($", {100 * (1 - (best.Scores.Mae / Scores[1].Scores.Mae)):0.#}% below that of {Scores[1].Model}, the next best. ") + Comparisons[0].DieboldMarianoP switch
            {
                < 0.001 => "That lead is significant (Diebold-Mariano p < 0.001)",
                < 0.05 and var p => FormattableString.Invariant($"That lead is significant (Diebold-Mariano p = {p:0.000})"),
                >= 0.05 and var p => FormattableString.Invariant($"That lead could be chance (Diebold-Mariano p = {p:0.00})"),
                _ => "There are too few origins to test that lead",
            };
        return FormattableString.Invariant($"{best.Model} is best, with an MAE of {best.Scores.Mae:G4}{lead}. Its intervals {band}: the 10-90% band covers {100 * coverage:0.#}% of the readings.");
    }

    internal DataFrame SignificanceTable() => Table.Of(Comparisons)
        .Column("model", comparison => comparison.Model)
        .Column("against", comparison => comparison.Against)
        .Column("mae_difference", comparison => comparison.MeanDifference)
        .Column("t", comparison => comparison.T)
        .Column("t_p", comparison => comparison.TTestP)
        .Column("dm", comparison => comparison.DieboldMariano)
        .Column("dm_p", comparison => comparison.DieboldMarianoP)
        .ToDataFrame();
}
