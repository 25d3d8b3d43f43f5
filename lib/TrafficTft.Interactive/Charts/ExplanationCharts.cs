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
        Importance[] shown = [.. all.Take(MostInputs)];
        string inputs = part switch { InputPart.Static => "static inputs", InputPart.Past => "history's inputs (encoder)", _ => "horizon's inputs (decoder)" };
        string title = $"{explanation.Model}: selection among the {inputs}{(shown.Length < all.Length ? $", the top {shown.Length} of {all.Length}" : "")}";
        return new Figure(title, "Mean selection weight (%)", "Input", explanation.Data.IsSimulated) { Height = 160 + (20 * shown.Length) }
            .Ranking(shown.Select(importance => importance.Input), shown.Select(importance => 100 * importance.Weight))
            .ToChart();
    }

    /// <summary>How much the first forecast step attends to each step of the history.</summary>
    public static GenericChart PlotAttention(this Explanation explanation)
    {
        int[] positions = [.. Enumerable.Range(0, explanation.History).Select(lag => -lag)];
        var figure = new Figure($"{explanation.Model}: attention of the first forecast step", PositionLabel(explanation.Data), "Attention (%)", explanation.Data.IsSimulated);
        figure.YAxis["rangemode"] = "tozero";
        return figure
            .Line("attention", positions, explanation.AttentionByLag.Select(weight => 100 * weight), Figure.Colour(0), markers: true)
            .Line("if it were even", positions, positions.Select(_ => 100.0 / positions.Length), Figure.Ink, dash: "dot")
            .ToChart();
    }

    /// <summary>How much each forecast step attends to each earlier step, averaged over the heads.</summary>
    public static GenericChart PlotAttentionMap(this Explanation explanation)
    {
        (IEnumerable<int> steps, IEnumerable<int> positions) = (Enumerable.Range(0, explanation.Attention.Rows), Enumerable.Range(0, explanation.Attention.Columns));
        var figure = new Figure($"{explanation.Model}: attention by forecast step", PositionLabel(explanation.Data), "Forecast step (from 1)", explanation.Data.IsSimulated);
        figure.YAxis["autorange"] = "reversed";
        return figure.HeatMap(
            positions.Select(position => position + 1 - explanation.History),
            steps.Select(step => step + 1),
            steps.Select(step => positions.Select(position => 100 * explanation.MeanAttention(step, position))),
            "Attention (%)").ToChart();
    }

    /// <summary>The selection weights of the leading inputs at each origin's own step.</summary>
    public static GenericChart PlotOverTime(this Explanation explanation, int inputs = 6)
    {
        var figure = Figure.OverTime($"{explanation.Model}: selection weights over time", explanation.Data, "Selection weight (%)");
        foreach ((int index, (string input, double[] weights)) in explanation.WeightsByOrigin.OrderByDescending(entry => entry.Value.Sum()).Take(inputs).Index())
        {
            figure.Line(input, explanation.Origins.Select(origin => explanation.Data.Times[origin]), weights.Select(weight => 100 * weight), Figure.Colour(index));
        }

        return figure.ToChart();
    }

    internal static string PositionLabel(TrafficData data) => $"Steps from the origin ({Words.Duration(data.Times.Step)} each)";
}
