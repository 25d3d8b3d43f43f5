namespace TrafficTft;

/// <summary>Windows of one sensor each, with a network's loss.</summary>
internal sealed class WindowTrainingSet : ITrainingSet<WindowBatch>
{
    private readonly WindowSampler _windows;
    private readonly Objective _objective;

    public WindowTrainingSet(
        TrafficData data,
        InputEncoding encoding,
        int trainingSteps,
        IReadOnlyList<int> validationOrigins,
        WindowForecaster options
    )
        : this(data, encoding, options.SamplingOf(trainingSteps, validationOrigins, encoding.Horizon), options) { }

    public WindowTrainingSet(TrafficData data, InputEncoding encoding, Sampling sampling, WindowForecaster options)
    {
        _windows = new WindowSampler(data, encoding, sampling);
        _objective = new Objective(options, data.Take(sampling.TrainingSteps), _windows.Limits?.Unit ?? UnitOf(encoding))
        {
            Softplus = encoding.Target.Softplus,
        };
        Validation = [.. _windows.Validation.Select(batch => (batch, batch.ObservedValues))];
    }

    public IReadOnlyList<(WindowBatch Batch, int Values)> Validation { get; }

    public Func<WindowBatch>[] Draw(int size, int shards, SeededRandom random) => _windows.Draw(size, shards, random);

    public LossFunction LossOn(WindowBatch batch, double progress = 1) => _objective.On(batch, progress);

    /// <summary>The size of a typical error before training. The thesis takes the loss as it comes.</summary>
    private static double UnitOf(InputEncoding encoding) =>
        encoding.Target.Softplus ? 1 : encoding.OutputUnit * encoding.Target.BySensor.Values.Average(scale => scale.Spread);
}
