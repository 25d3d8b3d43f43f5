namespace TrafficTft.Interactive;

/// <summary>The parts of the live page that follow a forecast. All but the names are HTML.</summary>
/// <param name="Answer">One sentence on the whole network.</param>
/// <param name="Warnings">What bears on the forecast.</param>
/// <param name="Overview">The table of sensors.</param>
/// <param name="Map">Empty if no sensor has a place.</param>
/// <param name="Sensors">By the index that rows and dots carry.</param>
/// <param name="Labels">What the page calls each.</param>
internal sealed record LiveNetwork(
    string Answer,
    string Warnings,
    string Overview,
    string Map,
    string[] Sensors,
    string[] Labels
);

/// <summary>The page of a server. It is a shell, whose script fetches the forecast page's parts as they change.</summary>
internal static class LivePage
{
    /// <summary>A chart shows at least so long a past.</summary>
    private static readonly TimeSpan LeastPast = TimeSpan.FromHours(6);

    public static string Shell =>
        Html.Document("Traffic now", Html.Own("live.html"), """<script src="page/script.js"></script>""");

    public static string Script =>
        $"{Html.PlotlyScript.Value};\n{Html.Own("chart-layout.js")}\n{Html.Own("page.js")}\n{Html.Own("live.js")}";

    public static LiveNetwork Network(Forecast overview, IReadOnlyList<SensorPlace> places, IEnumerable<Diagnostic> ofAlerts)
    {
        SensorOverview[] rows = ForecastPage.RowsOf(overview, places);
        IEnumerable<Diagnostic> found = ForecastPage
            .DiagnosticsOf(overview, rows, places)
            .Concat(ofAlerts)
            .InOrder()
            .WithoutNotes();
        return new(
            Html.Text(ForecastPage.Answer(overview, rows)),
            Html.Warnings([.. found.Select(Html.Wording)]),
            ForecastPage.Overview(overview, rows),
            SensorMap.Of(rows),
            [.. rows.Select(row => row.Sensor)],
            [.. rows.Select(row => row.Label)]
        );
    }

    /// <summary>What the script draws one sensor's chart and table from.</summary>
    public static string Sensor(Forecast overview, string sensor, IReadOnlyList<SensorPlace> places)
    {
        var row = new SensorOverview(
            [.. overview.PointsOf(sensor)],
            overview.Data,
            places.FirstOrDefault(place => place.Sensor == sensor)
        );
        return SensorPicker.JsonOf(
            overview,
            (sensor, row.Label),
            Math.Max(Math.Max(overview.Data.Times.StepsIn(LeastPast), 24), 3 * overview.Horizon)
        );
    }
}
