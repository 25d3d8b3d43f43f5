namespace TrafficTft;

/// <summary>
/// The Temporal Fusion Transformer (Lim, Arik, Loeff and Pfister, 2021). One network serves all sensors, takes any mix of static,
/// known and observed covariates, and explains itself through its attention and selection weights.
/// </summary>
public sealed record Tft : NeuralForecaster
{
    /// <summary>Trial 3 of the thesis, with the thesis's inputs and training. <see cref="Forecaster.Fit"/> still keeps the best epoch and calibrates.</summary>
    public static Tft Thesis { get; } = new()
    {
        Inputs = InputSet.Thesis,
        HiddenSize = 32,
        ContinuousSize = 16,
        Heads = 2,
        History = 36,
        LearningRate = 0.01,
        BatchSize = 32,
        BatchesPerEpoch = 30,
        MaxEpochs = 100,
        Patience = 5,
        GradientClip = 0.1,
        Dropout = 0.1,
        DecaysRate = false,
        AveragedBatches = 1,
        WeightDecay = 0,
    };

    /// <inheritdoc/>
    public override string Name => Inputs == InputSet.Standard ? "tft" : "tft-thesis";

    /// <summary>The size of the vector that stands for one time step.</summary>
    public int HiddenSize { get; init; } = 32;

    /// <summary>The size of the vector that each real input first becomes.</summary>
    public int ContinuousSize { get; init; } = 8;

    /// <summary>The number of attention heads; at most <see cref="HiddenSize"/>.</summary>
    public int Heads { get; init; } = 2;

    /// <summary>How many steps the network looks back; by default 24.</summary>
    public int? History { get; init; }

    internal InputSet Inputs { get; init; }

    internal IReadOnlyList<double> Levels => Inputs == InputSet.Standard ? Calibration.Levels : [0.02, 0.1, 0.25, 0.5, 0.75, 0.9, 0.98];

    internal override void Validate()
    {
        base.Validate();
        Require(HiddenSize is >= 1 and <= 1024, nameof(HiddenSize), HiddenSize, "from 1 to 1024");
        Require(ContinuousSize is >= 1 and <= 1024, nameof(ContinuousSize), ContinuousSize, "from 1 to 1024");
        Require(Heads >= 1 && Heads <= HiddenSize, nameof(Heads), Heads, "from 1 to the hidden size");
        Require(History is null or >= 1, nameof(History), History, "at least 1");
    }

    internal override int HistoryFor(TimeAxis times, int horizon) => History ?? 24;

    internal TftArchitecture ArchitectureFor(InputLayout inputs) => new(inputs, HiddenSize, ContinuousSize, Heads, Levels.Count);

    internal override Predictor Train(FitJob job)
    {
        var start = job.Start as TftPredictor;
        InputEncoding encoding = start?.Encoding.WithSensorsOf(job.Data, job.TrainingSteps - 1).WithUsualOf(job.Training, forTraining: true)
            ?? InputEncoding.Fit(Inputs, job.Training, job.History, job.Horizon);
        TftArchitecture architecture = ArchitectureFor(encoding.Layout());
        var set = new WindowTrainingSet(job.Data, encoding, job.TrainingSteps, job.HeldOutOrigins(mostWindows: 2000), Levels);
        (float[] weights, TrainingHistory history) = WindowNetworks.Train(architecture, set, For(job), TrainingRun.Of(job, this), start?.Weights);
        return history.Best is null ? throw new TrainingDivergedException(Name) : new TftPredictor(this, encoding, weights, history);
    }

    internal override Predictor Restore(PredictorState state, int horizon) => TftPredictor.Restore(this, state);
}
