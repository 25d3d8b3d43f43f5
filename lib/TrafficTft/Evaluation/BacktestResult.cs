using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>How a backtest's forecasts are written beside its scores.</summary>
public enum ForecastsFile
{
    /// <summary>Not at all.</summary>
    None,

    /// <summary>As forecasts.csv.</summary>
    Csv,

    /// <summary>As forecasts.parquet, which is much smaller.</summary>
    Parquet,
}

/// <summary>What a backtest found.</summary>
public sealed class BacktestResult
{
    private readonly IReadOnlyList<ModelResult> _inOrderAsked;
    private readonly GehOptions _geh;
    private readonly Dictionary<ScoreBy, Lazy<Breakdown>> _breakdowns;

    internal BacktestResult(IReadOnlyList<ModelResult> results, GehOptions geh, IReadOnlyList<Diagnostic> diagnostics)
    {
        BadInputException.ThrowUnless(
            results is [{ Scores.Count: > 0 }, ..],
            "There is nothing to score: no model could be fitted, or the test period has no reading."
        );
        _inOrderAsked = results;
        _geh = geh;
        Scores = new Scoreboard(results);
        Shape = results[0].Tally.Frame.Shape;
        IEnumerable<Diagnostic> ofFits = results
            .SelectMany(result => result.Tally.Reports)
            .SelectMany(report => report.FitWarnings);
        Diagnostics = diagnostics.Concat(ofFits).Concat(results.SelectMany(result => result.Diagnostics)).InOrder();
        _breakdowns = Enum.GetValues<ScoreBy>()
            .ToDictionary(by => by, by => new Lazy<Breakdown>(() => Breakdown.Of(by, Shape, Scores)));
        Comparisons = [.. Scores.Skip(1).Select(result => Comparison.Of(result, Scores[0]))];
    }

    /// <summary>Every model's scores and forecasts, baselines included.</summary>
    public Scoreboard Scores { get; }

    /// <summary>Each other model against the best.</summary>
    public IReadOnlyList<Comparison> Comparisons { get; }

    /// <summary>The step of the last reading before each forecast.</summary>
    public IReadOnlyList<int> Origins => Shape.Source.Origins;

    /// <summary>Baselines that were left out, short sensors, and fallbacks that were used.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Warnings();

    /// <summary>The same with their codes, sensors and times, the most serious first.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>A forecast of no sensor, with the data, origins and band that all models share.</summary>
    internal Forecast Shape { get; }

    /// <summary>The file whose forecasts were scored, if they were not made here.</summary>
    internal string? ScoredPath { get; init; }

    internal string? ScoredFile => Path.GetFileName(ScoredPath);

    internal TrafficData Data => Shape.Data;

    internal bool GehApplies => Scores[0].Geh is not null;

    internal Thresholds? Thresholds => Scores[0].Tally.Frame.Thresholds;

    internal IEnumerable<ModelResult> AskedFor => _inOrderAsked.Where(result => result.WasAskedFor);

    /// <summary>Every model's scores by step, sensor, hour or weekday.</summary>
    public Breakdown By(ScoreBy by) => _breakdowns[by].Value;

    /// <summary>Writes scores.csv, significance.csv, the four by-*.csv breakdowns, geh.csv and calibration.csv where they apply, and forecasts.csv with the models that were asked for.</summary>
    public void WriteCsv(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        Write(folder, ForecastsFile.Csv);
    }

    /// <summary>Writes the same tables of scores, and the forecasts as chosen.</summary>
    public void Write(string folder, ForecastsFile forecasts)
    {
        ArgumentNullException.ThrowIfNull(folder);
        RealPaths.RequireApart(FilesIn(folder, forecasts), [.. Data.Sources, ScoredPath]);
        Csv.Write(Path.Combine(folder, "scores.csv"), Scores.ToDataFrame());
        Csv.Write(Path.Combine(folder, "significance.csv"), SignificanceTable());
        foreach (ScoreBy by in Enum.GetValues<ScoreBy>())
        {
            Csv.Write(Path.Combine(folder, FileName(by)), By(by).ToDataFrame());
        }

        if (GehApplies)
        {
            Csv.Write(Path.Combine(folder, "geh.csv"), GehTable(pooledOnly: false));
        }

        if (Thresholds is not null)
        {
            Csv.Write(Path.Combine(folder, "calibration.csv"), CalibrationTable());
        }

        if (forecasts != ForecastsFile.None)
        {
            ForecastsTable().Write(Path.Combine(folder, FileName(forecasts)));
        }
    }

    /// <summary>The answer in words: which model is best, by how much, and whether its intervals hold.</summary>
    public override string ToString()
    {
        ModelResult best = Scores[0];
        string lead =
            Scores.Count == 1 ? ""
            : Scores[1].Scores.Mae == best.Scores.Mae ? $", level with {Scores[1].Model}"
            : FormattableString.Invariant(
                $", {100 * (1 - (best.Scores.Mae / Scores[1].Scores.Mae)):0.#}% below that of {Scores[1].Model}, the next best. "
            )
                + Comparisons[0].DieboldMarianoP switch
                {
                    < 0.001 => "That lead is significant (Diebold-Mariano p < 0.001)",
                    < 0.05 and var p => FormattableString.Invariant($"That lead is significant (Diebold-Mariano p = {p:0.000})"),
                    >= 0.05 and var p => FormattableString.Invariant($"That lead could be chance (Diebold-Mariano p = {p:0.00})"),
                    _ => "There are too few origins to test whether that lead is chance; a longer test period gives more",
                };
        return FormattableString.Invariant($"{best.Model} is best, with an MAE of {best.Scores.Mae:G4}{lead}.")
            + BandVerdict(best);
    }

    /// <summary>Every file that <see cref="Write"/> may write.</summary>
    internal static IEnumerable<string> FilesIn(string folder, ForecastsFile forecasts)
    {
        string[] tables =
        [
            "scores.csv",
            "significance.csv",
            "geh.csv",
            "calibration.csv",
            .. Enum.GetValues<ScoreBy>().Select(FileName),
        ];
        return (forecasts == ForecastsFile.None ? tables : [.. tables, FileName(forecasts)]).Select(name =>
            Path.Combine(folder, name)
        );
    }

    internal static string FileName(ScoreBy by) => $"by-{by.ToString().ToLowerInvariant()}.csv";

    internal static string FileName(ForecastsFile forecasts) => $"forecasts.{forecasts.ToString().ToLowerInvariant()}";

    /// <summary>Whether GEH accepts the best model, or why it does not apply.</summary>
    internal string GehVerdict()
    {
        static string Verdict(double share, bool? accepted) =>
            FormattableString.Invariant($"{100 * share:0.##}% ({(accepted == true ? "accepted" : "not accepted")})");
        return Scores[0].Geh is not { } geh
            ? Geh.WhyNot(Data)!
            : FormattableString.Invariant(
                $"GEH measures how far a forecast flow is from the counted one. A model is accepted if its GEH is under {_geh.Threshold} for more than {100 * _geh.Acceptance:0.##}% of the values. "
            )
                + $"{Scores[0].Model} reaches {Verdict(geh.Share, geh.IsAccepted)} by single steps"
                + (
                    geh.IsAccepted15Min is null
                        ? ". GEH over a moving 15 minutes is not given: "
                            + "it needs steps that divide 15 minutes, such as 5 or 15, and a forecast made at every step (a stride of 1)."
                        : $", and {Verdict(geh.Share15Min, geh.IsAccepted15Min)} over a moving 15 minutes."
                );
    }

    internal DataFrame GehTable(bool pooledOnly)
    {
        static string? YesOrNo(bool? accepted) =>
            accepted switch
            {
                true => "yes",
                false => "no",
                null => null,
            };
        IEnumerable<(string Model, string Step, GehScores Geh)> rows = Scores.SelectMany(result =>
            Enumerable
                .Range(1, pooledOnly ? 0 : Shape.Horizon)
                .Select(step => (result.Model, Csv.Number(step), result.Tally.Total.Geh!.ToScores(step)))
                .Prepend((result.Model, "all", result.Geh!))
        );
        return Table
            .Of(rows)
            .Column("model", row => row.Model)
            .Column("step", row => row.Step)
            .Column("share", row => row.Geh.Share)
            .Column("accepted", row => YesOrNo(row.Geh.IsAccepted))
            .Column("share_15min", row => row.Geh.Share15Min)
            .Column("accepted_15min", row => YesOrNo(row.Geh.IsAccepted15Min))
            .ToDataFrame();
    }

    /// <summary>For each model and each fifth of the scale: the mean chance that it gave, and the share of those that came true.</summary>
    internal DataFrame CalibrationTable() =>
        Table
            .Of(Scores.SelectMany(result => result.Tally.Total.Chances.Rows, (result, bin) => (result.Model, Bin: bin)))
            .Column("model", row => row.Model)
            .Column("from", row => row.Bin.From)
            .Column("to", row => row.Bin.To)
            .Column("count", row => (int)row.Bin.Count)
            .Column("chance", row => row.Bin.Chance)
            .Column("share", row => row.Bin.Share)
            .ToDataFrame();

    internal DataFrame SignificanceTable() =>
        Table
            .Of(Comparisons)
            .Column("model", comparison => comparison.Model)
            .Column("against", comparison => comparison.Against)
            .Column("mae_difference", comparison => comparison.MaeDifference)
            .Column("t", comparison => comparison.T)
            .Column("t_p", comparison => comparison.TTestP)
            .Column("dm", comparison => comparison.DieboldMariano)
            .Column("dm_p", comparison => comparison.DieboldMarianoP)
            .ToDataFrame();

    /// <summary>A band holds if it misses within a quarter of the share that it should: 75-85% for the 10-90% band.</summary>
    private string BandVerdict(ModelResult result)
    {
        if (Shape.Band is not { } band || double.IsNaN(result.Scores.Coverage))
        {
            return "";
        }

        double aim = band.Upper - band.Lower;
        double excess = Math.Round((result.Scores.Coverage - aim) / (1 - aim), 9);
        string verdict =
            excess < -0.25 ? "are too narrow"
            : excess > 0.25 ? "are wider than they need be"
            : "hold";
        return FormattableString.Invariant(
            $" Its intervals {verdict}: the {Shape.BandName} covers {100 * result.Scores.Coverage:0.#}% of the readings."
        );
    }

    private OutputTable<(string Model, ForecastPoint Point)> ForecastsTable() =>
        new(
            AskedFor.SelectMany(result => result.StreamPoints().Select(point => (result.Model, point))),
            [
                new TextOutput<(string Model, ForecastPoint Point)>("model", row => row.Model),
                .. ForecastTables.Columns<(string Model, ForecastPoint Point)>(Shape, row => row.Point),
                new NumberOutput<(string Model, ForecastPoint Point)>("actual", row => row.Point.Actual),
            ]
        );
}
