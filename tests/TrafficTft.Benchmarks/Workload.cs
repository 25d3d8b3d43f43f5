using TrafficTft.Reproductions;

namespace TrafficTft.Benchmarks;

/// <summary>What every side is given: Trial 3 on uci-36, on one thread.</summary>
internal sealed class Workload
{
    private int _forecasts;

    public Workload()
    {
        Libtorch.Start();
        Parallelism.Threads = 1;
        Data = ThesisData.Derive(Datasets.Load(Uci36.Name), Uci36.TrainingSteps);
        Architecture = Tft.Thesis.ArchitectureFor(Data.Encoding.Layout());
        Layout = new WeightLayout(Architecture);
        TrainingSet = new WindowTrainingSet(
            Data.Traffic.Take(Data.TrainingFileSteps),
            Data.Encoding,
            Data.ValidationOrigin + 1,
            [Data.ValidationOrigin],
            Tft.Thesis
        );
        Bulk = Data.Request([.. Data.EveryTestOrigin.TakeLast(280)]);
    }

    public ThesisData Data { get; }

    public TftArchitecture Architecture { get; }

    public WeightLayout Layout { get; }

    public WindowTrainingSet TrainingSet { get; }

    /// <summary>All 36 sensors at the last 280 test origins: 10,080 windows.</summary>
    public ForecastRequest Bulk { get; }

    public int BulkWindows => Bulk.Sensors.Count * Bulk.Origins.Count;

    /// <summary>Another sensor and origin on each call.</summary>
    public ForecastRequest Single() =>
        new(Data.Traffic, [++_forecasts % Data.Traffic.Sensors.Count], [Data.TestOrigin - (_forecasts % 800)]);

    public Trainer<WindowBatch> TrainerOf(
        INetwork<WindowBatch> network,
        Tft? options = null,
        IProgress<TrainingProgress>? progress = null
    ) =>
        new(
            network,
            Layout.Initialise(seed: 1),
            TrainingSet,
            options ?? Tft.Thesis,
            new TrainingRun("benchmark", ComputeDevice.Cpu, progress, default)
        );

    public VectorNetwork NewNetwork() => new(Architecture, Layout, Tft.Thesis.Dropout);
}
