using TrafficTft.Plain;
using static TorchSharp.torch;

namespace TrafficTft.Tests;

/// <summary>Runs the library's TFT on either backend, and gives its results in the oracle's form.</summary>
internal static class Backends
{
    public const string Vector = "vector";
    public const string Torch = "libtorch";

    public static INetwork<WindowBatch> Network(string backend, TftArchitecture shape, float[] weights, double dropout = 0) =>
        backend == Vector
            ? new VectorNetwork(shape, new WeightLayout(shape), weights, dropout)
            : new TorchNetwork(shape, new WeightLayout(shape), weights, dropout, CPU);

    public static PlainOutput Trace(string backend, TftArchitecture shape, float[] weights, WindowBatch batch)
    {
        var layout = new WeightLayout(shape);
        PlainOutput Run<T>(IOperations<T> ops, Func<T, Tensor> convert)
            where T : class
        {
            TftTrace<T> trace = new TftNetwork<T>(ops, shape).Trace(ops, new(ops, batch));
            Tensor? statics = trace.Static is { Weights: var selected } ? convert(selected) : null;
            return new(
                convert(trace.Quantiles),
                statics,
                convert(trace.Past.Weights),
                convert(trace.Future.Weights),
                [.. trace.Attention.Select(convert)]
            );
        }

        return backend == Vector
            ? Run(new VectorOperations(new Arena(), spec => weights.AsSpan(layout[spec.Name])), panel =>
                panel.ToBlock().ToTensor(CPU)
            )
            : Run(new TorchOperations(CPU, spec => Tensors.From(weights.AsSpan(layout[spec.Name]), CPU, spec.Length)), tensor =>
                tensor
            );
    }
}
