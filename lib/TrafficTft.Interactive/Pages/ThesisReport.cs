using System.Globalization;
using TrafficTft.Reproductions;

namespace TrafficTft.Interactive;

/// <summary>The front page of a reproduction.</summary>
internal static class ThesisReport
{
    public const string QuickNotice = "Every fit had a token training budget, so these errors show only that the pipeline runs.";

    public static string Describe(Protocol protocol) =>
        protocol == Protocol.AsPublished
            ? "One early stopper serves all seven trials, as in the thesis's code."
            : "Each trial has its own early stopper.";

    public static string Page(Table1 table, bool quick, IEnumerable<(string Title, string Name)> notebooks)
    {
        ThesisData data = table.Data;
        int seeds = table.Results.Max(result => result.Seed);
        string Figure(double value) => value.ToString("0.0000", CultureInfo.InvariantCulture);
        string published = data.IsSimulated ? "" : $" The thesis published {Figure(ThesisTrial.Numbered(3).Published.TestMae)}.";
        string answer =
            $"Trial 3, the thesis's choice, has a test MAE of {Figure(table.Median(Protocol.AsPublished, 3).TestMae)} when the trials share one early stopper, "
            + $"and {Figure(table.Median(Protocol.Independent, 3).TestMae)} with its own. Persistence has {Figure(table.Persistence.TestMae)}.{published}";
        return Html.Page(
            "Table 1, reproduced",
            [
                "<h1>Table 1, reproduced</h1>",
                data.WhySimulated is { } why
                    ? Html.Notice($"{Html.SimulatedLabel}: nothing here is compared with the thesis.", why)
                    : "",
                quick ? Html.Notice("Quick run.", QuickNotice) : "",
                $"<p class=\"answer\">{Html.Text(answer)}</p>",
                Html.Paragraph(
                    "The source is Godfred Enim Douglas, \"Temporal Fusion Transformers for Traffic Flow Prediction in Smart Cities\" (2025). "
                        + $"Its test is one window for each sensor, {data.Traffic.Times.Describe(ThesisData.Horizon)} ahead. "
                        + $"Our figures are {(seeds == 1 ? "from one seed" : $"medians over {seeds} seeds")}."
                ),
                Html.Chart(table.Plot()),
                .. Enum.GetValues<Protocol>()
                    .Select(protocol =>
                        $"<h2>Protocol: {protocol.Label()}</h2>{Html.Paragraph(Describe(protocol))}{Html.Table(table.ToDataFrame(protocol), data.IsSimulated)}"
                    ),
                "<p>Every run is in <a href=\"table-1.csv\">table-1.csv</a>.</p>",
                $"<h2>The seven settings</h2>{Html.Table(table.Settings(), data.IsSimulated)}",
                "<h2>Notebooks</h2><ul>",
                .. notebooks.Select(notebook =>
                    $"<li><a href=\"{notebook.Name}.html\">{Html.Text(notebook.Title)}</a> (<a href=\"{notebook.Name}.ipynb\">notebook</a>)</li>"
                ),
                "</ul><h2>Data</h2>",
                Html.About(data.Traffic),
            ]
        );
    }
}
