namespace TrafficTft;

/// <summary>A trained window network that runs as vector code, so that forecasting needs no libtorch.</summary>
internal class VectorPredictor : WindowPredictor
{
    /// <summary>Enough windows to share rows, and few enough that their activations stay in the processor's cache.</summary>
    protected const int BatchSize = 16;

    [ThreadStatic]
    private static Arena? s_scratch;

    public VectorPredictor(
        WindowForecaster options,
        IArchitecture architecture,
        InputEncoding encoding,
        float[] weights,
        TrainingHistory? training
    )
        : base(options, encoding, weights, training) =>
        Pass = architecture.Build(new VectorOperations(new Arena(), spec => weights.AsSpan(Layout[spec.Name])));

    public override string Fallback =>
        "Each is forecast from its own readings, as if it were an average one of the known sensors. Train again to include them.";

    protected IForwardPass<Panel> Pass { get; }

    public override double[] Predict(ForecastRequest request) => Predict(request, Parallelism.Threads);

    public double[] Predict(ForecastRequest request, int threads) =>
        new WindowForecasts(Encoding, request).Predict(Levels.Count, BatchSize, threads, Evaluate);

    public override Block Evaluate(WindowBatch batch) => Run(batch, Pass.Forward).ToBlock();

    /// <summary>The result is valid until this thread's next call.</summary>
    protected static TResult Run<TResult>(WindowBatch batch, Func<IOperations<Panel>, NetworkInputs<Panel>, TResult> pass)
    {
        (s_scratch ??= new Arena()).Reset();
        var operations = new VectorOperations(s_scratch);
        return pass(operations, new(operations, batch));
    }
}
