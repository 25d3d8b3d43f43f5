namespace TrafficTft;

/// <summary>A linear map, or a stack of them with a group for each.</summary>
internal sealed class Dense<T>(
    IOperations<T> operations,
    string name,
    int inputs,
    int outputs,
    Initial weights,
    Initial? bias,
    int groups = 1
)
    where T : class
{
    public T Weight { get; } = operations.Weight(new($"{name}.weight", groups, inputs, outputs, weights));

    public T? Bias { get; } = bias is { } initial ? operations.Weight(new($"{name}.bias", groups, 1, outputs, initial)) : null;

    public T Apply(IOperations<T> ops, T x) => ops.Linear(x, Weight, Bias);
}

/// <summary>One linear map of a whole history, as a map for each step and a sum over the steps.</summary>
internal sealed class WindowMap<T>(IOperations<T> operations, string name, int steps, int inputs, int outputs, Initial weights)
    where T : class
{
    private readonly Dense<T> _byStep = new(operations, name, inputs, outputs, weights, Initial.Zero, steps);

    /// <summary>[history, windows, reals] to [1, windows, outputs]</summary>
    public T Apply(IOperations<T> ops, T reals) => ops.SumOfGroups(_byStep.Apply(ops, reals));
}

internal sealed class LayerNorm<T>(IOperations<T> operations, string name, int size, int groups = 1)
    where T : class
{
    public T Gain { get; } = operations.Weight(new($"{name}.gain", groups, 1, size, Initial.One));

    public T Bias { get; } = operations.Weight(new($"{name}.bias", groups, 1, size, Initial.Zero));

    public T Apply(IOperations<T> ops, T x) => ops.Norm(x, Gain, Bias);
}

/// <summary>A categorical input's vectors, [1, classes, width]. The last row, the mean of the others, stands for a class that training never saw.</summary>
internal sealed record Embedding<T>(string Name, T Table, int Classes, int Width)
    where T : class
{
    public static Embedding<T> Of(IOperations<T> ops, string name, int classes, int width, Initial initial)
    {
        T table = ops.Weight(new($"embedding.{name}", 1, classes, width, initial));
        T mean = ops.Linear(ops.Constant(Block.Of(1, 1, classes, (_, _, _) => 1.0 / classes)), table);
        return new(name, ops.SwapGroupsAndRows(ops.Concat(ops.SwapGroupsAndRows(table), mean)), classes + 1, width);
    }
}
