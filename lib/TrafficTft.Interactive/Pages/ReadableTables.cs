using Microsoft.Data.Analysis;
using static System.FormattableString;

namespace TrafficTft.Interactive;

/// <summary>A backtest's tables as a page shows them: with headings in words, and without the columns that are empty.</summary>
internal static class ReadableTables
{
    private const double LeastShownP = 0.001;

    private static readonly Dictionary<string, string> Headings = new()
    {
        ["model"] = "Model",
        ["count"] = "Readings scored",
        ["mae"] = "MAE",
        ["rmse"] = "RMSE",
        ["mape"] = "MAPE (%)",
        ["smape"] = "SMAPE (%)",
        ["mase"] = "MASE",
        ["r2"] = "R²",
        ["pinball"] = "Pinball loss",
        ["coverage"] = "Inside the band",
        ["width"] = "Width of the band",
        ["fit_seconds"] = "Fit (s)",
        ["brier"] = "Brier score",
        ["geh_share"] = "Pass GEH",
        ["geh_15min_share"] = "Pass GEH by 15 min",
        ["share"] = "Forecasts that pass",
        ["accepted"] = "Accepted",
        ["share_15min"] = "Pass by 15 min",
        ["accepted_15min"] = "Accepted by 15 min",
        ["step"] = "Steps",
        ["against"] = "Against",
        ["mae_difference"] = "Difference in MAE",
        ["t"] = "Paired t",
        ["t_p"] = "p of the t-test",
        ["dm"] = "Diebold-Mariano",
        ["dm_p"] = "p of Diebold-Mariano",
    };

    public static string Of(DataFrame table, TrafficData data) =>
        Html.Table(
            new DataFrame(table.Columns.Where(column => column.Cast<object?>().Any(cell => cell is not null)).Select(Readable)),
            data.IsSimulated,
            whole: true
        );

    private static DataFrameColumn Readable(DataFrameColumn column)
    {
        DataFrameColumn Texts(Func<double, string> text) =>
            new StringDataFrameColumn(
                column.Name,
                column.Cast<object?>().Select(cell => cell is double number ? text(number) : null)
            );

        DataFrameColumn shown =
            column.Name.EndsWith("_p", StringComparison.Ordinal)
                ? Texts(p => p < LeastShownP ? Invariant($"under {LeastShownP}") : Invariant($"{p:0.000}"))
            : column.Name == "coverage" || column.Name.Contains("share", StringComparison.Ordinal)
                ? Texts(share => Invariant($"{share:0.0%}"))
            : column.Clone();
        shown.SetName(Headings.GetValueOrDefault(column.Name, column.Name));
        return shown;
    }
}
