namespace TrafficTft;

/// <summary>A trained joint network, for the steps of its span.</summary>
internal sealed class JointPredictor(
    JointForecaster options,
    JointSpan span,
    IReadOnlyList<SensorRange> sensors,
    float[] weights,
    TrainingHistory? training
) : NetworkPredictor(options, span.History(), span.Steps, weights, training)
{
    private const int BatchSize = 128;
    private readonly TorchArchitecture<JointBatch> _architecture = options.ArchitectureFor(span, sensors.Count);
    private readonly Dictionary<string, int> _columns = sensors
        .Index()
        .ToDictionary(sensor => sensor.Item.Sensor, sensor => sensor.Index);

    public JointSpan Span { get; } = span;

    public override bool ReadsOtherSensors => true;

    public IReadOnlyList<SensorRange> Sensors { get; } = sensors;

    public override string Fallback =>
        "It forecasts a fixed set of sensors at once, so each of these is forecast by persistence.";

    public static JointPredictor Restore(JointForecaster options, PredictorState state)
    {
        (JointSpan span, IReadOnlyList<SensorRange> sensors, TrainingHistory? training) = state.Read<Stored>();
        return new(
            options,
            span,
            sensors,
            options.ArchitectureFor(span, sensors.Count).Layout().FromTensors(state.Tensors),
            training
        );
    }

    public override PredictorState Save() =>
        PredictorState.Of(new Stored(Span, Sensors, Training), _architecture.Layout().ToTensors(Weights));

    public override bool Serves(string sensor) => _columns.ContainsKey(sensor);

    public override IEnumerable<Diagnostic> Diagnostics(ForecastRequest request) =>
        Finding.AbsentSensor.For(_columns.Keys.Where(sensor => !request.Data.Has(sensor)), names =>
            $"The network reads all its sensors, and the data lacks {names}. "
            + $"Each is given its mean from training in place of readings, which makes the others' forecasts worse. Add them to the data, or train again without them."
        );

    public override double[] Predict(ForecastRequest request)
    {
        double[] values =
        [
            .. new Persistence.LastReading(Horizon).Predict(request).SelectMany(value => Levels.Select(_ => value)),
        ];
        var windows = new JointWindows(request.Data, Span, Sensors, request.OriginRange, cancellation: request.Cancellation);
        int[][] batches = [.. request.Origins.Chunk(BatchSize)];
        void PredictBatch(int number)
        {
            request.Cancellation.ThrowIfCancellationRequested();
            JointBatch batch = windows.Batch(batches[number]);
            Block raw = _architecture.Evaluate(Weights, batch);
            foreach (
                (int position, int sensor) in request.Sensors.Index().Where(sensor => Serves(request.Data.Sensors[sensor.Item]))
            )
            {
                (int column, int length) = (_columns[request.Data.Sensors[sensor]], Horizon * Levels.Count);
                Span<double> own = values.AsSpan(
                    ((position * request.Origins.Count) + (number * BatchSize)) * length,
                    batches[number].Length * length
                );
                for (int index = 0; index < own.Length; index++)
                {
                    own[index] = batch.Unscale(
                        raw,
                        index % length / Levels.Count,
                        (index / length * Sensors.Count) + column,
                        index % Levels.Count
                    );
                }
            }
        }

        Cores.For(batches.Length, PredictBatch, request.Cancellation);
        return values;
    }

    private sealed record Stored(JointSpan Span, IReadOnlyList<SensorRange> Sensors, TrainingHistory? Training);
}
