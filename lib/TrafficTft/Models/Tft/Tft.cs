namespace TrafficTft;

/// <summary>
/// The Temporal Fusion Transformer (Lim, Arik, Loeff and Pfister, 2021). One network serves all sensors, takes any mix of static,
/// known and observed covariates, and explains itself through its attention and selection weights.
/// </summary>
public sealed record Tft : WindowForecaster
{
    /// <summary>Sets the defaults in which it differs from other networks.</summary>
    public Tft()
    {
        MaxEpochs = 10;
        Dropout = 0.1;
        OptionalBatchesPerEpoch = null;
    }

    /// <summary>Trial 3 of the thesis, with the thesis's inputs and training. <see cref="Forecaster.Fit"/> still keeps the best epoch and calibrates.</summary>
    public static Tft Thesis { get; } =
        new()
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
            LinearPath = false,
            SensorAttention = false,
            Blend = false,
            StepSize = 0,
        };

    /// <inheritdoc/>
    public override string Name => Inputs.IsThesis() ? "tft-thesis" : "tft";

    /// <summary>The size of the vector that stands for one time step.</summary>
    public int HiddenSize { get; init; } = 32;

    /// <summary>The size of the vector that each real input first becomes.</summary>
    public int ContinuousSize { get; init; } = 8;

    /// <summary>The number of attention heads; at most <see cref="HiddenSize"/>.</summary>
    public int Heads { get; init; } = 2;

    /// <summary>Whether each step weighs its inputs by their values. If not, each input has one learned weight.</summary>
    public bool VariableSelection { get; init; } = true;

    /// <summary>Whether static inputs, the sensor's identity among them, condition the network. If not, they are unused.</summary>
    public bool StaticEncoders { get; init; } = true;

    /// <summary>Whether forecast steps attend to earlier steps. If not, the block is left out.</summary>
    public bool Attention { get; init; } = true;

    /// <summary>Whether blocks end in gated linear units. If not, in a linear map and ELU.</summary>
    public bool Gating { get; init; } = true;

    /// <summary>Whether the two LSTMs read the window. If not, only its position tells a step's order.</summary>
    public bool Lstm { get; init; } = true;

    /// <summary>Whether a linear regression on the window is added to the output. The paper has none.</summary>
    public bool LinearPath { get; init; } = true;

    /// <summary>Whether it reads the departures of linked and correlated sensors, and of the whole network. The thesis's inputs have none.</summary>
    public bool NeighbourInputs { get; init; } = true;

    /// <summary>Whether it reads the departures a day and a week before each step. The thesis's inputs have none.</summary>
    public bool SeasonalInputs { get; init; } = true;

    /// <summary>
    /// Whether a block learns which of eight linked or correlated sensors to read. By default it does where training has three weeks
    /// of data, as it overfits on less.
    /// </summary>
    public bool? SensorAttention { get; init; }

    /// <summary>
    /// The most positions that the decoder has. A longer horizon is split into as many stretches, short near the origin and long far
    /// from it.
    /// </summary>
    public int DecoderSteps { get; init; } = 6;

    /// <summary>The width of the small network that refines each step of a stretch. With 0, the decoder has a position for every step.</summary>
    public int StepSize { get; init; } = 64;

    /// <summary>The number of gated layers in that network.</summary>
    public int StepLayers { get; init; } = 2;

    /// <summary>
    /// Whether its forecasts are mixed with those of <see cref="Pretrained"/>, in shares that the held-out period helps to choose.
    /// That network then also serves data that is too short to train on.
    /// </summary>
    public bool Blend { get; init; } = true;

    /// <summary>Your own weights for that network; by default <see cref="TrafficTft.PretrainedWeights.Shipped"/>.</summary>
    public PretrainedWeights? PretrainedWeights { get; init; }

    internal override bool UsesPretrained => Blend && Inputs.IsStandard();

    internal override bool HasOwnWeights => UsesPretrained && PretrainedWeights is not null;

    internal override bool HasStepHead => StepSize > 0;

    internal override IEnumerable<string> OmittedInputs =>
        [.. NeighbourInputs ? [] : StandardInputs.FromNeighbours, .. SeasonalInputs ? [] : StandardInputs.FromSeasons];

    internal override InputEncoding Selected(InputEncoding offered)
    {
        bool attends =
            (SensorAttention ?? offered is StandardEncoding { WeekSteps: not null }) && NeighbourInputs && StaticEncoders;
        return base.Selected(offered).Without(attends ? [] : CandidateInputs.Names);
    }

    internal override Forecaster Defaults => IsAsPublished ? Thesis : new Tft();

    internal override IEnumerable<(string Option, string Reason)> IdleOptions()
    {
        List<(string, string)> idle = [.. base.IdleOptions()];
        if (IsAsPublished)
        {
            idle.Add((nameof(Blend), "it stays as published"));
            idle.Add((nameof(NeighbourInputs), "the thesis's inputs have none"));
            idle.Add((nameof(SeasonalInputs), "the thesis's inputs have none"));
        }

        if (StepSize == 0)
        {
            idle.Add((nameof(DecoderSteps), "step-size is 0"));
            idle.Add((nameof(StepLayers), "step-size is 0"));
        }

        if (!Inputs.IsStandard() || !NeighbourInputs || !StaticEncoders)
        {
            idle.Add((nameof(SensorAttention), "it needs the inputs of other sensors and the static encoders"));
        }

        if (!Attention)
        {
            idle.Add((nameof(Heads), "attention is false"));
        }

        return idle;
    }

    internal override SearchSpace UsualSpace(TimeAxis times) =>
        base.UsualSpace(times)
            .Integers("hidden-size", 16, 64, step: 16)
            .Choice("continuous-size", 8, 16, 32)
            .Choice("heads", 1, 2, 4);

    internal override void Validate()
    {
        base.Validate();
        RequireSize(HiddenSize, nameof(HiddenSize));
        RequireSize(ContinuousSize, nameof(ContinuousSize));
        RequireSize(DecoderSteps, nameof(DecoderSteps), most: 100_000);
        Require(StepSize is >= 0 and <= 1024, nameof(StepSize), StepSize, "from 0 to 1024");
        Require(StepLayers is >= 0 and <= 32, nameof(StepLayers), StepLayers, "from 0 to 32");
        Require(Heads >= 1 && Heads <= HiddenSize, nameof(Heads), Heads, "from 1 to the hidden size");
    }

    internal override Predictor PretrainedFor(FitJob job, Predictor? network) =>
        PretrainedPredictor.For(job, PretrainedWeights, network);

    internal override TftArchitecture ArchitectureFor(InputLayout inputs) =>
        new(inputs, HiddenSize, ContinuousSize, Heads, Levels.Count)
        {
            Blocks = new(VariableSelection, StaticEncoders, Attention, Gating, Lstm, LinearPath),
            StepSize = StepSize,
            StepLayers = StepLayers,
            DecoderSteps = DecoderSteps,
        };

    internal override WindowPredictor PredictorOf(InputEncoding encoding, float[] weights, TrainingHistory? training) =>
        new TftPredictor(this, encoding, weights, training);
}
