using Plotly.NET;

namespace TrafficTft.Interactive;

/// <summary>Charts of models compared over several seeds.</summary>
public static class ExperimentCharts
{
    /// <summary>Each seed's MAE, by model.</summary>
    public static GenericChart Plot(this ExperimentResult result)
    {
        TrafficData data = DataOf(result);
        var figure = new Figure(
            $"Test error on {data.Name}, a point for each seed",
            $"MAE ({data.Unit})",
            "Model",
            data.IsSimulated
        )
        {
            Height = 160 + (26 * result.Labels.Count),
        };
        (figure.YAxis["type"], figure.YAxis["autorange"], figure.YAxis["dtick"]) = ("category", "reversed", 1);
        return figure
            .Points(
                "seed",
                result.Runs.Select(run => run.Scores.Mae),
                result.Runs.Select(run => run.Label),
                Figure.Colour(0),
                inLegend: false
            )
            .ToChart();
    }

    /// <summary>Each model's median MAE by step ahead, with the range over its seeds shaded.</summary>
    public static GenericChart PlotByStep(this ExperimentResult result, params IEnumerable<string> labels)
    {
        TrafficData data = DataOf(result);
        var figure = new Figure(
            $"Test error by step on {data.Name}",
            $"Steps ahead ({Words.Duration(data.Times.Step)} each)",
            $"MAE ({data.Unit})",
            data.IsSimulated
        );
        foreach ((int index, string label) in (labels.Any() ? labels : result.Labels).Index())
        {
            int[] steps = [.. Enumerable.Range(1, result[label][0].Forecast.Horizon)];
            IEnumerable<double> Level(double level) =>
                steps.Select(step => Statistics.Quantile(result[label].Select(run => run.At(step).Mae), level));
            figure.Band("", steps, Level(0), Level(1), Figure.Colour(index)).Line(label, steps, Level(0.5), Figure.Colour(index));
        }

        return figure.ToChart();
    }

    /// <summary>Each model's median MAE against the median time of its fit.</summary>
    public static GenericChart PlotAgainstTime(this ExperimentResult result)
    {
        TrafficData data = DataOf(result);
        var figure = new Figure(
            $"Error against training time on {data.Name}",
            "Time to fit and calibrate (s, log axis)",
            $"MAE ({data.Unit})",
            data.IsSimulated
        )
        {
            Height = 640,
        };
        double[] seconds = [.. result.Labels.Select(label => Math.Max(0.01, result.Median(label, run => run.FitSeconds)))];
        (figure.XAxis["type"], figure.XAxis["dtick"], figure.XAxis["range"]) = (
            "log",
            1,
            new[] { Math.Log10(seconds.Min()) - 0.2, Math.Log10(seconds.Max()) + 0.6 }
        );
        double[] errors = [.. result.Labels.Select(label => result.Median(label))];
        figure.Annotations.AddRange(LabelsApart(result.Labels, Array.ConvertAll(seconds, Math.Log10), errors, figure.Height));
        return figure.Points("model", seconds, errors, Figure.Colour(0), inLegend: false).ToChart();
    }

    /// <summary>From the lowest point up, a label that would touch an earlier one or a point moves above it, and keeps a line to its point.</summary>
    private static IEnumerable<object> LabelsApart(IReadOnlyList<string> labels, double[] x, double[] y, int height)
    {
        const double LinePixels = 15;
        const double LetterPixels = 7.5;

        // The width is the page's, so a narrow one is assumed.
        const double WidthPixels = 550;
        double Scaled(double[] values, int place, double pixels) =>
            pixels * (values[place] - values.Min()) / Math.Max(1e-12, values.Max() - values.Min());
        List<(double Left, double Right, double Level)> taken = [];
        foreach (int place in Enumerable.Range(0, labels.Count).OrderBy(place => y[place]))
        {
            double left = Scaled(x, place, WidthPixels);
            double right = left + 20 + (LetterPixels * labels[place].Length);
            double own = Scaled(y, place, 0.7 * height);
            double level = taken
                .Where(other => other.Left < right && left < other.Right)
                .Select(other => other.Level + LinePixels)
                .Append(own)
                .Max();
            bool Covers(int point) =>
                Scaled(x, point, WidthPixels) is var across
                && across > left
                && across < right
                && Math.Abs(Scaled(y, point, 0.7 * height) - level) < LinePixels / 2;
            while (Enumerable.Range(0, labels.Count).Any(Covers))
            {
                level += 2;
            }

            taken.Add((left, right, level));
            yield return new
            {
                x = x[place],
                y = y[place],
                text = Figure.Text(labels[place]),
                ax = 14,
                ay = own - level,
                xanchor = "left",
                arrowhead = 0,
                arrowwidth = 1,
                arrowcolor = "#999999",
            };
        }
    }

    private static TrafficData DataOf(ExperimentResult result) => result.Runs[0].Forecast.Data;
}
