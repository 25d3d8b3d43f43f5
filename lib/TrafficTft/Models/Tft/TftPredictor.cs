namespace TrafficTft;

/// <summary>A trained TFT. It runs as vector code, so forecasting needs no libtorch.</summary>
internal sealed class TftPredictor : Predictor
{
    /// <summary>Enough windows to share rows, and few enough that their activations stay in the processor's cache.</summary>
    private const int BatchSize = 16;

    [ThreadStatic]
    private static Arena? s_scratch;

    private readonly Tft _options;
    private readonly TftNetwork<Panel> _network;

    public TftPredictor(Tft options, InputEncoding encoding, float[] weights, TrainingHistory? training)
        : base(encoding.History, encoding.Horizon)
    {
        (_options, Encoding, Weights, Training, Levels) = (options, encoding, weights, training, options.Levels);
        Architecture = options.ArchitectureFor(encoding.Layout());
        Layout = new WeightLayout(Architecture);
        _network = new TftNetwork<Panel>(new VectorOperations(new Arena(), spec => weights.AsSpan(Layout[spec.Name])), Architecture);
    }

    public InputEncoding Encoding { get; }

    public TftArchitecture Architecture { get; }

    public WeightLayout Layout { get; }

    public float[] Weights { get; }

    public override IReadOnlyList<double> Levels { get; }

    public override TrainingHistory? Training { get; }

    public override string Fallback => "Each is scaled by its own readings, and takes the mean of the known sensors' embeddings.";

    public static TftPredictor Restore(Tft options, PredictorState state)
    {
        (InputEncoding encoding, TrainingHistory? training) = state.Read<Stored>();
        encoding = encoding.WithTensors(state.Tensors);
        return new(options, encoding, new WeightLayout(options.ArchitectureFor(encoding.Layout())).FromTensors(state.Tensors), training);
    }

    public override PredictorState Save() => PredictorState.Of(new Stored(Encoding, Training), Layout.ToTensors(Weights).Concat(Encoding.Tensors()).ToDictionary());

    public override Predictor WithHeldOut(FitJob job) => new TftPredictor(_options, Encoding.WithUsualOf(job.Data, forTraining: false), Weights, Training);

    public override IEnumerable<string> Warnings(ForecastRequest request) => new WindowForecasts(Encoding, request).UnseenCategories();

    public override double[] Predict(ForecastRequest request) => Predict(request, Environment.ProcessorCount);

    public double[] Predict(ForecastRequest request, int threads) =>
        new WindowForecasts(Encoding, request).Predict(Levels.Count, BatchSize, threads, batch => Trace(batch).Quantiles.ToBlock());

    /// <summary>The result is valid until this thread's next call.</summary>
    public TftTrace<Panel> Trace(WindowBatch batch)
    {
        (s_scratch ??= new Arena()).Reset();
        var operations = new VectorOperations(s_scratch);
        return _network.Trace(operations, new(operations, batch));
    }

    public override Explanation Explain(ForecastRequest request, string model)
    {
        var windows = new WindowForecasts(Encoding, request);
        var tally = new TftExplanationTally(Architecture, request);
        foreach (WindowBatch batch in request.Sensors.SelectMany(sensor => windows.Batches(sensor, BatchSize)))
        {
            tally.Add(Trace(batch));
        }

        return tally.ToExplanation(model);
    }

    private sealed record Stored(InputEncoding Encoding, TrainingHistory? Training);
}
