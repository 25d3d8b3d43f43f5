using System.Text.Json;

namespace TrafficTft;

/// <summary>A joint network for each step ahead. Its training history is that of the last.</summary>
internal sealed class StepwisePredictor(IReadOnlyList<JointPredictor> steps)
    : Predictor(steps.Max(step => step.History), steps.Count)
{
    public IReadOnlyList<JointPredictor> Steps { get; } = steps;

    public override IReadOnlyList<double> Levels => Steps[0].Levels;

    public override bool ReadsOtherSensors => true;

    public override TrainingHistory? Training => Steps[^1].Training;

    public override string Summary => $"{Words.Count(Steps.Count, "network")} of {Steps[0].Summary}";

    public override string Fallback => Steps[0].Fallback;

    public override IEnumerable<Diagnostic> FitDiagnostics => Steps.SelectMany(step => step.FitDiagnostics).Distinct();

    public static StepwisePredictor Restore(JointForecaster options, PredictorState state) =>
        new([
            .. state
                .Read<Stored>()
                .Steps.Select((settings, index) => JointPredictor.Restore(options, state.Member(index, settings))),
        ]);

    public override PredictorState Save() => PredictorState.Join(Steps, settings => new Stored(settings));

    public override bool Serves(string sensor) => Steps[0].Serves(sensor);

    public override IEnumerable<Diagnostic> Diagnostics(ForecastRequest request) => Steps[0].Diagnostics(request);

    public override double[] Predict(ForecastRequest request)
    {
        (double[][] byStep, int levels) = ([.. Steps.Select(step => step.Predict(request))], Levels.Count);
        return
        [
            .. Enumerable
                .Range(0, byStep[0].Length * Horizon)
                .Select(index => byStep[index / levels % Horizon][(index / (levels * Horizon) * levels) + (index % levels)]),
        ];
    }

    private sealed record Stored(JsonElement[] Steps);
}
