using TrafficTft.Plain;
using static TorchSharp.torch;

namespace TrafficTft.Tests;

/// <summary>Runs the library's TFT on either backend, and gives its results in the oracle's form.</summary>
internal static class Backends
{
    public const string Vector = "vector";
    public const string Torch = "libtorch";

    /// <summary>The mean loss of one batch, and its gradient.</summary>
    public static (double Loss, float[] Gradient) Backpropagate(
        string backend,
        IArchitecture shape,
        float[] weights,
        WindowBatch batch,
        LossFunction loss,
        double dropout = 0,
        int seed = 1
    )
    {
        using INetwork<WindowBatch> network =
            backend == Vector
                ? new VectorNetwork(shape, new WeightLayout(shape), dropout)
                : new TorchNetwork(shape, new WeightLayout(shape), dropout, CPU);
        var gradient = new float[weights.Length];
        LossSum sum = network.Backpropagate(weights, batch, loss, new SeededRandom(seed), gradient);
        return (sum.Mean, [.. gradient.Select(slope => (float)(slope * sum.Share))]);
    }

    /// <summary>The gradient of the sum of the squared outputs.</summary>
    public static float[] GradientOfSquares(string backend, IArchitecture shape, float[] weights, WindowBatch batch) =>
        Backpropagate(backend, shape, weights, batch, TorchLoss.Of(output => (output * output).sum())).Gradient;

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
