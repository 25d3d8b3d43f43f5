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
    /// <param name="forecasts">One for each model.</param>
    /// <param name="order">The sensors with their labels; by default all, by their names.</param>
    public static string Of(IReadOnlyList<Forecast> forecasts, IReadOnlyList<(string Sensor, string Label)>? order = null)
    {
        (Forecast first, TrafficData data) = (forecasts[0], forecasts[0].Data);
        bool single = first.Origins.Count == 1;
        order ??= [.. first.Sensors.Select(sensor => (sensor, sensor))];
        int perPoint = (single ? 3 : 1) + (3 * forecasts.Count);
        string[] sensors = [.. order.Select(entry => entry.Sensor).Take(MostNumbers / (perPoint * LeastPoints))];
        int points = Math.Min(MostPoints, MostNumbers / (perPoint * sensors.Length));
        ForecastPoint[] Shown(Forecast forecast, string sensor) =>
            single
                ? [.. forecast.PointsOf(sensor).Take(points)]
                :
                [
                    .. forecast
                        .PointsOf(sensor)
                        .Where(point => point.Step == forecast.Horizon)
                        .DistinctBy(point => point.OriginStep)
                        .TakeLast(points),
                ];
        double[][] BandOf(ForecastPoint[] shown) =>
            [
                Array.ConvertAll(shown, point => first.Band is { } band ? point.Quantile(band.Lower) : double.NaN),
                Array.ConvertAll(shown, point => point.Value),
                Array.ConvertAll(shown, point => first.Band is { } band ? point.Quantile(band.Upper) : double.NaN),
            ];
        int[] steps = [.. Shown(first, sensors[0]).Select(point => point.OriginStep + point.Step)];
        int history = Math.Min(Math.Min(Math.Max(Math.Max(3 * data.Times.StepsPerDay, 3 * first.Horizon), 14), points), steps[0]);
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
                band = first.Band is null ? null : first.BandName,
                hasTable = single,
                models = forecasts.Select(forecast => new
                {
                    name = Figure.Text(forecast.Model),
                    colour = ModelColours.Of(forecast.Model),
                }),
                sensors = sensors.Select(
                    (sensor, index) =>
                        new
                        {
                            name = Figure.Text(order[index].Label),
                            usual = first.Details is null
                                ? null
                                : Figure.Values(Shown(first, sensor).Select(point => point.Usual)),
                            observed = Figure.Values(observedSteps.Select(step => data[data.IndexOf(sensor), step])),
                            bands = forecasts
                                .Select(forecast => Shown(forecast, sensor))
                                .Select(shown => BandOf(shown).Select(Figure.Values)),
                        }
                ),
            }
        );
        string options = string.Concat(
            sensors.Select(
                (sensor, index) =>
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"<option value=\"{index}\">{Html.Text(order[index].Label)}</option>"
                    )
            )
        );
        string cut =
            (steps.Length == points && points < (single ? first.Horizon : first.Origins.Count))
            || sensors.Length < first.Sensors.Count
                ? Html.Paragraph(
                    $"To keep the page small, it shows the {(single ? "first" : "last")} {Words.Count(steps.Length, "forecast")} of {Words.Count(sensors.Length, "sensor")}. The CSV file has them all."
                )
                : "";
        return $"<section class=\"picker\"><label>Sensor <select>{options}</select></label>{Html.Data(json)}<figure></figure><div class=\"scrolls\"></div></section>{cut}";
    }
}
