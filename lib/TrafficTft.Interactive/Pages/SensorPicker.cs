using System.Globalization;
using System.Text.Json;
using Plotly.NET;

namespace TrafficTft.Interactive;

/// <summary>Forecasts with their bands, and a list to choose the sensor from. Times are stored once, and the span shrinks as sensors grow.</summary>
internal static class SensorPicker
{
    /// <summary>About 7 MB, beside 4 MB of plotly.js.</summary>
    private const int MostNumbers = 900_000;

    /// <summary>Of a single origin it shows every step; of many, each step from the earliest origin that reaches it.</summary>
    /// <param name="forecasts">One for each model.</param>
    /// <param name="order">The sensors with their labels; by default all, by their names.</param>
    public static string Of(IReadOnlyList<Forecast> forecasts, IReadOnlyList<(string Sensor, string Label)>? order = null)
    {
        Forecast first = forecasts[0];
        Curve[] curves = [.. forecasts.Select(forecast => CurveOf(forecast, first.Band))];
        return Draw(first, curves, order ?? [.. first.Sensors.Select(sensor => (sensor, sensor))]);
    }

    /// <summary>What the script draws from, for one sensor of a forecast from one origin.</summary>
    public static string JsonOf(Forecast forecast, (string Sensor, string Label) sensor, int pastSteps) =>
        ContentOf(forecast, [CurveOf(forecast, forecast.Band)], [sensor], pastSteps).Json;

    /// <summary>The models that were asked for, from what the backtest kept for its report.</summary>
    public static string Of(BacktestResult result)
    {
        ModelResult[] models = [.. result.AskedFor.DefaultIfEmpty(result.Scores[0])];
        Curve[] curves = [.. models.Select(model => new Curve(model.Model, model.Tally.Preview.Of))];
        if (result.Origins.Count == 1)
        {
            curves = [.. models.Select(model => new Curve(model.Model, sensor => EveryStep(model.Forecast, sensor)))];
        }

        return Draw(result.Shape, curves, [.. result.Data.Sensors.Select(sensor => (sensor, sensor))]);
    }

    private static Curve CurveOf(Forecast forecast, (double Lower, double Upper)? band) =>
        new(forecast.Model, sensor =>
            forecast.PointsOf(sensor).DistinctBy(point => point.OriginStep + point.Step).Select(point => ToShown(point, band))
        );

    /// <summary>With the steps that have no forecast too, so that all sensors have the same times.</summary>
    private static IEnumerable<ShownPoint> EveryStep(Forecast forecast, string sensor) =>
        Enumerable
            .Range(forecast.Data.IndexOf(sensor) * forecast.Horizon, forecast.Horizon)
            .Select(point => ToShown(new ForecastPoint(forecast, point), forecast.Band));

    private static ShownPoint ToShown(ForecastPoint point, (double Lower, double Upper)? band) =>
        new(
            point.OriginStep + point.Step,
            band is null ? double.NaN : point.Quantile(band.Value.Lower),
            point.Value,
            band is null ? double.NaN : point.Quantile(band.Value.Upper)
        )
        {
            Usual = point.Usual,
        };

    /// <summary><paramref name="first"/> gives the data, origins and band that all curves share.</summary>
    private static string Draw(Forecast first, Curve[] curves, IReadOnlyList<(string Sensor, string Label)> order)
    {
        (string json, int sensors, int steps, bool isCut) = ContentOf(
            first,
            curves,
            order,
            Math.Max(Math.Max(3 * first.Data.Times.StepsPerDay, 3 * first.Horizon), 14)
        );
        string options = string.Concat(
            order
                .Take(sensors)
                .Select(
                    (entry, index) =>
                        string.Create(
                            CultureInfo.InvariantCulture,
                            $"<option value=\"{index}\">{Html.Text(entry.Label)}</option>"
                        )
                )
        );
        string cut = isCut
            ? Html.Paragraph(
                $"To keep the page small, it shows the {(first.Origins.Count == 1 ? "first" : "last")} {Words.Count(steps, "step")} of {Words.Count(sensors, "sensor")}. The CSV file has them all."
            )
            : "";

        // Going back, a browser would otherwise restore the choice under the first sensor's chart.
        return $"<section class=\"picker\"><label>Sensor <select autocomplete=\"off\">{options}</select></label>{Html.Data(json)}<figure></figure><div class=\"scrolls\"></div></section>{cut}";
    }

    private static (string Json, int Sensors, int Steps, bool IsCut) ContentOf(
        Forecast first,
        Curve[] curves,
        IReadOnlyList<(string Sensor, string Label)> order,
        int pastSteps
    )
    {
        TrafficData data = first.Data;
        bool single = first.Origins.Count == 1;
        int perPoint = (single ? 3 : 1) + (3 * curves.Length);
        string[] sensors = [.. order.Select(entry => entry.Sensor).Take(MostNumbers / (perPoint * Preview.LeastPoints))];
        int points = Math.Min(Preview.MostPoints, MostNumbers / (perPoint * sensors.Length));
        int[] steps = single
            ? [.. curves[0].PointsOf(sensors[0]).Take(points).Select(point => point.Step)]
            : LastSteps(curves[0].PointsOf(sensors[0]), points);
        ShownPoint[] Shown(Curve curve, string sensor)
        {
            Dictionary<int, ShownPoint> byStep = curve.PointsOf(sensor).ToDictionary(point => point.Step);
            return Array.ConvertAll(steps, step => byStep.GetValueOrDefault(step, ShownPoint.NoneAt(step)));
        }
        double[][] BandOf(ShownPoint[] shown) =>
            [
                Array.ConvertAll(shown, point => first.Band is null ? double.NaN : point.Lower),
                Array.ConvertAll(shown, point => point.Value),
                Array.ConvertAll(shown, point => first.Band is null ? double.NaN : point.Upper),
            ];

        int history = Math.Min(Math.Min(pastSteps, points), steps[0]);
        int[] observedSteps = single ? [.. Enumerable.Range(steps[0] - history, history), .. steps] : steps;
        string title = single
            ? $"{curves[0].Model}: {data.Times.Describe(first.Horizon)} ahead"
            : $"Each value as forecast {LeadOf(first)} earlier";
        string json = JsonSerializer.Serialize(
            new
            {
                layout = JsonElement
                    .Parse(
                        GenericChart.toFigureJson(
                            Figure.OverTime(title, data).Spanning(observedSteps.Select(step => data.Times[step])).ToChart()
                        )
                    )
                    .GetProperty("layout"),
                times = Figure.Values(steps.Select(step => data.Times[step])),
                observedTimes = Figure.Values(observedSteps.Select(step => data.Times[step])),
                band = first.Band is null ? null : first.BandName,
                hasTable = single,
                models = curves.Select(curve => new
                {
                    name = Figure.Text(curve.Model),
                    colour = ModelColours.Of(curve.Model, curves.Select(other => other.Model)),
                }),
                sensors = sensors.Select(
                    (sensor, index) =>
                        new
                        {
                            name = Figure.Text(order[index].Label),
                            usual = first.Details is null
                                ? null
                                : Figure.Values(Shown(curves[0], sensor).Select(point => point.Usual)),
                            observed = Figure.Values(observedSteps.Select(step => data[data.IndexOf(sensor), step])),
                            bands = curves
                                .Select(curve => Shown(curve, sensor))
                                .Select(shown => BandOf(shown).Select(Figure.Values)),
                        }
                ),
            },
            PlainJson.Options
        );
        bool lacksSteps = steps.Length == points && points < first.Origins[^1] - first.Origins[0] + first.Horizon;
        return (json, sensors.Length, steps.Length, lacksSteps || sensors.Length < order.Count);
    }

    /// <summary>With the steps between the forecasts too, so that the readings show whole and no line crosses a gap.</summary>
    private static int[] LastSteps(IEnumerable<ShownPoint> points, int most)
    {
        int[] steps = [.. points.Select(point => point.Step)];
        return [.. Enumerable.Range(steps.Min(), steps.Max() - steps.Min() + 1).TakeLast(most)];
    }

    private static string LeadOf(Forecast forecast)
    {
        bool hasEveryOrigin = forecast.Origins[^1] - forecast.Origins[0] < forecast.Origins.Count;
        return (hasEveryOrigin || forecast.Horizon == 1 ? "" : "up to ") + forecast.Data.Times.Describe(forecast.Horizon);
    }

    private sealed record Curve(string Model, Func<string, IEnumerable<ShownPoint>> PointsOf);
}
