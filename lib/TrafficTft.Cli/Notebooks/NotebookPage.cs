using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Markdig;
using Markdig.Extensions.Mathematics;
using Markdig.Renderers;
using Markdig.Renderers.Html;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

/// <summary>An executed notebook as one page that needs no network.</summary>
internal static partial class NotebookPage
{
    private static readonly MarkdownPipeline Pipeline = new MarkdownPipelineBuilder().UsePipeTables().UseMathematics().Build();

    public static string Of(NotebookFile notebook) =>
        Html.Page(
            notebook.Title,
            notebook.Cells.Select(cell =>
                cell.Type switch
                {
                    "markdown" => FromMarkdown(cell.Source, FolderOf(notebook)),
                    "code" => Preformatted("source", cell.Source)
                        + string.Concat(cell.Outputs.Select(output => FromOutput(output, FolderOf(notebook)))),
                    _ => "",
                }
            )
        );

    private static string FolderOf(NotebookFile notebook) => Path.GetDirectoryName(notebook.Path)!;

    private static string Preformatted(string kind, string text) => $"<pre class=\"{kind}\">{Html.Text(text)}</pre>";

    /// <summary>A drawing beside the notebook goes into the page, which may be written elsewhere.</summary>
    private static string Rewritten(string link, string folder) =>
        link.EndsWith(".svg", StringComparison.Ordinal)
        && link == Path.GetFileName(link)
        && File.Exists(Path.Combine(folder, link))
            ? $"data:image/svg+xml;base64,{Convert.ToBase64String(File.ReadAllBytes(Path.Combine(folder, link)))}"
            : SiblingNotebook().Replace(link, "$1.html");

    private static string FromMarkdown(string markdown, string folder)
    {
        using var writer = new StringWriter();
        var renderer = new HtmlRenderer(writer) { LinkRewriter = link => Rewritten(link, folder) };
        Pipeline.Setup(renderer);
        renderer.ObjectRenderers.Insert(
            0,
            new Formula<MathInline>(formula => MathMl.Of(formula.Content.ToString(), display: formula.DelimiterCount == 2))
        );
        renderer.ObjectRenderers.Insert(0, new Formula<MathBlock>(formula => MathMl.Of(formula.Lines.ToString(), display: true)));
        renderer.Render(Markdown.Parse(markdown, Pipeline));
        return writer.ToString();
    }

    private static string FromOutput(JsonObject output, string folder) =>
        (string?)output["output_type"] switch
        {
            "stream" => Preformatted("output", NotebookFile.TextOf(output["text"])),
            "error" => Preformatted("error", NotebookFile.TextOf(output["evalue"])),
            _ when output["data"]?[Formatters.ChartMimeType] is { } chart => Html.Chart(chart.ToJsonString()),
            _ when output["data"]?["text/html"] is { } html => $"<div>{NotebookFile.TextOf(html)}</div>",
            _ when output["data"]?["text/markdown"] is { } markdown => FromMarkdown(NotebookFile.TextOf(markdown), folder),
            _ => Preformatted("output", NotebookFile.TextOf(output["data"]?["text/plain"])),
        };

    [GeneratedRegex(@"^([\w-]+)\.ipynb$")]
    private static partial Regex SiblingNotebook();

    private sealed class Formula<TFormula>(Func<TFormula, string> html) : HtmlObjectRenderer<TFormula>
        where TFormula : Markdig.Syntax.MarkdownObject
    {
        protected override void Write(HtmlRenderer renderer, TFormula obj) => renderer.Write(html(obj));
    }
}
