namespace TrafficTft;

/// <summary>
/// A linear regression of each step ahead on the window's real inputs, added to every quantile. It starts at zero. The network's layer
/// normalisations flatten large inputs, and this path carries them through in proportion.
/// </summary>
internal sealed class LinearPath<T>(IOperations<T> operations, InputLayout layout, int outputs)
    where T : class
{
    private readonly WindowMap<T> _past = new(
        operations,
        "linear_path.past",
        layout.History,
        layout.Past.Reals.Count,
        layout.Horizon,
        Initial.Zero
    );
    private readonly Dense<T> _future = new(
        operations,
        "linear_path.future",
        layout.Future.Reals.Count,
        1,
        Initial.Zero,
        bias: null,
        layout.Horizon
    );
    private readonly T _toLevels = operations.Constant(Block.Of(1, 1, outputs, (_, _, _) => 1));

    public T Apply(IOperations<T> ops, NetworkInputs<T> inputs)
    {
        T past = ops.SwapGroupsAndRows(ops.Transpose(ops.SwapGroupsAndRows(_past.Apply(ops, inputs.Past.Reals!)))); // [horizon, windows, 1]
        return ops.Linear(ops.Add(past, _future.Apply(ops, inputs.Future.Reals!)), _toLevels);
    }
}
