using System.Globalization;
using Plotly.NET;

namespace TrafficTft.Interactive;

/// <summary>Charts of a search over options.</summary>
public static class StudyCharts
{
    /// <summary>Each finished trial's score, and the best so far.</summary>
    public static GenericChart Plot(this Study study) => Progress(study, Notebook.Unit, Notebook.ShowsSimulatedData);

    /// <summary>The finished trials' scores against one option.</summary>
    public static GenericChart Plot(this Study study, string option) =>
        Against(study, option, Notebook.Unit, Notebook.ShowsSimulatedData);

    internal static GenericChart Progress(Study study, string unit, bool simulated)
    {
        (Trial[] done, double best) = (Done(study), double.PositiveInfinity);
        return new Figure("Score by trial", "Trial", $"Held-out MAE ({unit})", simulated)
            .Points("trial", done.Select(trial => trial.Number), done.Select(trial => trial.Score), Figure.Colour(0))
            .Line(
                "best so far",
                done.Select(trial => trial.Number),
                [.. done.Select(trial => best = Math.Min(best, trial.Score))],
                Figure.Colour(1)
            )
            .ToChart();
    }

    internal static GenericChart Against(Study study, string option, string unit, bool simulated)
    {
        SearchSpace space = study.Settings.Space();
        BadInputException.ThrowUnless(
            space.Options.Contains(option),
            $"The study does not search '{option}'. It searches {Words.List(space.Options)}."
        );
        DimensionKind kind = space.Dimensions.FirstOrDefault(dimension => dimension.Option == option)?.Kind
            ?? DimensionKind.Choice;
        string Value(Trial trial) => trial.Options.GetValueOrDefault(option, "the model's");
        Trial[] done =
        [
            .. Done(study)
                .OrderBy(trial => double.TryParse(Value(trial), CultureInfo.InvariantCulture, out double number) ? number : 0),
        ];
        var figure = new Figure(
            $"Score against {option}",
            kind == DimensionKind.LogUniform ? $"{option} (log axis)" : option,
            $"Held-out MAE ({unit})",
            simulated
        )
        {
            Height = 300,
        };
        figure.XAxis["type"] = kind switch
        {
            DimensionKind.Choice => "category",
            DimensionKind.LogUniform => "log",
            _ => "linear",
        };
        (figure.XAxis["dtick"], figure.XAxis["tickformat"]) = kind == DimensionKind.LogUniform ? ("D2", "~g") : (null, null);
        return figure.Points("trial", done.Select(Value), done.Select(trial => trial.Score), Figure.Colour(0)).ToChart();
    }

    private static Trial[] Done(Study study) => [.. study.Trials.Where(trial => trial.State == TrialState.Done)];
}
