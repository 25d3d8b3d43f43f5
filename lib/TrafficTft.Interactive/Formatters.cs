using Microsoft.Data.Analysis;
using Microsoft.DotNet.Interactive.Formatting;
using Plotly.NET;
using TrafficTft.Reproductions;

namespace TrafficTft.Interactive;

/// <summary>How the library's types show in a notebook.</summary>
internal static class Formatters
{
    /// <summary>A chart as data. The batch runner draws it in a page or as a picture; other kernels get Plotly.NET's own HTML.</summary>
    public const string ChartMimeType = "application/vnd.plotly.v1+json";

    public static void Register(bool inBatch)
    {
        Show<DataFrame>(table => Html.Table(table, Notebook.ShowsSimulatedData));
        Show<Claims>(claims => claims.ToHtml());
        Show<ThesisData>(data => string.Concat(data.Traffic.Notes.Prepend($"{data}.").Select(Html.Paragraph)));
        Show<TrialResult>(trial => Html.Paragraph($"{trial}."));
        Show<Breakdown>(breakdown => Html.Table(breakdown.ToDataFrame(), breakdown.Data.IsSimulated));
        Show<Forecast>(forecast => Html.Table(forecast.ToDataFrame(), forecast.Data.IsSimulated));
        Show<GenericChart>(Plotly.NET.Interactive.Formatters.toInteractiveHTML);
        if (inBatch)
        {
            Formatter.Register<GenericChart>(GenericChart.toFigureJson, ChartMimeType);
            Formatter.SetPreferredMimeTypesFor(typeof(GenericChart), ChartMimeType);
        }
    }

    private static void Show<T>(Func<T, string> html) => Formatter.Register<T>((value, writer) => writer.Write(html(value)), HtmlFormatter.MimeType);
}
