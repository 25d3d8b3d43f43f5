using System.Globalization;
using System.Text.Json;
using Plotly.NET;

namespace TrafficTft.Interactive;

/// <summary>Forecasts with their bands, and a list to choose the sensor from. Times are stored once, and the span shrinks as sensors grow.</summary>
internal static class SensorPicker
{
    /// <summary>About 7 MB, beside 4 MB of plotly.js.</summary>
    private const int MostNumbers = 900_000;
    private const int LeastPoints = 24;
    private const int MostPoints = 2016;

    /// <summary>Of a single origin it shows every step; of many, the last step from each.</summary>
    public static string Of(IReadOnlyList<Forecast> forecasts)
    {
        (Forecast first, TrafficData data) = (forecasts[0], forecasts[0].Data);
        bool single = first.Origins.Count == 1;
        int perPoint = 1 + (3 * forecasts.Count);
        string[] sensors = [.. first.Sensors.Take(MostNumbers / (perPoint * LeastPoints))];
        int points = Math.Min(MostPoints, MostNumbers / (perPoint * sensors.Length));
        ForecastPoint[] Shown(Forecast forecast, string sensor) =>
            [.. forecast.PointsOf(sensor).Where(point => single || point.Step == forecast.Horizon).TakeLast(points)];
        int[] steps = [.. Shown(first, sensors[0]).Select(point => point.OriginStep + point.Step)];
        int history = Math.Min(Math.Min(Math.Max(3 * data.Times.StepsPerDay, 3 * first.Horizon), points), steps[0]);
        int[] observedSteps = single ? [.. Enumerable.Range(steps[0] - history, history), .. steps] : steps;
        string title = single
            ? $"{first.Model}: {data.Times.Describe(first.Horizon)} ahead"
            : $"Each value as forecast {data.Times.Describe(first.Horizon)} earlier";
        string json = JsonSerializer.Serialize(
            new
            {
                layout = JsonElement
                    .Parse(GenericChart.toFigureJson(Figure.OverTime(title, data).ToChart()))
                    .GetProperty("layout"),
                times = Figure.Values(steps.Select(step => data.Times[step])),
                observedTimes = Figure.Values(observedSteps.Select(step => data.Times[step])),
                models = forecasts.Select(
                    (forecast, index) => new { name = Figure.Text(forecast.Model), colour = Figure.Colour(index + 1) }
                ),
                sensors = sensors.Select(sensor => new
                {
                    name = Figure.Text(sensor),
                    observed = Figure.Values(observedSteps.Select(step => data[data.IndexOf(sensor), step])),
                    bands = forecasts
                        .Select(forecast => Shown(forecast, sensor))
                        .Select(shown =>
                            Calibration.Levels.Select(level => Figure.Values(shown.Select(point => point.Quantile(level))))
                        ),
                }),
            }
        );
        string options = string.Concat(
            sensors.Select(
                (sensor, index) =>
                    string.Create(CultureInfo.InvariantCulture, $"<option value=\"{index}\">{Html.Text(sensor)}</option>")
            )
        );
        string cut =
            steps.Length < (single ? first.Horizon : first.Origins.Count) || sensors.Length < first.Sensors.Count
                ? Html.Paragraph(
                    $"To keep the page small, it shows the last {Words.Count(steps.Length, "forecast")} of {Words.Count(sensors.Length, "sensor")}. The CSV file has them all."
                )
                : "";
        return $"<section class=\"picker\"><label>Sensor <select>{options}</select></label>{Html.Data(json)}<figure></figure></section>{cut}";
    }
}
