using Plotly.NET;

namespace TrafficTft.Interactive;

/// <summary>Charts of forecasts, their errors and their training.</summary>
public static class ForecastCharts
{
    private const int MostBars = 40;

    /// <summary>One sensor's forecast from the last origin, with its 10-90% band, after the readings that led up to it.</summary>
    /// <param name="forecast">The forecasts.</param>
    /// <param name="sensor">By default the first.</param>
    /// <param name="history">Steps of readings to show; by default 36, or three horizons if that is more.</param>
    public static GenericChart Plot(this Forecast forecast, string? sensor = null, int? history = null)
    {
        sensor ??= forecast.Sensors[0];
        int first = Math.Max(0, forecast.Origins[^1] + 1 - (history ?? Math.Max(36, 3 * forecast.Horizon)));
        string title = $"{Subject(forecast, sensor)}: {forecast.Data.Times.Describe(forecast.Horizon)} ahead";
        return Draw(
                forecast,
                [.. forecast.PointsOf(sensor).Where(point => point.OriginIndex == forecast.Origins.Count - 1)],
                first,
                title
            )
            .ToChart();
    }

    /// <summary>One sensor's forecasts for one step ahead, from every origin, against what was observed.</summary>
    public static GenericChart PlotStep(this Forecast forecast, int step, string? sensor = null)
    {
        sensor ??= forecast.Sensors[0];
        Forecast.RequireStep(step, forecast.Horizon);
        string title = $"{Subject(forecast, sensor)}: each value forecast {forecast.Data.Times.Describe(step)} earlier";
        return Draw(
                forecast,
                [.. forecast.PointsOf(sensor).Where(point => point.Step == step)],
                forecast.Origins[0] + step,
                title
            )
            .ToChart();
    }

    /// <summary>One day of one sensor as hourly flows, in the band that GEH accepts, with each forecast for one step ahead marked as accepted or not.</summary>
    /// <param name="forecast">Forecasts of counts or flows from many origins.</param>
    /// <param name="step">Steps ahead, from 1.</param>
    /// <param name="day">The day to show.</param>
    /// <param name="sensor">By default the first.</param>
    /// <param name="options">The threshold.</param>
    public static GenericChart PlotGeh(
        this Forecast forecast,
        int step,
        DateTime day,
        string? sensor = null,
        GehOptions? options = null
    )
    {
        sensor ??= forecast.Sensors[0];
        (options ??= new GehOptions()).Validate();
        (TrafficData data, double threshold) = (forecast.Data, options.Threshold);
        double toHourly = Geh.ToHourly(data) ?? throw new BadInputException(Geh.WhyNot(data)!);
        ForecastPoint[] points =
        [
            .. forecast
                .PointsOf(sensor)
                .Where(point => point.Step == step && point.Time.Date == day.Date && !double.IsNaN(point.Actual)),
        ];
        BadInputException.ThrowUnless(
            points.Length > 0,
            FormattableString.Invariant($"There is no forecast for step {step} with a reading on {day:yyyy-MM-dd}.")
        );
        (DateTime[] times, double[] flows) = (
            [.. points.Select(point => point.Time)],
            [.. points.Select(point => toHourly * point.Actual)]
        );
        ILookup<bool, ForecastPoint> byVerdict = points.ToLookup(point =>
            Geh.Of(toHourly * point.Value, toHourly * point.Actual) < threshold
        );
        Figure figure = Figure
            .OverTime(
                $"{Subject(forecast, sensor)}: forecasts made {data.Times.Describe(step)} earlier",
                data,
                $"Flow ({data.BaseUnit ?? "vehicles"} per hour)"
            )
            .Band(
                $"GEH under {Csv.Number(threshold)}",
                times,
                flows.Select(flow => Geh.Band(flow, threshold).Lower),
                flows.Select(flow => Geh.Band(flow, threshold).Upper),
                Figure.Colour(2)
            )
            .Line("observed", times, flows, Figure.Colour(2));
        Figure Mark(string name, bool accepted, int colour) =>
            figure.Points(
                name,
                byVerdict[accepted].Select(point => point.Time),
                byVerdict[accepted].Select(point => toHourly * point.Value),
                Figure.Colour(colour)
            );
        Mark("accepted", true, 0);
        return Mark("not accepted", false, 1).ToChart();
    }

    /// <summary>Each model's MAE by group.</summary>
    public static GenericChart Plot(this Breakdown breakdown)
    {
        (string noun, string label) = Describe(breakdown);
        var figure = new Figure(
            $"Mean absolute error by {noun}",
            label,
            $"MAE ({breakdown.Data.Unit})",
            breakdown.Data.IsSimulated
        );
        IGrouping<string, BreakdownRow>[] models =
        [
            .. breakdown.Rows.Where(row => row.Scores.Count > 0).GroupBy(row => row.Model),
        ];
        bool isCrowded = models.Any(model => model.Count() > MostBars);
        if (isCrowded && breakdown.By == ScoreBy.Sensor)
        {
            // Hundreds of names cannot be read. In order of error the sensors form a curve, and each one's name shows on pointing at it.
            figure.XAxis["title"] = new
            {
                text = Figure.Text($"{Words.Count(models[0].Count(), "sensor")}, in order of the error of {models[0].Key}"),
            };
            figure.XAxis["type"] = "category";
            figure.XAxis["showticklabels"] = false;
            figure.XAxis["showgrid"] = false;
            figure = breakdown.Rows.Any(row => row.Scores.Mae == 0) ? figure : figure.WithLogarithmicY();

            figure.XAxis["categoryarray"] = Figure.Values(models[0].OrderBy(row => row.Scores.Mae).Select(row => row.Group));
        }

        foreach (IGrouping<string, BreakdownRow> model in models)
        {
            string[] groups = [.. model.Select(row => row.Group)];
            double[] errors = [.. model.Select(row => row.Scores.Mae)];
            string colour = ModelColours.Of(model.Key, breakdown.Rows.Select(row => row.Model));
            figure =
                !isCrowded ? figure.Bars(model.Key, groups, errors, colour)
                : breakdown.By == ScoreBy.Sensor ? figure.Points(model.Key, groups, errors, colour, size: 4)
                : figure.Line(model.Key, groups, errors, colour);
        }

        return figure.ToChart();
    }

    /// <summary>How often each model's chances came true, by fifths of the scale.</summary>
    internal static GenericChart PlotCalibration(this BacktestResult result)
    {
        var figure = new Figure(
            $"Chances of a reading {result.Thresholds}",
            "Mean chance given (%)",
            "Came true (%)",
            result.Data.IsSimulated
        );
        figure.Line("calibrated", [0.0, 100], [0, 100], "#999999", dash: "dot");
        foreach (ModelResult model in result.Scores)
        {
            var bins = model.Tally.Total.Chances.Rows.Where(bin => bin.Count > 0).ToArray();
            string colour = ModelColours.Of(model.Model, result.Scores.Select(other => other.Model));
            figure.Line(
                model.Model,
                bins.Select(bin => 100 * bin.Chance),
                bins.Select(bin => 100 * bin.Share),
                colour,
                markers: true
            );
        }

        return figure.ToChart();
    }

    /// <summary>The share of readings inside each model's 10-90% band, by group.</summary>
    public static GenericChart PlotCoverage(this Breakdown breakdown)
    {
        (string noun, string label) = Describe(breakdown);
        var figure = new Figure(
            $"Coverage of the {breakdown.Forecast.BandName} by {noun}",
            label,
            "Readings inside the band (%)",
            breakdown.Data.IsSimulated
        );
        (figure.XAxis["type"], figure.YAxis["range"]) = ("category", new[] { 0, 102 });
        string[] groups = [.. breakdown.Rows.Select(row => row.Group).Distinct()];
        foreach (
            IGrouping<string, BreakdownRow> model in breakdown
                .Rows.GroupBy(row => row.Model)
                .Where(rows => rows.Any(row => !double.IsNaN(row.Scores.Coverage)))
        )
        {
            figure.Line(
                model.Key,
                model.Select(row => row.Group),
                model.Select(row => 100 * row.Scores.Coverage),
                ModelColours.Of(model.Key, breakdown.Rows.Select(row => row.Model)),
                markers: groups.Length <= MostBars
            );
        }

        double aim = breakdown.Forecast.Band is { } band ? 100 * (band.Upper - band.Lower) : double.NaN;
        return figure.Line("the aim", groups, groups.Select(_ => aim), Figure.Ink, dash: "dot").ToChart();
    }

    /// <summary>The training and validation loss by epoch.</summary>
    public static GenericChart Plot(this TrainingHistory history) =>
        Losses(history, "Loss by epoch", "scaled", Notebook.ShowsSimulatedData).ToChart();

    internal static Figure Losses(TrainingHistory history, string title, string unit, bool simulated)
    {
        int[] epochs = [.. history.Epochs.Select(epoch => epoch.Number)];
        return new Figure(title, "Epoch", $"Loss ({unit})", simulated)
            .Line("training", epochs, history.Epochs.Select(epoch => epoch.TrainingLoss), Figure.Colour(0), markers: true)
            .Line("validation", epochs, history.Epochs.Select(epoch => epoch.ValidationLoss), Figure.Colour(1), markers: true);
    }

    private static (string Noun, string Label) Describe(Breakdown breakdown) =>
        breakdown.By switch
        {
            ScoreBy.Step => ("step", $"Steps ahead ({Words.Duration(breakdown.Data.Times.Step)} each)"),
            ScoreBy.Hour => ("hour", "Hour of the time forecast (h)"),
            ScoreBy.Weekday => ("weekday", "Day of the time forecast"),
            _ => ("sensor", "Sensor"),
        };

    private static Figure Draw(Forecast forecast, ForecastPoint[] points, int firstStep, string title)
    {
        TrafficData data = forecast.Data;
        int[] steps = [.. Enumerable.Range(firstStep, points[^1].OriginStep + points[^1].Step + 1 - firstStep)];
        DateTime[] times = [.. points.Select(point => point.Time)];
        var figure = Figure.OverTime(title, data);
        string colour = ModelColours.Of(forecast.Model);
        if (forecast.Band is { } band)
        {
            figure.Band(
                forecast.BandName,
                times,
                points.Select(point => point.Quantile(band.Lower)),
                points.Select(point => point.Quantile(band.Upper)),
                colour
            );
        }

        return figure
            .Line(
                "observed",
                steps.Select(step => data.Times[step]),
                steps.Select(step => data[points[0].SensorIndex, step]),
                Figure.Colour(0)
            )
            .Line("forecast", times, points.Select(point => point.Value), colour, markers: points.Length <= 24);
    }

    // A bare number needs the word. A name reads well without it, and may be a group's.
    private static string Subject(Forecast forecast, string sensor) =>
        $"{forecast.Model}, {(sensor.Any(char.IsLetter) ? sensor : $"sensor {sensor}")}";
}
