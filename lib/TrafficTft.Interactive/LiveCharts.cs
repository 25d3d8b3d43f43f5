using Plotly.NET;

namespace TrafficTft.Interactive;

/// <summary>Charts in Jupyter and VS Code. They need no network: the first cell's output carries plotly.js for all of them.</summary>
internal static class LiveCharts
{
    /// <summary>Jupyter's module loader is hidden from the script, which would otherwise hand itself to that and not to the page.</summary>
    public static string Library() =>
        $$"""
            <script>
            (function (define, module, exports) {
            {{Html.PlotlyScript.Value}};
            {{Html.Own("chart-layout.js")}}
            window.drawTrafficChart = (element, figure) => Plotly.newPlot(element, figure.data, fitted(figure.layout, element), chartOptions);
            }).call(window);
            </script>
            """;

    public static string Of(GenericChart chart)
    {
        string id = $"chart-{Guid.NewGuid():N}";
        string figure = GenericChart.toFigureJson(chart).Replace("<", "\\u003c", StringComparison.Ordinal);
        return $"<div id=\"{id}\"></div><script>({Html.Own("live-chart.js")})('{id}', {figure});</script>";
    }
}
