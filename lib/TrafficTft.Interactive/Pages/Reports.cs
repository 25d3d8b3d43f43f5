namespace TrafficTft.Interactive;

/// <summary>Writes results as one HTML page that needs no network.</summary>
public static class Reports
{
    /// <summary>The answer first, then forecasts with a sensor picker, scores, breakdowns and significance.</summary>
    public static void WriteReport(this BacktestResult result, string path)
    {
        (TrafficData data, int horizon) = (result.Data, result.Scores[0].Forecast.Horizon);
        Write(
            path,
            $"Backtest of {data.Name}",
            data,
            [.. result.Warnings],
            [
                $"<p class=\"answer\">{Html.Text(result.ToString())}</p>",
                Html.Paragraph(
                    $"The test period is the last {data.Times.Describe(data.Steps - result.Origins[0] - 1)}. Each model forecast {data.Times.Describe(horizon)} ahead for "
                        + $"{Words.Count(data.Sensors.Count, "sensor")} from {Words.Count(result.Origins.Count, "origin")}, having learned only from earlier readings."
                ),
                "<h2>Forecasts</h2>",
                SensorPicker.Of([.. result.AskedFor.DefaultIfEmpty(result.Scores[0]).Select(model => model.Forecast)]),
                "<h2>Scores</h2>",
                Html.Table(result.Scores.ToDataFrame(), data.IsSimulated, whole: true),
                Html.Paragraph(
                    $"MAE, RMSE, pinball loss and width are in the data's unit ({data.Unit}). MAPE and SMAPE are in percent: MAPE leaves out readings of zero, and SMAPE counts a "
                        + "zero forecast as zero as no error. MASE is the error over the sensor's usual change from step to step. Missing readings are never scored."
                ),
                "<h2>Would GEH accept it?</h2>",
                Html.Paragraph(result.GehVerdict()),
                result.GehApplies ? Html.Table(result.GehTable(pooledOnly: true), data.IsSimulated, whole: true) : "",
                "<h2>Do the intervals hold?</h2>",
                Html.Chart(result.By(ScoreBy.Step).PlotCoverage()),
                "<h2>Where the errors are</h2>",
                .. Enum.GetValues<ScoreBy>().Select(by => Html.Chart(result.By(by).Plot())),
                "<h2>Could the lead be chance?</h2>",
                Html.Table(result.SignificanceTable(), data.IsSimulated, whole: true),
                Html.Paragraph(
                    "Trust the Diebold-Mariano test (dm), which allows for overlapping forecasts. The paired t-test takes them to be independent, and so finds too much."
                ),
            ]
        );
    }

    /// <summary>The forecast of each sensor with its band, after the latest readings.</summary>
    public static void WriteReport(this Forecast forecast, string path) =>
        Write(
            path,
            $"Forecast for {forecast.Data.Name}",
            forecast.Data,
            forecast.Warnings,
            [Html.Paragraph($"{forecast}."), SensorPicker.Of([forecast])]
        );

    /// <summary>A study's progress, each option against the score, and the command that trains its winner again.</summary>
    public static void WriteReport(this Study study, string path, TrafficData data) => study.WriteReport(path, data, ["DATA"]);

    /// <summary>Which inputs the model weighs, and which steps it attends to.</summary>
    public static void WriteReport(this Explanation explanation, string path) =>
        Write(
            path,
            $"What {explanation.Model} looks at in {explanation.Data.Name}",
            explanation.Data,
            explanation.Warnings,
            [
                $"<p class=\"answer\">In the history it weighs most {Html.Text(Words.List(Leading(explanation)))}.</p>",
                Html.Paragraph(
                    $"These are means over {Words.Count(explanation.Windows, "window")}. They are {(explanation.IsSelection ? "mixing weights" : "shares of |gradient times input|")}, "
                        + "not measured effects on the error: copies of one signal share its weight, and another seed may rank close inputs differently."
                ),
                "<h2>Inputs</h2>",
                .. new[] { InputPart.Past, InputPart.Future, InputPart.Static }
                    .Where(part => explanation.Importances.Any(input => input.Part == part))
                    .Select(part => Html.Chart(explanation.Plot(part))),
                explanation.IsSelection ? Html.Chart(explanation.PlotOverTime()) : "",
                .. explanation.ListensTo.Count == 0 ? [] : Listening(explanation),
                .. explanation.EntropyByHead.Count == 0 ? [] : Attention(explanation),
            ]
        );

    private static IEnumerable<string> Leading(Explanation explanation) =>
        explanation.Importances.Where(input => input.Part == InputPart.Past).Take(3).Select(input => input.Input);

    private static string[] Listening(Explanation explanation)
    {
        static string Describe(SensorWeight other) => FormattableString.Invariant($"{other.Other} ({other.Weight:0%})");
        return
        [
            "<h2>Whom each sensor listens to</h2>",
            Html.Paragraph("Each sensor spreads its attention over up to eight others. These are the three that get the most."),
            Html.Table(
                Table
                    .Of(explanation.ListensTo.GroupBy(weight => weight.Sensor))
                    .Column("sensor", sensor => sensor.Key)
                    .Column("listens to", sensor => string.Join(", ", sensor.Take(3).Select(Describe)))
                    .ToDataFrame(),
                explanation.Data.IsSimulated,
                whole: true
            ),
        ];
    }

    private static string[] Attention(Explanation explanation) =>
        [
            "<h2>Attention</h2>",
            Html.Chart(explanation.PlotAttention()),
            Html.Chart(explanation.PlotHeads()),
            Html.Chart(explanation.PlotAttentionMap()),
            Html.Table(
                Table
                    .Of(explanation.EntropyByHead.Index())
                    .Column("head", head => head.Index + 1)
                    .Column("entropy", head => head.Item)
                    .ToDataFrame(),
                explanation.Data.IsSimulated
            ),
            Html.Paragraph(
                FormattableString.Invariant(
                    $"Entropy is in nats. Attention spread evenly over the history has {Math.Log(explanation.History):0.00}, and attention on one step has 0."
                )
            ),
        ];

    internal static void Write(string path, string title, TrafficData data, IReadOnlyList<string> warnings, string[] parts) =>
        AtomicFile.WriteText(
            path,
            Html.Page(
                title,
                [
                    $"<h1>{Html.Text(title)}</h1>",
                    data.IsSimulated ? Html.Notice($"{Html.SimulatedLabel}.", "No reading here was measured on a road.") : "",
                    .. parts,
                    "<h2>Data</h2>",
                    Html.About(data),
                    .. warnings.Select(warning => Html.Notice("Warning.", warning)),
                ]
            )
        );
}
