using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Windows of one sensor each, with the pinball loss taken in original units.</summary>
internal sealed class WindowTrainingSet : ITrainingSet<WindowBatch>
{
    private const int ValidationBatchSize = 64;
    private readonly InputTable _table;
    private readonly Window[] _training;
    private readonly Window[] _validation;
    private readonly WindowBatch _batch = new();
    private readonly float[] _levels;
    private readonly bool _softplus;
    private readonly double _lossUnit;

    /// <summary>Trains on every window whose horizon ends within the first <paramref name="trainingSteps"/> steps and holds a reading.</summary>
    public WindowTrainingSet(TrafficData data, InputEncoding encoding, int trainingSteps, IReadOnlyList<int> validationOrigins, IReadOnlyList<double> levels)
    {
        Window[] Usable(IEnumerable<int> origins) =>
        [
            .. from sensor in Enumerable.Range(0, data.Sensors.Count)
               from origin in origins
               where !double.IsNaN(data.Readings[sensor].Latest(origin + encoding.Horizon, encoding.Horizon - 1))
               select new Window(sensor, origin),
        ];

        _training = Usable(Enumerable.Range(encoding.History - 1, trainingSteps - encoding.History - encoding.Horizon + 1));
        _validation = Usable(validationOrigins);
        BadInputException.ThrowUnless(
            _training.Length > 0 && _validation.Length > 0,
            $"The {(_training.Length == 0 ? "training" : "held-out")} period has no reading to forecast. Give data with fewer gaps.");
        _table = InputTable.Of(data, encoding);
        _levels = [.. levels.Select(level => (float)level)];
        _softplus = encoding.Target.Softplus;
        // The thesis takes the loss as it comes. Elsewhere it is made unit-free, so that clipping and stopping suit any data.
        _lossUnit = _softplus ? 1 : encoding.OutputUnit() * encoding.Target.BySensor.Values.Average(scale => scale.Spread);
    }

    public WindowBatch Draw(int size, SeededRandom random)
    {
        var windows = new Window[size];
        for (int row = 0; row < size; row++)
        {
            windows[row] = _training[random.Next(_training.Length)];
        }

        _table.Fill(_batch, windows);
        return _batch;
    }

    public IEnumerable<(WindowBatch Batch, int Values)> Validation()
    {
        foreach (Window[] windows in _validation.Chunk(ValidationBatchSize))
        {
            _table.Fill(_batch, windows);
            yield return (_batch, _batch.Actual.Buffer.Take(_batch.Actual.Length).Count(value => !float.IsNaN(value)));
        }
    }

    public Tensor Loss(Tensor output, WindowBatch batch)
    {
        Device device = output.device;
        Tensor unscaled = (output * batch.Spread.ToTensor(device)).Plus(batch.Centre.ToTensor(device)); // [horizon, windows, levels]
        Tensor forecast = _softplus ? unscaled.logaddexp(zeros_like(unscaled)) : unscaled;
        return Losses.Pinball(forecast, Targets.Of(batch.Actual, device), Tensors.From(_levels, device, _levels.Length)).Times(1 / _lossUnit);
    }
}
