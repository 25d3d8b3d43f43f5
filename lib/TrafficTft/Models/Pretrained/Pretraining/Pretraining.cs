namespace TrafficTft;

/// <summary>Makes the weights of the model <see cref="Pretrained"/> from any sets of readings.</summary>
public static class Pretraining
{
    private const int MostCheckBatches = 1000;

    /// <summary>Trains from scratch. The sets may differ in their sensors, dates, steps and quantities.</summary>
    /// <param name="data">The readings to learn from, a set for each city or export.</param>
    /// <param name="options">How long to train, and where to keep a checkpoint.</param>
    /// <param name="progress">Told of each epoch.</param>
    /// <param name="cancellation">Checked before each batch.</param>
    /// <exception cref="BadInputException">An option is out of range, or no sensor has two days of readings.</exception>
    /// <exception cref="TrainingDivergedException">The loss was not finite in the first epoch.</exception>
    public static PretrainedWeights Run(
        IReadOnlyList<TrafficData> data,
        PretrainOptions? options = null,
        IProgress<TrainingProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new();
        BadInputException.ThrowUnless(
            options.Epochs >= 1,
            $"Pretraining is to take {options.Epochs} epochs. It needs at least 1."
        );
        var corpus = new Corpus(data, cancellation);
        Corpus check = options.CheckOn.Count > 0 ? new(options.CheckOn, cancellation) : corpus;
        var examples = new CorpusExamples(corpus, check, Math.Min(MostCheckBatches, options.BatchesPerEpoch));
        var loop = new Loop(options.Seed, options.Epochs, options.BatchesPerEpoch);
        string? path = options.Checkpoint is { } prefix ? CheckpointPath(prefix, loop, data, options.CheckOn) : null;
        var run = new TrainingRun("pretraining", ComputeDevice.Cpu, progress, cancellation)
        {
            Checkpoint = path is null ? null : new Checkpoint(path),
        };

        using var network = new LikeDayPass();
        float[] weights = LikeDayPass.Layout.Initialise(options.Seed);
        TrainingHistory history = new Trainer<LikeDayBatch>(network, weights, examples, loop, run).Train();
        if (path is not null)
        {
            LockedFiles.Discard(path);
        }

        return history.Best is null ? throw new TrainingDivergedException("pretrained") : new(PedigreeOf(data, corpus), weights);
    }

    private static Pedigree PedigreeOf(IReadOnlyList<TrafficData> data, Corpus corpus) =>
        new(
            [.. data.Select(set => set.Name)],
            data.SelectMany(set => set.Readings).Sum(series => (long)series.CountObserved()),
            corpus.Sets.Min(set => set.Times.Step),
            corpus.Sets.Max(set => set.Times.Step)
        );

    private static string CheckpointPath(string prefix, Loop loop, IEnumerable<TrafficData> data, IEnumerable<TrafficData> check)
    {
        var identity = new
        {
            Loop = loop,
            Data = data.Select(set => set.Fingerprint()),
            Check = check.Select(set => set.Fingerprint()),
        };
        return Path.GetFullPath($"{prefix}.{StoredFile.KeyOf(identity)}{Checkpoint.Extension}");
    }

    private sealed record Loop(int Seed, int MaxEpochs, int BatchesPerEpoch) : ILoopOptions
    {
        public double LearningRate => 0.002;

        public bool DecaysRate => true;

        public int RatePatience => MaxEpochs;

        public int AveragedBatches => 500;

        public double? WeightDecay => 0.03;

        public int BatchSize => 512;

        public int Patience => MaxEpochs;

        public double GradientClip => 1;
    }
}
