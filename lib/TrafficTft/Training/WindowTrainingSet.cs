using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Windows of one sensor each.</summary>
internal sealed class WindowTrainingSet : ITrainingSet<WindowBatch>
{
    private const int ValidationBatchSize = 64;
    private readonly InputTable _table;
    private readonly Window[] _training;
    private readonly Window[] _validation;
    private readonly WindowBatch _batch = new();
    private readonly Objective _objective;

    /// <summary>Trains on every window whose horizon ends within the first <paramref name="trainingSteps"/> steps and holds a reading.</summary>
    public WindowTrainingSet(
        TrafficData data,
        InputEncoding encoding,
        int trainingSteps,
        IReadOnlyList<int> validationOrigins,
        NeuralForecaster options
    )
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
        FitJob.RequireWindows(_training.Length, _validation.Length);
        _table = InputTable.Of(data, encoding);
        // The thesis takes the loss as it comes.
        double unit = encoding.Target.Softplus
            ? 1
            : encoding.OutputUnit() * encoding.Target.BySensor.Values.Average(scale => scale.Spread);
        _objective = new Objective(options, data.Take(trainingSteps), unit) { Softplus = encoding.Target.Softplus };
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
            yield return (_batch, _batch.ObservedValues);
        }
    }

    public Tensor Loss(Tensor output, WindowBatch batch, double progress = 1) => _objective.Of(output, batch, progress);
}
