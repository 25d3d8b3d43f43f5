namespace TrafficTft;

/// <summary>A trained network's weights, and how training went.</summary>
internal abstract class NetworkPredictor(
    NeuralForecaster options,
    int history,
    int horizon,
    float[] weights,
    TrainingHistory? training
) : Predictor(history, horizon)
{
    public float[] Weights { get; } = weights;

    public override IReadOnlyList<double> Levels { get; } = options.Levels;

    public override TrainingHistory? Training { get; } = training;

    public override string Summary => Words.Count(Weights.Length, "parameter");

    public override IEnumerable<Diagnostic> FitDiagnostics =>
        Training is { Outcome: TrainingOutcome.Diverged } diverged
            ?
            [
                new(
                    Finding.PoorFit,
                    $"Training {options.Name} diverged in epoch {diverged.Epochs.Count}; the best epoch before that is kept. Try a lower learning rate."
                ),
            ]
            : [];
}
