namespace TrafficTft;

/// <summary>A linear map, or a stack of them with a group for each.</summary>
internal sealed class Dense<T>(IOperations<T> operations, string name, int inputs, int outputs, Initial weights, Initial? bias, int groups = 1)
    where T : class
{
    public T Weight { get; } = operations.Weight(new($"{name}.weight", groups, inputs, outputs, weights));

    public T? Bias { get; } = bias is { } initial ? operations.Weight(new($"{name}.bias", groups, 1, outputs, initial)) : null;

    public T Apply(IOperations<T> ops, T x) => ops.Linear(x, Weight, Bias);
}

internal sealed class LayerNorm<T>(IOperations<T> operations, string name, int size, int groups = 1)
    where T : class
{
    private readonly T _gain = operations.Weight(new($"{name}.gain", groups, 1, size, Initial.One));
    private readonly T _bias = operations.Weight(new($"{name}.bias", groups, 1, size, Initial.Zero));

    public T Apply(IOperations<T> ops, T x) => ops.Norm(x, _gain, _bias);
}
