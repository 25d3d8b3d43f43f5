using Plotly.NET;

namespace TrafficTft.Interactive;

/// <summary>Charts of a forecast's parts.</summary>
public static class ReasonCharts
{
    /// <summary>From the usual value to the forecast, one part at a time.</summary>
    public static GenericChart Plot(this ForecastParts parts)
    {
        TrafficData data = parts.Whole.Data;
        return new Figure($"Sensor {parts.Sensor}: from usual to forecast", $"Traffic ({data.Unit})", "Part", data.IsSimulated)
        {
            Height = 150 + (32 * (parts.Parts.Count + 1)),
        }
            .Waterfall([.. parts.Parts.Select(part => (part.Name, part.Value))], "forecast")
            .ToChart();
    }

    /// <summary>What each part adds to the usual value, at each step.</summary>
    internal static GenericChart OverHorizon(ForecastParts parts)
    {
        ForecastPoint[] points = [.. parts.Whole.Points];
        TrafficData data = parts.Whole.Data;
        var figure = Figure.OverTime(
            $"Sensor {parts.Sensor}: what each part adds to the usual value",
            data,
            $"Added ({data.Unit})"
        );
        foreach ((int index, (string name, double[] byStep)) in parts.Additions.Index())
        {
            figure.Line(name, points.Select(point => point.Time), byStep, Figure.Colour(index));
        }

        return figure.ToChart();
    }
}
