using Microsoft.ML.OnnxRuntime;

namespace TrafficTft.Benchmarks;

/// <summary>The exported model in ONNX Runtime on one thread, from readings to original units.</summary>
internal sealed class OnnxRuntimeSide : IDisposable
{
    private const int BatchSize = 16;
    private readonly TrainedModel _model;
    private readonly InferenceSession _session;
    private readonly RunOptions _options = new();

    public OnnxRuntimeSide(Workload work)
    {
        _model = (Tft.Thesis with { Inputs = InputSet.ThesisAsGiven })
            .Quick()
            .Fit(work.Data.Traffic.Take(work.Data.TrainingFileSteps), horizon: 6);
        string path = Path.GetTempFileName();
        _model.ExportOnnx(path);
        using var options = new SessionOptions { IntraOpNumThreads = 1, InterOpNumThreads = 1 };
        _session = new InferenceSession(File.ReadAllBytes(path), options);
        File.Delete(path);
    }

    public float[] Forecast(ForecastRequest request) =>
        [
            .. from sensor in request.Sensors
            from origins in request.Origins.Chunk(BatchSize)
            from value in Run(
                _model.OnnxInputs(
                    request.Data,
                    new ForecastOptions { Sensors = [request.Data.Sensors[sensor]], Origins = origins }
                )
            )
            select value,
        ];

    public void Dispose()
    {
        _session.Dispose();
        _options.Dispose();
    }

    private float[] Run(IReadOnlyList<OnnxInput> inputs)
    {
        OrtValue[] values =
        [
            .. inputs.Select(input =>
                OrtValue.CreateTensorValueFromMemory(input.Values.ToArray(), [.. input.Shape.Select(size => (long)size)])
            ),
        ];
        using var outputs = _session.Run(_options, [.. inputs.Select(input => input.Name)], values, ["quantiles"]);
        Array.ForEach(values, value => value.Dispose());
        return outputs[0].GetTensorDataAsSpan<float>().ToArray();
    }
}
