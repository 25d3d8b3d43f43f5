using Plotly.NET;

namespace TrafficTft.Interactive;

/// <summary>Charts of attention and selection weights.</summary>
public static class ExplanationCharts
{
    private const int MostInputs = 15;

    /// <summary>The largest selection weights of one part of the window, by default the history.</summary>
    public static GenericChart Plot(this Explanation explanation, InputPart part = InputPart.Past)
    {
        Importance[] all = [.. explanation.Importances.Where(importance => importance.Part == part)];
        Require(all.Length > 0, explanation, $"{part.ToString().ToLowerInvariant()} inputs");
        Importance[] shown = [.. all.Take(MostInputs)];
        string inputs = part switch
        {
            InputPart.Static => "static inputs",
            InputPart.Past => "history's inputs (encoder)",
            _ => "horizon's inputs (decoder)",
        };
        string subject = explanation.IsSelection ? $"selection among the {inputs}" : "the inputs that move the forecast";
        string title =
            $"{explanation.Model}: {subject}{(shown.Length < all.Length ? $", the top {shown.Length} of {all.Length}" : "")}";
        string label = explanation.IsSelection
            ? part == InputPart.Future
                ? "Mean weight (%)"
                : "Mean selection weight (%)"
            : "Share of |gradient times input| (%)";
        return new Figure(title, label, "Input", explanation.Data.IsSimulated) { Height = 160 + (20 * shown.Length) }
            .Ranking(shown.Select(importance => importance.Input), shown.Select(importance => 100 * importance.Weight))
            .ToChart();
    }

    /// <summary><see cref="Explanation.AttentionByLag"/> over the history.</summary>
    public static GenericChart PlotAttention(this Explanation explanation)
    {
        RequireAttention(explanation);
        int[] positions = [.. Enumerable.Range(0, explanation.History).Select(lag => -lag)];
        var figure = new Figure(
            $"{explanation.Model}: attention {(explanation.IsSelection ? "of the first forecast step" : "by lag")}",
            PositionLabel(explanation.Data),
            "Attention (%)",
            explanation.Data.IsSimulated
        );
        figure.YAxis["rangemode"] = "tozero";
        return figure
            .Line(
                "attention",
                positions,
                explanation.AttentionByLag.Select(weight => 100 * weight),
                Figure.Colour(0),
                markers: positions.Length <= 48
            )
            .Line("if it were even", positions, positions.Select(_ => 100.0 / positions.Length), Figure.Ink, dash: "dot")
            .ToChart();
    }

    /// <summary>Each head's attention over the history.</summary>
    public static GenericChart PlotHeads(this Explanation explanation)
    {
        RequireAttention(explanation);
        var figure = new Figure(
            $"{explanation.Model}: attention by head",
            PositionLabel(explanation.Data),
            "Attention (%)",
            explanation.Data.IsSimulated
        );
        foreach ((int head, IReadOnlyList<double> byLag) in explanation.AttentionByHead.Index())
        {
            figure.Line(
                $"head {head + 1}",
                byLag.Select((_, lag) => -lag),
                byLag.Select(weight => 100 * weight),
                Figure.Colour(head)
            );
        }

        return figure.ToChart();
    }

    /// <summary>How much each query attends to each step, averaged over the heads. A TFT's queries are its forecast steps.</summary>
    public static GenericChart PlotAttentionMap(this Explanation explanation)
    {
        RequireAttention(explanation);
        (IEnumerable<int> steps, IEnumerable<int> positions) = (
            Enumerable.Range(0, explanation.Attention.Rows),
            Enumerable.Range(0, explanation.Attention.Columns)
        );
        (string query, int first) = explanation.IsSelection ? ("Forecast step", 1) : ("Query", 1 - explanation.Attention.Rows);
        var figure = new Figure(
            $"{explanation.Model}: attention by {query.ToLowerInvariant()}",
            PositionLabel(explanation.Data),
            $"{query} (steps from the origin)",
            explanation.Data.IsSimulated
        );
        figure.YAxis["autorange"] = "reversed";

        // A decoder position may stand for a stretch of steps, and is drawn at its middle one.
        int StepFromOrigin(int position) =>
            explanation.IsSelection && position >= explanation.History
                ? explanation.DecoderSteps[position - explanation.History]
                : position + 1 - explanation.History;

        return figure
            .HeatMap(
                positions.Select(StepFromOrigin),
                steps.Select(step => explanation.IsSelection ? explanation.DecoderSteps[step] : step + first),
                steps.Select(step => positions.Select(position => 100 * explanation.MeanAttention(step, position))),
                "Attention (%)"
            )
            .ToChart();
    }

    /// <summary>The selection weights of the leading inputs at each origin's own step.</summary>
    public static GenericChart PlotOverTime(this Explanation explanation, int inputs = 6)
    {
        Require(explanation.IsSelection, explanation, "selection weights");
        var figure = Figure.OverTime(
            $"{explanation.Model}: selection weights over time",
            explanation.Data,
            "Selection weight (%)"
        );
        foreach (
            (int index, (string input, double[] weights)) in explanation
                .WeightsByOrigin.OrderByDescending(entry => entry.Value.Sum())
                .Take(inputs)
                .Index()
        )
        {
            figure.Line(
                input,
                explanation.Origins.Select(origin => explanation.Data.Times[origin]),
                weights.Select(weight => 100 * weight),
                Figure.Colour(index)
            );
        }

        return figure.ToChart();
    }

    internal static string PositionLabel(TrafficData data) => $"Steps from the origin ({Words.Duration(data.Times.Step)} each)";

    private static void RequireAttention(Explanation explanation) =>
        Require(explanation.EntropyByHead.Count > 0, explanation, "attention");

    private static void Require(bool isThere, Explanation explanation, string what) =>
        BadInputException.ThrowUnless(
            isThere,
            $"This {explanation.Model} has no {what} to plot. Plot() shows the inputs of its history."
        );
}
