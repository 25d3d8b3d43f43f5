using static System.FormattableString;

namespace TrafficTft.Interactive;

/// <summary>The page of forecast: all sensors against their usual day, then the chosen one in full.</summary>
internal static class ForecastPage
{
    /// <summary>A sensor that is further than this share from its usual traffic is counted as unusual.</summary>
    private const double UnusualChange = 0.1;

    private const int MostSparkPoints = 48;

    public static void Write(string path, Forecast forecast, IReadOnlyList<SensorPlace> places)
    {
        string title = $"Forecast for {forecast.Data.Name}";
        if (forecast.Origins.Count > 1)
        {
            Reports.Write(
                path,
                title,
                forecast.Data,
                [.. forecast.Diagnostics, .. forecast.Data.Diagnostics],
                [Html.Paragraph($"{forecast}."), SensorPicker.Of([forecast])]
            );
            return;
        }

        forecast = forecast.Details is null ? forecast.WithDetails?.Invoke() ?? forecast : forecast;
        TrafficData data = forecast.Data;
        SensorOverview[] rows = RowsOf(forecast, places);
        Reports.Write(
            path,
            title,
            data,
            DiagnosticsOf(forecast, rows, places),
            [
                $"<p class=\"answer\">{Html.Text(Answer(forecast, rows))}</p>",
                .. Events(forecast),
                "<h2>All sensors</h2>",
                Html.Paragraph(
                    "The sensors furthest from their usual traffic come first; choose a row to see its forecast, with a click or with the arrow keys and Enter. "
                        + "Usual is the mean at the same times of the week over the last eight weeks, and is the grey line. "
                        + "The day's figure is an expected value, and so differs a little from what the single forecasts below come to."
                ),
                Overview(forecast, rows),
                SensorMap.Of(rows),
                "<h2>One sensor</h2>",
                SensorPicker.Of([forecast], [.. rows.Select(row => (row.Sensor, row.Label))]),
            ]
        );
    }

    /// <summary>Of a forecast with details, the least usual first.</summary>
    public static SensorOverview[] RowsOf(Forecast forecast, IReadOnlyList<SensorPlace> places)
    {
        DateTime dayEnd = forecast.Points.First().Time.AddDays(1);
        ILookup<string, SensorPlace> bySensor = places.ToLookup(place => place.Sensor);
        SensorOverview RowOf(string sensor) =>
            new(
                [.. forecast.PointsOf(sensor).TakeWhile(point => point.Time < dayEnd)],
                forecast.Data,
                bySensor[sensor].FirstOrDefault()
            );

        return [.. forecast.Sensors.Select(RowOf).OrderByDescending(row => row.Oddness)];
    }

    public static Diagnostic[] DiagnosticsOf(Forecast forecast, SensorOverview[] rows, IReadOnlyList<SensorPlace> places) =>
        [
            .. forecast.StaleAmong(rows.Where(row => row.Status == SensorStatus.Stale).Select(row => row.Sensor)),
            .. SensorPlaces.Doubts(places, forecast.Sensors),
            .. forecast.Diagnostics,
            .. forecast.Data.DiagnosticsAt(forecast.Origins[0]),
        ];

    public static string Percent(double change) => double.IsNaN(change) ? "" : Invariant($"{change:+0%;-0%;0%}");

    private static bool IsTotalled(TrafficData data) => data.Quantity is Quantity.Count or Quantity.HourlyFlow;

    public static string Answer(Forecast forecast, SensorOverview[] rows)
    {
        ForecastPoint first = rows[0].Points[0];
        string span = Words.Duration(forecast.Data.Times.Step * rows[0].Points.Length);
        string opening = Invariant(
            $"{forecast.Model} forecasts the {span} from {first.Time:dddd d MMMM yyyy, HH:mm}.{Holidays(forecast, rows[0])}"
        );
        SensorOverview[] known = [.. rows.Where(row => !double.IsNaN(row.Change))];
        if (known.Length == 0)
        {
            return opening;
        }

        double change = known.Sum(row => row.Expected - row.Usual) / known.Sum(row => Math.Abs(row.Usual));
        string overall =
            Math.Abs(change) < 0.005 ? "as usual" : Invariant($"{Math.Abs(change):0%} {(change > 0 ? "above" : "below")} usual");
        int unusual = known.Count(row => Math.Abs(row.Change) > UnusualChange);
        return Invariant(
            $"{opening} Over all sensors, the forecast is {overall}, and {(unusual == 0 ? "none" : $"{unusual} of {rows.Length}")} {(unusual <= 1 ? "is" : "are")} more than {UnusualChange:0%} off the usual."
        );
    }

    private static string Holidays(Forecast forecast, SensorOverview row) =>
        string.Concat(
            from day in row.Points.Select(point => point.Time.Date).Distinct()
            where forecast.Holidays?.Contains(day) == true
            let name = forecast.Holidays!.NameOf(day)
            select Invariant($" {day:dddd} is a holiday{(name is null ? "" : $": {name}")}.")
        );

    private static string[] Events(Forecast forecast) =>
        forecast.Diagnostics.Where(found => found.Finding == Finding.Event).ToArray() is [_, ..] events
            ? ["<h2>Events</h2>", .. events.Select(found => Html.Paragraph(found.Message))]
            : [];

    public static string Overview(Forecast forecast, SensorOverview[] rows)
    {
        TrafficData data = forecast.Data;
        bool hasPeaks = rows[0].Peak is not null;
        string amount = IsTotalled(data) ? $"Total ({data.BaseUnit ?? "vehicles"})" : $"Mean ({data.Unit})";
        string[] numbers = [amount, "Usual", "Change", .. hasPeaks ? ["Peak hour", "In that hour"] : Array.Empty<string>()];
        static string Number(double value, string? text = null) =>
            OverviewTable.NumberCell(value, text ?? (double.IsNaN(value) ? "" : Words.Amount(value)));
        string Row(SensorOverview row, int index) =>
            Invariant($"<tr data-sensor=\"{index}\"><td>{Html.Text(row.Label)}</td>")
            + Number(row.Expected)
            + Number(row.Usual)
            + Number(row.Change, Percent(row.Change))
            + (
                row.Peak is { } peak
                    ? Number(peak.Start.TimeOfDay.TotalHours, Invariant($"{peak.Start:HH:mm}")) + Number(peak.Value)
                    : ""
            )
            + $"<td class=\"{ForecastTables.StatusOf(row.Points[0])}\">{ForecastTables.StatusOf(row.Points[0])}</td>"
            + $"<td>{Spark(row, ModelColours.Of(forecast.Model))}</td></tr>";

        return OverviewTable.Of("Sensor", numbers, "Status", "Forecast", "a name, or stale", rows.Select(Row));
    }

    /// <summary>A small chart of the forecast over the usual values.</summary>
    private static string Spark(SensorOverview row, string colour)
    {
        ForecastPoint[] points = Statistics.Thinned(row.Points, MostSparkPoints);
        double[] usual = Array.ConvertAll(points, point => point.Usual);
        double[] means = Array.ConvertAll(points, SensorOverview.MeanOf);
        double[] sorted = Statistics.Sorted([0, .. usual, .. means]);
        double range = Math.Max(sorted[^1] - sorted[0], double.Epsilon);
        string Line(double[] values, string stroke)
        {
            IEnumerable<string> corners =
                from value in values.Index()
                where !double.IsNaN(value.Item)
                select Invariant(
                    $"{value.Index * 160.0 / (values.Length - 1):0},{26 - (24 * (value.Item - sorted[0]) / range):0.#}"
                );
            return $"<polyline points=\"{string.Join(' ', corners)}\" stroke=\"{stroke}\"/>";
        }

        return points.Length < 2
            ? ""
            : $"<svg class=\"spark\" viewBox=\"0 0 160 28\">{Line(usual, "#AAAAAA")}{Line(means, colour)}</svg>";
    }
}
