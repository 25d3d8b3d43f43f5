namespace TrafficTft.Interactive;

/// <summary>Writes results as one HTML page that needs no network.</summary>
public static class Reports
{
    /// <summary>The answer first, then forecasts with a sensor picker, scores, breakdowns and significance.</summary>
    public static void WriteReport(this BacktestResult result, string path)
    {
        TrafficData data = result.Data;
        string period = data.Times.Describe(data.Steps - result.Shape.Origins[0] - 1);
        string extent =
            $"{data.Times.Describe(result.Shape.Horizon)} ahead for {Words.Count(data.Sensors.Count, "sensor")} from {Words.Count(result.Origins.Count, "origin")}";
        Write(
            path,
            result.ScoredFile is null ? $"Backtest of {data.Name}" : $"Scores of {result.ScoredFile} on {data.Name}",
            data,
            [.. result.Diagnostics, .. data.Diagnostics],
            [
                $"<p class=\"answer\">{Html.Text(result.ToString())}</p>",
                Html.Paragraph(
                    result.ScoredFile is null
                        ? $"The test period is the last {period}. Each model forecast {extent}, having learned only from earlier readings."
                        : $"The file forecasts up to {extent}. The baselines that were added learned only from readings up to the first origin. What the file's models learned from cannot be checked."
                ),
                "<h2>Forecasts</h2>",
                SensorPicker.Of(result),
                "<h2>Scores</h2>",
                ReadableTables.Of(result.Scores.ToDataFrame(), data),
                Html.Paragraph(
                    "MAE is the mean size of the errors, and RMSE gives large errors more weight. Pinball loss scores the forecast together with its band. "
                        + $"These three and the band's width are in the data's unit ({data.Unit}). MAPE and SMAPE are in percent: MAPE leaves out readings of zero, and SMAPE counts no error where "
                        + "the forecast and the reading are both zero. "
                        + "MASE is the MAE divided by the sensor's usual change from step to step. Missing readings are never scored."
                ),
                "<h2>Would GEH accept it?</h2>",
                Html.Paragraph(
                    "GEH is the statistic by which road authorities accept a traffic model. For a forecast flow F and a counted flow C, both by the hour, it is the square root of 2 (F - C)² / (F + C). "
                        + "It allows a quiet road a larger share of error than a busy one: a GEH of 5 is about 50 in 100, and 160 in 1,000."
                ),
                Html.Paragraph(result.GehVerdict()),
                result.GehApplies ? ReadableTables.Of(result.GehTable(pooledOnly: true), data) : "",
                result.Shape.Band is null
                    ? ""
                    : "<h2>Do the intervals hold?</h2>" + Html.Chart(result.By(ScoreBy.Step).PlotCoverage()),
                result.Thresholds is null
                    ? ""
                    : "<h2>Do the chances hold?</h2>"
                        + Html.Paragraph(
                            "The Brier score is the mean squared difference between each chance and what happened, as 1 or 0, so lower is better. "
                                + "Chances that hold lie on the dotted line: of all that were near 30%, three in ten came true."
                        )
                        + Html.Chart(result.PlotCalibration()),
                "<h2>Where the errors are</h2>",
                .. Enum.GetValues<ScoreBy>()
                    .Where(by => by != ScoreBy.Hour || data.Times.StepsPerDay > 1)
                    .Select(by => Html.Chart(result.By(by).Plot())),
                "<h2>Could the lead be chance?</h2>",
                ReadableTables.Of(result.SignificanceTable(), data),
                Html.Paragraph(
                    "A small p says that the lead is no chance. Trust the Diebold-Mariano test, which allows for overlapping forecasts. "
                        + "The paired t-test takes them to be independent, and so calls a lead significant too often."
                ),
            ]
        );
    }

    /// <summary>An overview of all sensors against their usual traffic, and each one's forecast with its band.</summary>
    public static void WriteReport(this Forecast forecast, string path) => ForecastPage.Write(path, forecast, []);

    /// <summary>The same page, with the sensors' names and a map.</summary>
    public static void WriteReport(this Forecast forecast, string path, IReadOnlyList<SensorPlace> places) =>
        ForecastPage.Write(path, forecast, places);

    /// <summary>A study's progress, each option against the score, and the command that trains its winner again.</summary>
    public static void WriteReport(this Study study, string path, TrafficData data) => study.WriteReport(path, data, ["DATA"]);

    /// <summary>One forecast taken apart, then which inputs the model weighs, and which steps it attends to.</summary>
    public static void WriteReport(this Explanation explanation, string path) =>
        ExplanationPage.Write(path, explanation.TakeApart?.Invoke(), explanation);

    /// <summary>One forecast taken apart, and the same parts for each step of its horizon.</summary>
    public static void WriteReport(this ForecastParts parts, string path) =>
        ExplanationPage.Write(path, parts, explanation: null);

    /// <summary>A table of all sites, and each one's figures, days, calendar and factors.</summary>
    public static void WriteReport(this AnnualReport report, string path) => AnnualPage.Write(path, report);

    /// <summary>The answer, each site's days against what was expected, and the controls.</summary>
    public static void WriteReport(this EffectReport report, string path) => EffectPage.Write(path, report);

    /// <summary>The first part is the page's answer, and the warnings follow it.</summary>
    internal static void Write(
        string path,
        string title,
        TrafficData data,
        IEnumerable<Diagnostic> diagnostics,
        string[] parts
    ) =>
        AtomicFile.WriteText(
            RealPaths.Apart(path, data.Sources),
            Html.Page(
                title,
                [
                    $"<h1>{Html.Text(title)}</h1>",
                    data.IsSimulated ? Html.Notice($"{Html.SimulatedLabel}.", "No reading here was measured on a road.") : "",
                    .. parts.Take(1),
                    Html.Warnings([.. diagnostics.InOrder().WithoutNotes().Select(Html.Wording)]),
                    .. parts.Skip(1),
                    "<h2>Data</h2>",
                    Html.About(data with { Diagnostics = [.. data.Diagnostics.Except(diagnostics)] }),
                ]
            )
        );
}
