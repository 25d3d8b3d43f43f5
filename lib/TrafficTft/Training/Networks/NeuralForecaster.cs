namespace TrafficTft;

/// <summary>The training options that all networks share. Each model has its own defaults.</summary>
public abstract record NeuralForecaster : Forecaster, ILoopOptions
{
    private const int UsualBatches = 100;

    /// <summary>Beyond this many readings the batches grow with their square root, up to <see cref="MostGrowth"/> times.</summary>
    private const double UsualReadings = 100_000;

    private const double MostGrowth = 3;

    private protected NeuralForecaster() { }

    /// <summary>Fixes the initial weights, the batches and dropout. The same seed gives the same model on the same machine.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>Adam's initial step size.</summary>
    public double LearningRate { get; init; } = 0.003;

    /// <summary>Whether the rate falls along a cosine to zero at <see cref="MaxEpochs"/>. If not, it halves whenever the validation loss stalls.</summary>
    public bool DecaysRate { get; init; } = true;

    /// <summary>Where the rate does not decay, it halves when more than this many epochs in a row bring no better validation loss.</summary>
    public int RatePatience { get; init; } = 4;

    /// <summary>What training minimises.</summary>
    public Loss Loss { get; init; }

    /// <summary>The relative GEH loss counts only the values above this.</summary>
    public double LossThreshold { get; init; } = 5;

    /// <summary>If given, the threshold starts here and moves evenly to <see cref="LossThreshold"/> at <see cref="MaxEpochs"/>.</summary>
    public double? FirstLossThreshold { get; init; }

    /// <summary>The weights that are validated and kept are a running mean over about this many batches; 1 keeps them as they are.</summary>
    public int AveragedBatches { get; init; } = 500;

    /// <summary>Each batch shrinks the weights by this share of the learning rate, as in AdamW. By default 20,000 over the training readings, and at most 0.8.</summary>
    public double? WeightDecay { get; init; }

    /// <summary>Windows in each batch.</summary>
    public int BatchSize { get; init; } = 128;

    /// <summary>
    /// Batches between one validation and the next. Until it is set, <c>tft</c> and <c>stid</c> take more for more data
    /// and fewer for a long horizon, and it reads as 100.
    /// </summary>
    public int BatchesPerEpoch
    {
        get => OptionalBatchesPerEpoch ?? UsualBatches;
        init => OptionalBatchesPerEpoch = value;
    }

    /// <summary>The most epochs to train for.</summary>
    public int MaxEpochs { get; init; } = 20;

    /// <summary>Training stops after this many epochs in a row with no better validation loss.</summary>
    public int Patience { get; init; } = 20;

    /// <summary>The gradient is scaled down to at most this L2 norm.</summary>
    public double GradientClip { get; init; } = 1;

    /// <summary>The share of values that dropout zeroes in training.</summary>
    public double Dropout { get; init; } = 0.2;

    /// <summary>What the option batches-per-epoch holds; null for auto.</summary>
    internal int? OptionalBatchesPerEpoch { get; init; } = UsualBatches;

    /// <summary>The quantile levels of the network's outputs.</summary>
    internal virtual IReadOnlyList<double> Levels => Loss == Loss.Pinball ? Calibration.Levels : [0.5];

    /// <inheritdoc/>
    public override Forecaster Quick() =>
        this with
        {
            MaxEpochs = Math.Min(MaxEpochs, 3),
            BatchesPerEpoch = Math.Min(BatchesPerEpoch, 8),
        };

    /// <summary>The options for one job. Little data needs more restraint, and fine-tuning takes smaller steps so as not to undo what was learned.</summary>
    internal NeuralForecaster For(FitJob job)
    {
        double readings = job.Training.Readings.Sum(series => (long)series.CountObserved());
        double growth = Math.Clamp(Math.Sqrt(readings / UsualReadings), 1, MostGrowth);

        // A window costs about twice as much at 400 steps ahead as at one.
        double cost = 1 + (job.Horizon / 400.0);

        // An epoch of fine-tuning passes over the data once at most. More would learn a few days by heart, and unlearn the others.
        double onePass = job.Start is null ? double.PositiveInfinity : Math.Ceiling(readings / BatchSize);
        return this with
        {
            BatchesPerEpoch = OptionalBatchesPerEpoch ?? Math.Max(1, (int)Math.Min(UsualBatches * growth / cost, onePass)),
            WeightDecay = WeightDecay ?? Math.Min(0.8, 20_000 / readings),
            LearningRate = job.Start is null ? LearningRate : LearningRate / 3,
        };
    }

    internal override bool HasCheckpoint(FitJob job) => Checkpoint.Exists(job, this);

    internal override IEnumerable<(string Option, string Reason)> IdleOptions()
    {
        if (DecaysRate)
        {
            yield return (nameof(RatePatience), "decays-rate is true");
        }

        if (Loss != Loss.RelativeGeh)
        {
            yield return (nameof(LossThreshold), "the loss is not relative-geh");
            yield return (nameof(FirstLossThreshold), "the loss is not relative-geh");
        }
    }

    internal override SearchSpace UsualSpace(TimeAxis times) =>
        new SearchSpace().LogUniform("learning-rate", 0.0003, 0.03).Uniform("dropout", 0, 0.4);

    internal override void Validate()
    {
        Require(LearningRate > 0 && double.IsFinite(LearningRate), nameof(LearningRate), LearningRate, "above 0");
        Require(RatePatience >= 0, nameof(RatePatience), RatePatience, "at least 0");
        Require(Enum.IsDefined(Loss), nameof(Loss), Loss, "one of the losses");
        Require(LossThreshold is >= 0 and <= 1000, nameof(LossThreshold), LossThreshold, "from 0 to 1000");
        Require(
            FirstLossThreshold is null or (>= 0 and <= 1000),
            nameof(FirstLossThreshold),
            FirstLossThreshold,
            "from 0 to 1000"
        );
        Require(AveragedBatches >= 1, nameof(AveragedBatches), AveragedBatches, "at least 1");
        Require(WeightDecay is null or (>= 0 and <= 10), nameof(WeightDecay), WeightDecay, "from 0 to 10");
        Require(BatchSize is >= 1 and <= 65_536, nameof(BatchSize), BatchSize, "from 1 to 65536");
        Require(BatchesPerEpoch >= 1, nameof(BatchesPerEpoch), BatchesPerEpoch, "at least 1");
        Require(MaxEpochs >= 1, nameof(MaxEpochs), MaxEpochs, "at least 1");
        Require(Patience >= 1, nameof(Patience), Patience, "at least 1");
        Require(GradientClip > 0, nameof(GradientClip), GradientClip, "above 0");
        Require(Dropout is >= 0 and < 1, nameof(Dropout), Dropout, "at least 0 and below 1");
    }

    private protected void RequireSize(int size, string option, int most = 1024) =>
        Require(size >= 1 && size <= most, option, size, FormattableString.Invariant($"from 1 to {most}"));
}
