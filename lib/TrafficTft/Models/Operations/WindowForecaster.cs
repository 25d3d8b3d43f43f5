namespace TrafficTft;

/// <summary>A network that serves all sensors and reads one sensor's window at a time.</summary>
public abstract record WindowForecaster : NeuralForecaster
{
    private protected WindowForecaster()
    {
    }

    /// <summary>How many steps the network looks back. Longer memories reach it through its inputs.</summary>
    public int History { get; init; } = 24;

    internal InputSet Inputs { get; init; }

    internal IReadOnlyList<double> Levels => Inputs.IsThesis() ? [0.02, 0.1, 0.25, 0.5, 0.75, 0.9, 0.98] : Calibration.Levels;

    internal override void Validate()
    {
        base.Validate();
        Require(History >= 1, nameof(History), History, "at least 1");
    }

    internal override int HistoryFor(TimeAxis times, int horizon) => History;

    internal abstract IArchitecture ArchitectureFor(InputLayout inputs);

    internal virtual WindowPredictor PredictorOf(InputEncoding encoding, float[] weights, TrainingHistory? training) => new(this, encoding, weights, training);

    internal override Predictor Train(FitJob job)
    {
        var start = job.Start as WindowPredictor;
        InputEncoding encoding = start?.Encoding.WithSensorsOf(job.Data, job.TrainingSteps - 1).WithUsualOf(job.Training, forTraining: true)
            ?? InputEncoding.Fit(Inputs, job.Training, job.History, job.Horizon);
        var set = new WindowTrainingSet(job.Data, encoding, job.TrainingSteps, job.HeldOutOrigins(mostWindows: 2000), Levels);
        (float[] weights, TrainingHistory history) = WindowNetworks.Train(ArchitectureFor(encoding.Layout()), set, For(job), TrainingRun.Of(job, this), start?.Weights);
        return history.Best is null ? throw new TrainingDivergedException(Name) : PredictorOf(encoding, weights, history);
    }

    internal override Predictor Restore(PredictorState state, int horizon) => WindowPredictor.Restore(this, state);
}
