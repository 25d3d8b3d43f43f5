using System.Net;
using System.Reflection;
using Microsoft.Data.Analysis;
using Plotly.NET;

namespace TrafficTft.Interactive;

/// <summary>Pieces of HTML, and the page that holds them. A page needs no network.</summary>
internal static class Html
{
    public const string SimulatedLabel = "Simulated data";
    private const int MostRows = 40;
    private const int RowsOfALongTable = 10;
    public static readonly Lazy<string> PlotlyScript = new(() =>
        Resource(typeof(GenericChart).Assembly, name => name.EndsWith(".min.js", StringComparison.Ordinal))
    );

    /// <summary>Whether remedies name the tool's flags, and not C#'s properties. A command that reads data sets it.</summary>
    public static bool IsInTool { get; set; }

    public static string Wording(Diagnostic diagnostic) => IsInTool ? diagnostic.InTool : diagnostic.Message;

    public static string Text(string text) => WebUtility.HtmlEncode(text);

    public static string Paragraph(string text) => $"<p>{Text(text)}</p>";

    public static string Notice(string heading, string text) =>
        $"<p style=\"border-left:4px solid #D55E00;padding:.5em .8em;background:#D55E0018\"><strong>{Text(heading)}</strong> {Text(text)}</p>";

    /// <summary>Past the first few, warnings are folded away under their count.</summary>
    public static string Warnings(IReadOnlyList<string> warnings)
    {
        const int Shown = 3;
        string[] notices = [.. warnings.Select(warning => Notice("Warning.", warning))];
        string more =
            notices.Length > Shown
                ? $"<details><summary>{Words.Count(notices.Length - Shown, "more warning")}</summary>{string.Concat(notices[Shown..])}</details>"
                : "";
        return string.Concat(notices.Take(Shown)) + more;
    }

    /// <summary>The data's size, how it was read, and what looked wrong.</summary>
    public static string About(TrafficData data) =>
        Paragraph($"{data}.")
        + $"<ul>{string.Concat(data.Notes.Select(note => $"<li>{Text(note)}</li>"))}</ul>"
        + string.Concat(data.Diagnostics.WithoutNotes().Select(warning => Notice("Warning.", Wording(warning))));

    /// <summary>Of a long table only the first rows show, unless <paramref name="whole"/> is set.</summary>
    public static string Table(DataFrame table, bool simulated, bool whole = false)
    {
        long count = table.Rows.Count;
        int shown = (int)(whole || count <= MostRows ? count : RowsOfALongTable);
        string[][] columns = [.. table.Columns.Select(column => Cells.Format([.. column.Cast<object?>().Take(shown)]))];
        string Cell(string tag, int column, string text) =>
            $"<{tag} style=\"text-align:{(table.Columns[column].IsNumericColumn() ? "right" : "left")}\">{(tag == "th" && columns.Length > 8 ? Breakable(text) : Text(text))}</{tag}>";
        string Row(string tag, Func<int, string> text) =>
            $"<tr>{string.Concat(columns.Select((_, column) => Cell(tag, column, text(column))))}</tr>";
        string caption = string.Join(
            ". ",
            new[]
            {
                simulated ? SimulatedLabel : null,
                shown < count ? $"The first {shown} of {Words.Count(count, "row")}" : null,
            }.OfType<string>()
        );
        return $"<table>{(caption.Length > 0 ? $"<caption style=\"text-align:left\">{caption}</caption>" : "")}"
            + $"<thead>{Row("th", column => table.Columns[column].Name)}</thead>"
            + $"<tbody>{string.Concat(Enumerable.Range(0, shown).Select(row => Row("td", column => columns[column][row])))}</tbody></table>";
    }

    public static string Chart(GenericChart chart) => Chart(GenericChart.toFigureJson(chart));

    public static string Chart(string figureJson) => $"<figure class=\"chart\">{Data(figureJson)}</figure>";

    /// <summary>JSON for a script to read. No name inside it can close the element.</summary>
    public static string Data(string json) =>
        $"<script type=\"application/json\">{json.Replace("<", "\\u003c", StringComparison.Ordinal)}</script>";

    public static string Page(string title, params IEnumerable<string> parts)
    {
        string body = string.Join('\n', parts);
        string scripts = body.Contains("<figure", StringComparison.Ordinal)
            ? $"<script>{PlotlyScript.Value}</script>\n<script>{Own("chart-layout.js")}\n{Own("page.js")}\n{Own("annual.js")}</script>"
            : "";
        return Document(title, body, scripts);
    }

    public static string Document(string title, string body, string scripts)
    {
        return $"""
            <!DOCTYPE html>
            <html lang="en">
            <head>
            <meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <link rel="icon" href="data:,">
            <title>{Text(title)}</title>
            <style>{Own("page.css")}</style>
            </head>
            <body>
            <main>
            {body}
            </main>
            {scripts}
            </body>
            </html>

            """;
    }

    private static string Breakable(string heading) => Text(heading).Replace("_", "_<wbr>", StringComparison.Ordinal);

    public static string Own(string file) => Resource(typeof(Html).Assembly, name => name == file);

    private static string Resource(Assembly assembly, Func<string, bool> match)
    {
        using var reader = new StreamReader(
            assembly.GetManifestResourceStream(assembly.GetManifestResourceNames().Single(match))!
        );
        return reader.ReadToEnd();
    }
}
