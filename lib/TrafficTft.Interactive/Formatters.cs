using Microsoft.Data.Analysis;
using Microsoft.DotNet.Interactive;
using Microsoft.DotNet.Interactive.Formatting;
using Plotly.NET;
using TrafficTft.Reproductions;

namespace TrafficTft.Interactive;

/// <summary>How the library's types show in a notebook.</summary>
internal static class Formatters
{
    /// <summary>A chart as data. The batch runner draws it in a page or as a picture; other kernels get <see cref="LiveCharts"/>.</summary>
    public const string ChartMimeType = "application/vnd.plotly.v1+json";

    public static void Register(bool inBatch)
    {
        Show<DataFrame>(table => Html.Table(table, Notebook.ShowsSimulatedData));
        Show<Claims>(claims => claims.ToHtml());
        Show<ThesisData>(data => Html.About(data.Traffic));
        Show<ThesisTrialResult>(trial => Html.Paragraph($"{trial}."));
        Show<TrainedModel>(model => Html.Paragraph($"{model}, with {model.Summary}.") + Warnings(model.Warnings));
        Show<DataQuality>(quality => Html.Table(quality.ToDataFrame(), quality.Data.IsSimulated));
        Show<Scores>(scores =>
            Html.Table(Table.Of([scores]).ScoreColumns(row => row).ToDataFrame(), Notebook.ShowsSimulatedData)
        );
        Show<DriftReport>(report =>
            Html.Paragraph(report.ToString()) + Html.Table(report.ToDataFrame(), report.Data.IsSimulated)
        );
        Show<AlertReport>(report =>
            Html.Paragraph(report.ToString())
            + Warnings(report.Warnings)
            + Html.Table(report.ToDataFrame(), Notebook.ShowsSimulatedData)
        );
        Show<DetectorChoice>(choice => Html.Table(choice.ToDataFrame(), Notebook.ShowsSimulatedData));
        Show<Study>(
            study => Html.Paragraph(study.ToString()) + Html.Table(study.ToDataFrame(), Notebook.ShowsSimulatedData),
            study => study.Plot()
        );
        Show<ExperimentResult>(
            result => Html.Table(result.ToDataFrame(), result.Runs[0].Forecast.Data.IsSimulated),
            result => result.Plot()
        );
        Show<Scoreboard>(ScoreTable);
        Show<TrafficData>(Html.About, data => data.Plot());
        Show<Breakdown>(
            breakdown => Html.Table(breakdown.ToDataFrame(), breakdown.Data.IsSimulated),
            breakdown => breakdown.Plot()
        );
        Show<Forecast>(
            forecast => Warnings(forecast.Warnings) + Html.Table(forecast.ToDataFrame(), forecast.Data.IsSimulated),
            forecast => forecast.Plot()
        );
        Show<ForecastParts>(parts => Html.Paragraph(parts.ToString()) + Warnings(parts.Warnings), parts => parts.Plot());
        Show<CleanedData>(cleaned => Warnings(cleaned.Warnings) + Html.Table(cleaned.ToDataFrame(), cleaned.Data.IsSimulated));
        Show<AnnualReport>(report => Html.Paragraph(report.ToString()) + Warnings(report.Warnings));
        Show<EffectReport>(report => Html.Paragraph(report.ToString()) + Warnings(report.Warnings), report => report.Plot());
        Show<Explanation>(
            explanation => Html.Table(explanation.ToDataFrame(), explanation.Data.IsSimulated),
            explanation => explanation.Plot()
        );
        Show<BacktestResult>(
            result => Html.Paragraph(result.ToString()) + Warnings(result.Warnings) + ScoreTable(result.Scores),
            result => result.By(ScoreBy.Step).Plot()
        );
        Show<GenericChart>(LiveCharts.Of);
        if (inBatch)
        {
            Formatter.Register<GenericChart>(GenericChart.toFigureJson, ChartMimeType);
            Formatter.SetPreferredMimeTypesFor(typeof(GenericChart), ChartMimeType);
        }
    }

    private static string ScoreTable(Scoreboard scores) =>
        Html.Table(scores.ToDataFrame(), scores[0].Tally.Frame.Data.IsSimulated);

    private static string Warnings(IEnumerable<string> warnings) =>
        string.Concat(warnings.Select(warning => Html.Notice("Warning.", warning)));

    // The chart is an output of its own, so that each kernel shows it as it shows any chart.
    private static void Show<T>(Func<T, string> html, Func<T, GenericChart>? chart = null) =>
        Formatter.Register<T>(
            (value, writer) =>
            {
                if (chart is not null)
                {
                    KernelInvocationContext.Current?.Display(chart(value));
                }

                writer.Write(html(value));
            },
            HtmlFormatter.MimeType
        );
}
