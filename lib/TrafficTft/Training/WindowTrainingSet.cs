using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>Windows of one sensor each.</summary>
internal sealed class WindowTrainingSet : ITrainingSet<WindowBatch>
{
    private const int ValidationBatchSize = 64;
    private const int MostValidationSensors = 200;

    private readonly InputTable _table;
    private readonly Window[] _training;
    private readonly WindowBatch[] _validation;
    private readonly WindowBatch _batch = new();
    private readonly Objective _objective;
    private readonly LossLimits? _limits;

    /// <summary>Trains on the windows whose horizon ends within the first <paramref name="trainingSteps"/> steps and holds a reading.</summary>
    public WindowTrainingSet(
        TrafficData data,
        InputEncoding encoding,
        int trainingSteps,
        IReadOnlyList<int> validationOrigins,
        NeuralForecaster options,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        var origins = StepRange.Between(encoding.History - 1, trainingSteps - encoding.Horizon - 1);
        OriginRun[] runs = TrainingWindows.Runs(data, origins, encoding.Horizon);
        _training =
        [
            .. runs.SelectMany(run =>
                TrainingWindows.WithTargets(
                    data,
                    run.Sensor,
                    Enumerable.Range(run.Origins.First, run.Origins.Count),
                    encoding.Horizon
                )
            ),
        ];

        int[] sensors = [.. Enumerable.Range(0, data.Sensors.Count)];
        Window[][] bySensor =
        [
            .. sensors.Select(sensor => TrainingWindows.WithTargets(data, sensor, validationOrigins, encoding.Horizon).ToArray()),
        ];
        Window[][] heldOut = Statistics.Thinned([.. bySensor.Where(windows => windows.Length > 0)], MostValidationSensors);
        FitJob.RequireWindows(_training.Length, heldOut.Length);

        var inputs = new WindowInputs(
            data,
            encoding,
            sensors,
            StepRange.Between(origins.First, validationOrigins[^1]),
            progress,
            cancellation
        );
        _limits = encoding.Profiles is { } profiles ? new LossLimits(profiles, data) : null;
        _validation = [.. Batches(inputs, heldOut, cancellation)];
        _table = inputs.Table(runs);
        _objective = new Objective(options, data.Take(trainingSteps), _limits?.Unit ?? UnitOf(encoding))
        {
            Softplus = encoding.Target.Softplus,
        };
    }

    public WindowBatch Draw(int size, SeededRandom random)
    {
        var windows = new Window[size];
        for (int row = 0; row < size; row++)
        {
            windows[row] = _training[random.Next(_training.Length)];
        }

        return Filled(_batch, _table, windows);
    }

    public IEnumerable<(WindowBatch Batch, int Values)> Validation() =>
        _validation.Select(batch => (batch, batch.ObservedValues));

    public Tensor Loss(Tensor output, WindowBatch batch, double progress = 1) => _objective.Of(output, batch, progress);

    /// <summary>The size of a typical error before training. The thesis takes the loss as it comes.</summary>
    private static double UnitOf(InputEncoding encoding)
    {
        double spread = encoding.Target.BySensor.Values.Average(scale => scale.Spread);
        return encoding.Target.Softplus ? 1
            : encoding.Set.IsVersion1() ? Version1Inputs.OutputUnit(encoding) * spread
            : spread;
    }

    private IEnumerable<WindowBatch> Batches(WindowInputs inputs, Window[][] bySensor, CancellationToken cancellation)
    {
        OriginRun[] runs =
        [
            .. bySensor.Select(windows => new OriginRun(
                windows[0].Sensor,
                StepRange.Between(windows[0].Origin, windows[^1].Origin)
            )),
        ];
        var table = new InputTable(inputs, runs, Cores.Map(runs.Length, index => inputs.Block(runs[index]), cancellation));
        return bySensor
            .SelectMany(windows => windows)
            .Chunk(ValidationBatchSize)
            .Select(windows => Filled(new WindowBatch(), table, windows));
    }

    private WindowBatch Filled(WindowBatch batch, InputTable table, Window[] windows)
    {
        table.Fill(batch, windows);
        _limits?.Apply(batch);
        return batch;
    }
}
