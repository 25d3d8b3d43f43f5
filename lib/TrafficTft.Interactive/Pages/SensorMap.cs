using static System.FormattableString;

namespace TrafficTft.Interactive;

/// <summary>The sensors by their coordinates, coloured by how far they are from usual. It has no streets, so it needs no network.</summary>
internal static class SensorMap
{
    private const double Width = 600;
    private const double MostHeight = 420;
    private const double Margin = 30;

    /// <summary>So many spots around a dot's own are tried for one that is free.</summary>
    private const int MostMoves = 40;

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

        SensorPlace[] strays = SensorPlaces.Strays([.. placed.Select(sensor => sensor.Row.Place!)]);
        (int Index, SensorOverview Row)[] mapped = Array.FindAll(placed, sensor => !strays.Contains(sensor.Row.Place));
        (double East, double South)[] points = SensorPlaces.Projected([.. mapped.Select(sensor => sensor.Row.Place!)]);
        double[] east = [.. points.Select(point => point.East).DefaultIfEmpty()];
        double[] south = [.. points.Select(point => point.South).DefaultIfEmpty()];
        double across = Math.Max(east.Max() - east.Min(), 0.1);
        double down = Math.Max(south.Max() - south.Min(), 0.1);
        double scale = Math.Min((Width - (2 * Margin)) / across, (MostHeight - (2 * Margin)) / down);
        double height = (scale * down) + (3 * Margin);
        double left = (Width / 2) - (scale * (east.Min() + east.Max()) / 2);
        double top = Margin - (scale * south.Min());
        int radius = placed.Length > 60 ? 5 : 8;

        // Strays stand in a row along the lower edge.
        (int Index, SensorOverview Row)[] shown = [.. mapped, .. placed.Except(mapped)];
        (double X, double Y)[] dots = Apart(
            [
                .. points.Select(point => (left + (scale * point.East), top + (scale * point.South))),
                .. strays.Select((_, place) => (Width - 16 - (2.0 * radius * place % (Width / 2)), height - 14)),
            ],
            radius
        );
        string Dot((int Index, SensorOverview Row) sensor, int place) =>
            Invariant(
                $"<circle data-sensor=\"{sensor.Index}\" role=\"button\" cx=\"{dots[place].X:0.#}\" cy=\"{dots[place].Y:0.#}\" "
            )
            + $"r=\"{radius}\" fill=\"{ColourOf(sensor.Row)}\">"
            + $"<title>{Html.Text($"{sensor.Row.Label} {ForecastPage.Percent(sensor.Row.Change)}")}</title></circle>";

        double ruler = Math.Pow(10, Math.Floor(Math.Log10(Width / 3 / scale)));
        string rule = Invariant(
            $"<path d=\"M12 {height - 12:0}h{scale * ruler:0.#}\" stroke=\"#222\" stroke-width=\"2\"/><text x=\"12\" y=\"{height - 19:0}\">{ruler} km</text>"
        );
        string apart =
            strays.Length == 0
                ? ""
                : Invariant($"<text x=\"{Width - 8}\" y=\"{height - 28:0}\" text-anchor=\"end\">Off the map</text>");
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
                $"<svg class=\"map\" viewBox=\"0 0 {Width} {height:0}\">{string.Concat(shown.Select(Dot).Reverse())}{rule}{apart}</svg>"
            )
            + $"<p class=\"legend\">{legend}</p>";
    }

    /// <summary>Moves each dot that would hide an earlier one along a spiral, to the nearest spot where both can be seen.</summary>
    private static (double X, double Y)[] Apart((double X, double Y)[] dots, int radius)
    {
        const double GoldenAngle = 2.4;
        double gap = 1.8 * radius;
        List<(double X, double Y)> taken = [];

        // By squares as wide as the gap, so that a spot is compared only with those around it.
        Dictionary<(int, int), List<(double X, double Y)>> bySquare = [];
        (int X, int Y) SquareOf((double X, double Y) spot) => ((int)Math.Floor(spot.X / gap), (int)Math.Floor(spot.Y / gap));
        bool IsFree((double X, double Y) spot)
        {
            (int x, int y) = SquareOf(spot);
            return !Enumerable
                .Range(0, 9)
                .SelectMany(near => bySquare.GetValueOrDefault((x - 1 + (near % 3), y - 1 + (near / 3))) ?? [])
                .Any(other => Math.Abs(other.X - spot.X) + Math.Abs(other.Y - spot.Y) < gap);
        }
        foreach ((double x, double y) in dots)
        {
            IEnumerable<(double X, double Y)> spiral =
                from move in Enumerable.Range(0, MostMoves)
                let reach = radius * Math.Sqrt(move)
                select (x + (reach * Math.Cos(GoldenAngle * move)), y + (reach * Math.Sin(GoldenAngle * move)));
            taken.Add(spiral.FirstOrDefault(IsFree, (x, y)));
            bySquare.TryAdd(SquareOf(taken[^1]), []);
            bySquare[SquareOf(taken[^1])].Add(taken[^1]);
        }
        return [.. taken];
    }

    private static string ColourOf(SensorOverview row) =>
        row.Status == SensorStatus.Stale || double.IsNaN(row.Change)
            ? "#FFFFFF"
            : Classes.First(entry => row.Change <= entry.Below).Colour;
}
