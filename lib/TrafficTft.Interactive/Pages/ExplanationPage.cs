namespace TrafficTft.Interactive;

/// <summary>The page of explain: one forecast taken apart for the analyst, and then a network's weights for the researcher.</summary>
internal static class ExplanationPage
{
    /// <summary>At least one of the two is given.</summary>
    public static void Write(string path, ForecastParts? parts, Explanation? explanation)
    {
        TrafficData data = parts?.Whole.Data ?? explanation!.Data;
        Reports.Write(
            path,
            parts is null
                ? $"What {explanation!.Model} looks at in {data.Name}"
                : $"Why {parts.Whole.Model} forecasts what it does for {data.Name}",
            data,
            [.. parts?.Diagnostics ?? [], .. explanation?.Diagnostics ?? [], .. data.DiagnosticsAt(parts?.Whole.Origins[0])],
            [.. parts is null ? [] : Reasons(parts), .. explanation is null ? [] : Weights(explanation)]
        );
    }

    private static string[] Reasons(ForecastParts parts) =>
        [
            $"<p class=\"answer\">{Html.Text(parts.ToString())}</p>",
            HowChosen(parts),
            Html.Chart(parts.Plot()),
            Html.Table(
                Table
                    .Of(parts.Parts.Append(new("forecast", parts.Forecast)))
                    .Column("part", part => part.Name)
                    .Column(parts.Whole.Data.Unit, part => part.Value)
                    .ToDataFrame(),
                parts.Whole.Data.IsSimulated,
                whole: true
            ),
            Html.Paragraph(
                "The usual value is the mean at this time of the week over the last eight weeks. Each other part is how far the forecast moves when the model is told that fact, "
                    + "in place of what is usual. Recent readings are the sensor's own last day, and the last weeks are its days before that. "
                    + "The season and the rest is what the model would add even if everything were as usual."
            ),
            .. parts.Whole.Horizon > 1
                ? ["<h2>The whole forecast</h2>", Html.Chart(ReasonCharts.OverHorizon(parts))]
                : Array.Empty<string>(),
            .. parts.LeanedOn.Count > 0 ? EarlierDays(parts) : [],
        ];

    private static string HowChosen(ForecastParts parts)
    {
        (int sensors, int steps) = parts.ChosenAmong;
        string remedy = Html.IsInTool ? "--for and --at choose another." : "The arguments of TakeApart choose another.";
        return sensors * steps <= 1
            ? ""
            : Html.Paragraph(
                $"Of the forecasts for {Words.Count(sensors, "sensor")} and {Words.Count(steps, "step")}, this one lies furthest from its usual value. {remedy}"
            );
    }

    private static string[] EarlierDays(ForecastParts parts) =>
        [
            "<h2>The days that it leaned on</h2>",
            Html.Paragraph(
                "The pretrained network compares the present with the sensor's earlier days, and weighs each. These are the ten that got the most weight for this forecast."
            ),
            Html.Table(
                Table
                    .Of(parts.LeanedOn.Take(10))
                    .Column("day", day => FormattableString.Invariant($"{day.Date:dddd d MMMM yyyy}"))
                    .Column("weight", day => FormattableString.Invariant($"{day.Weight:0%}"))
                    .ToDataFrame(),
                parts.Whole.Data.IsSimulated,
                whole: true
            ),
        ];

    private static string[] Weights(Explanation explanation) =>
        [
            "<h2>For researchers: the network's inputs</h2>",
            Html.Paragraph(
                $"In the history it weighs most {Words.List(Leading(explanation))}. These are means over {Words.Count(explanation.Windows, "window")}. "
                    + $"They are {(explanation.IsSelection ? "mixing weights" : "shares of |gradient times input|")}, "
                    + "not measured effects on the error: copies of one signal share its weight, and another seed may rank close inputs differently."
            ),
            .. new[] { InputPart.Past, InputPart.Future, InputPart.Static }
                .Where(part => explanation.Importances.Any(input => input.Part == part))
                .Select(part => Html.Chart(explanation.Plot(part))),
            explanation.IsSelection ? Html.Chart(explanation.PlotOverTime()) : "",
            .. explanation.EntropyByHead.Count == 0 ? [] : Attention(explanation),
            .. explanation.ListensTo.Count == 0 ? [] : Listening(explanation),
        ];

    private static IEnumerable<string> Leading(Explanation explanation) =>
        explanation.Importances.Where(input => input.Part == InputPart.Past).Take(3).Select(input => input.Input);

    private static string[] Listening(Explanation explanation)
    {
        static string Describe(SensorWeight other) => FormattableString.Invariant($"{other.Other} ({other.Weight:0%})");
        return
        [
            "<h2>Whom each sensor listens to</h2>",
            Html.Paragraph("Each sensor spreads its attention over up to eight others. These are the three that get the most."),
            "<div class=\"scrolls\">",
            Html.Table(
                Table
                    .Of(explanation.ListensTo.GroupBy(weight => weight.Sensor))
                    .Column("sensor", sensor => sensor.Key)
                    .Column("listens to", sensor => string.Join(", ", sensor.Take(3).Select(Describe)))
                    .ToDataFrame(),
                explanation.Data.IsSimulated,
                whole: true
            ),
            "</div>",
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
                    $"Entropy, in nats, measures how widely the attention is spread. Attention spread evenly over all that the network can see has {explanation.MostEntropy:0.00}, and attention on one step has 0."
                )
            ),
        ];
}
