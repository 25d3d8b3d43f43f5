using static TorchSharp.torch;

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
    }

    public WindowBatch Draw(int size, SeededRandom random) => _windows.Draw(size, random);

    public IEnumerable<(WindowBatch Batch, int Values)> Validation() =>
        _windows.Validation.Select(batch => (batch, batch.ObservedValues));

    public Tensor Loss(Tensor output, WindowBatch batch, double progress = 1) => _objective.Of(output, batch, progress);

    /// <summary>The size of a typical error before training. The thesis takes the loss as it comes.</summary>
    private static double UnitOf(InputEncoding encoding)
    {
        double spread = encoding.Target.BySensor.Values.Average(scale => scale.Spread);
        return encoding.Target.Softplus ? 1
            : encoding.Set.IsVersion1() ? Version1Inputs.OutputUnit(encoding) * spread
            : spread;
    }
}
