namespace TrafficTft;

/// <summary>A trained window network. It runs as vector code, so forecasting needs no libtorch.</summary>
internal class WindowPredictor : Predictor
{
    /// <summary>Enough windows to share rows, and few enough that their activations stay in the processor's cache.</summary>
    protected const int BatchSize = 16;

    [ThreadStatic]
    private static Arena? s_scratch;

    private readonly WindowForecaster _options;

    public WindowPredictor(WindowForecaster options, InputEncoding encoding, float[] weights, TrainingHistory? training)
        : base(encoding.History, encoding.Horizon)
    {
        (_options, Encoding, Weights, Training, Levels) = (options, encoding, weights, training, options.Levels);
        IArchitecture architecture = options.ArchitectureFor(encoding.Layout());
        Layout = new WeightLayout(architecture);
        Pass = architecture.Build(new VectorOperations(new Arena(), spec => weights.AsSpan(Layout[spec.Name])));
    }

    public InputEncoding Encoding { get; }

    public WeightLayout Layout { get; }

    public float[] Weights { get; }

    public override IReadOnlyList<double> Levels { get; }

    public override TrainingHistory? Training { get; }

    public override string Fallback => "Each is scaled by its own readings, and takes the mean of the known sensors' embeddings.";

    protected IForwardPass<Panel> Pass { get; }

    public static WindowPredictor Restore(WindowForecaster options, PredictorState state)
    {
        (InputEncoding encoding, TrainingHistory? training) = state.Read<Stored>();
        return options.PredictorOf(encoding.WithTensors(state.Tensors), new WeightLayout(options.ArchitectureFor(encoding.Layout())).FromTensors(state.Tensors), training);
    }

    public override PredictorState Save() => PredictorState.Of(new Stored(Encoding, Training), Layout.ToTensors(Weights).Concat(Encoding.Tensors()).ToDictionary());

    public override Predictor WithHeldOut(FitJob job) => _options.PredictorOf(Encoding.WithUsualOf(job.Data, forTraining: false), Weights, Training);

    public override IEnumerable<string> Warnings(ForecastRequest request) => new WindowForecasts(Encoding, request).UnseenCategories();

    public override double[] Predict(ForecastRequest request) => Predict(request, Environment.ProcessorCount);

    public double[] Predict(ForecastRequest request, int threads) =>
        new WindowForecasts(Encoding, request).Predict(Levels.Count, BatchSize, threads, batch => Run(batch, Pass.Forward).ToBlock());

    /// <summary>The result is valid until this thread's next call.</summary>
    protected static TResult Run<TResult>(WindowBatch batch, Func<IOperations<Panel>, NetworkInputs<Panel>, TResult> pass)
    {
        (s_scratch ??= new Arena()).Reset();
        var operations = new VectorOperations(s_scratch);
        return pass(operations, new(operations, batch));
    }

    private sealed record Stored(InputEncoding Encoding, TrainingHistory? Training);
}
