using static System.FormattableString;

namespace TrafficTft.Interactive;

/// <summary>The sensors by their coordinates, coloured by how far they are from usual. It has no streets, so it needs no network.</summary>
internal static class SensorMap
{
    private const double Width = 600;
    private const double MostHeight = 420;
    private const double Margin = 30;
    private const double KilometresPerDegree = 111.2;

    /// <summary>Below these changes, a sensor has the colour beside them.</summary>
    private static readonly (double Below, string Colour, string Label)[] Classes =
    [
        (-0.25, "#0072B2", "over 25% below usual"),
        (-0.1, "#8EC4E8", "10-25% below"),
        (0.1, "#D9D9D9", "about usual"),
        (0.25, "#F2B078", "10-25% above"),
        (double.PositiveInfinity, "#D55E00", "over 25% above"),
    ];

    /// <summary>Empty if no sensor has coordinates.</summary>
    public static string Of(SensorOverview[] rows)
    {
        (int Index, SensorOverview Row)[] placed =
        [
            .. rows.Index().Where(row => row.Item.Place is { } place && !double.IsNaN(place.Latitude + place.Longitude)),
        ];
        if (placed.Length == 0)
        {
            return "";
        }

        // In kilometres east and south, which over a city are as good as any projection.
        double shrink = Math.Cos(double.DegreesToRadians(placed.Average(sensor => sensor.Row.Place!.Latitude)));
        double[] east = Array.ConvertAll(placed, sensor => KilometresPerDegree * shrink * sensor.Row.Place!.Longitude);
        double[] south = Array.ConvertAll(placed, sensor => -KilometresPerDegree * sensor.Row.Place!.Latitude);
        double across = Math.Max(east.Max() - east.Min(), 0.1);
        double down = Math.Max(south.Max() - south.Min(), 0.1);
        double scale = Math.Min((Width - (2 * Margin)) / across, (MostHeight - (2 * Margin)) / down);
        double height = (scale * down) + (3 * Margin);
        double left = (Width / 2) - (scale * (east.Min() + east.Max()) / 2);
        double top = Margin - (scale * south.Min());

        string Dot((int Index, SensorOverview Row) sensor, int place) =>
            Invariant(
                $"<circle data-sensor=\"{sensor.Index}\" cx=\"{left + (scale * east[place]):0.#}\" cy=\"{top + (scale * south[place]):0.#}\" "
            )
            + $"r=\"{(placed.Length > 60 ? 5 : 8)}\" fill=\"{ColourOf(sensor.Row)}\">"
            + $"<title>{Html.Text($"{sensor.Row.Label} {ForecastPage.Percent(sensor.Row.Change)}")}</title></circle>";

        double ruler = Math.Pow(10, Math.Floor(Math.Log10(Width / 3 / scale)));
        string rule = Invariant(
            $"<path d=\"M12 {height - 12:0}h{scale * ruler:0.#}\" stroke=\"#222\" stroke-width=\"2\"/><text x=\"12\" y=\"{height - 19:0}\">{ruler} km</text>"
        );
        string legend = string.Concat(
            Classes
                .Append((0, "#FFFFFF", "stale, or no usual value"))
                .Select(entry => $"<span><i style=\"background:{entry.Colour}\"></i>{entry.Label}</span> ")
        );
        string absent =
            placed.Length < rows.Length
                ? $" Not shown, as the file of places has no coordinates for them: {Words.Count(rows.Length - placed.Length, "sensor")}."
                : "";

        // The least usual are drawn last, and so lie on top.
        return "<h2>Map</h2>"
            + Html.Paragraph($"North is up. Choose a sensor to see its forecast.{absent}")
            + Invariant(
                $"<svg class=\"map\" viewBox=\"0 0 {Width} {height:0}\">{string.Concat(placed.Select(Dot).Reverse())}{rule}</svg>"
            )
            + $"<p class=\"legend\">{legend}</p>";
    }

    private static string ColourOf(SensorOverview row) =>
        row.Status == SensorStatus.Stale || double.IsNaN(row.Change)
            ? "#FFFFFF"
            : Classes.First(entry => row.Change <= entry.Below).Colour;
}
