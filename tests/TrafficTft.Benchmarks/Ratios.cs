namespace TrafficTft.Benchmarks;

/// <summary>The product against the plain TFT, with libtorch and ONNX Runtime beside them.</summary>
internal static class Ratios
{
    public static Dictionary<string, double> Measure()
    {
        var work = new Workload();
        var (plain, fast, libtorch) = (new PlainSide(work), new VectorSide(work), new LibtorchSide(work));
        using var onnx = new OnnxRuntimeSide(work);
        var figures = new Dictionary<string, double> { ["threads"] = 1, ["bulk_windows"] = work.BulkWindows };
        void Add(string task, int turns, int warmUp, params (string Side, Action Job)[] jobs)
        {
            foreach (
                ((string side, _), double median) in jobs.Zip(Timing.Interleave(turns, warmUp, [.. jobs.Select(job => job.Job)]))
            )
            {
                figures[$"{task}_{side}_ms"] = median;
            }

            figures[$"{task}_speedup"] = figures[$"{task}_plain_ms"] / figures[$"{task}_fast_ms"];
        }

        Add(
            "train_step",
            turns: 10,
            warmUp: 4,
            ("plain", plain.TrainStep),
            ("fast", fast.TrainStep),
            ("libtorch", libtorch.TrainStep)
        );
        Add(
            "forecast_one",
            turns: 6,
            warmUp: 3,
            ("plain", () => plain.Forecast(work.Single())),
            ("fast", () => fast.Forecast(work.Single())),
            ("libtorch", () => libtorch.Forecast(work.Single())),
            ("onnx_runtime", () => onnx.Forecast(work.Single()))
        );
        Add(
            "forecast_batch",
            turns: 2,
            warmUp: 0,
            ("plain", () => plain.Forecast(work.Bulk)),
            ("fast", () => fast.Forecast(work.Bulk)),
            ("onnx_runtime", () => onnx.Forecast(work.Bulk))
        );
        return figures;
    }
}
