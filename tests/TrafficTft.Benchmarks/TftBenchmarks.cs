using BenchmarkDotNet.Attributes;

namespace TrafficTft.Benchmarks;

/// <summary>Each task and side under BenchmarkDotNet, with allocations.</summary>
[MemoryDiagnoser]
public class TftBenchmarks
{
    private readonly Workload _work = new();
    private ISide? _side;

    [Params("plain", "libtorch", "fast")]
    public string Side { get; set; } = "";

    [GlobalSetup]
    public void Choose() =>
        _side = Side switch
        {
            "plain" => new PlainSide(_work),
            "libtorch" => new LibtorchSide(_work),
            _ => new VectorSide(_work),
        };

    [Benchmark]
    public void TrainStep() => _side!.TrainStep();

    [Benchmark]
    public double[] ForecastOne() => _side!.Forecast(_work.Single());

    [Benchmark]
    public double[] ForecastBatch() => _side!.Forecast(_work.Bulk);
}
