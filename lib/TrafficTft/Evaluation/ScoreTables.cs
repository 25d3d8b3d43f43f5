using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>Tables of scores.</summary>
public static class ScoreTables
{
    /// <summary>A row for each forecast, with its model's name and its <see cref="Scores"/>.</summary>
    public static DataFrame Compare(params IReadOnlyList<Forecast> forecasts)
    {
        ArgumentNullException.ThrowIfNull(forecasts);
        return Table
            .Of(forecasts.Select(forecast => (forecast.Model, Scores: Scores.Of(forecast))))
            .Column("model", row => row.Model)
            .ScoreColumns(row => row.Scores)
            .ToDataFrame();
    }

    /// <summary>For each quantile level: its pinball loss, and the share of observed values at or below it, which should equal the level.</summary>
    public static DataFrame ByQuantile(Forecast forecast)
    {
        ArgumentNullException.ThrowIfNull(forecast);
        ForecastPoint[] observed = [.. forecast.Points.Where(point => !double.IsNaN(point.Actual))];
        return Table
            .Of(forecast.Levels)
            .Column("level", level => level)
            .Column("share_below", level =>
                Statistics.Mean(observed.Select(point => point.Actual <= point.Quantile(level) ? 1.0 : 0))
            )
            .Column("pinball", level =>
                Statistics.Mean(observed.Select(point => Scores.PinballLoss(point.Actual, point.Quantile(level), level)))
            )
            .ToDataFrame();
    }

    internal static Table<TRow> ScoreColumns<TRow>(this Table<TRow> table, Func<TRow, Scores> scores) =>
        table
            .Column("count", row => scores(row).Count)
            .Column("mae", row => scores(row).Mae)
            .Column("rmse", row => scores(row).Rmse)
            .Column("mape", row => scores(row).Mape)
            .Column("smape", row => scores(row).Smape)
            .Column("mase", row => scores(row).Mase)
            .Column("r2", row => scores(row).R2)
            .Column("pinball", row => scores(row).Pinball)
            .Column("coverage", row => scores(row).Coverage)
            .Column("width", row => scores(row).Width);
}
