namespace TrafficTft;

/// <summary>
/// A linear map of all inputs' vectors laid end to end, folded into the embeddings and prescalers that make those vectors. Each real
/// then costs one row of a matrix, and each categorical one lookup.
/// </summary>
internal sealed class FoldedMap<T>
    where T : class
{
    private readonly T[] _tables;
    private readonly T? _slopes;
    private readonly T? _offset;

    /// <param name="ops">The operations.</param>
    /// <param name="inputs">What makes the vectors.</param>
    /// <param name="size">The size of a real's vector.</param>
    /// <param name="matrix">Part of the map, as [parts, width, outputs], given its name, its first row, its parts and its width.</param>
    /// <param name="bias">Added once.</param>
    /// <param name="finish">A linear step on the outputs of [1, rows, outputs], given the rows.</param>
    public FoldedMap(
        IOperations<T> ops,
        Embeddings<T> inputs,
        int size,
        Func<string, int, int, int, T> matrix,
        T? bias = null,
        Func<T, int, T>? finish = null
    )
    {
        finish ??= (folded, _) => folded;
        _tables = new T[inputs.Categoricals.Count];
        int row = 0;
        foreach ((int index, Embedding<T> embedding) in inputs.Categoricals.Index())
        {
            T part = matrix($"categorical.{embedding.Name}", row, 1, embedding.Width);
            _tables[index] = finish(
                ops.Linear(embedding.Table, part, index == 0 && inputs.Reals == 0 ? bias : null),
                embedding.Classes
            );
            row += embedding.Width;
        }

        if (inputs is { Slopes: { } slopes, Offsets: { } offsets })
        {
            T part = matrix("reals", row, inputs.Reals, size);
            T ones = ops.Constant(Block.Of(1, 1, inputs.Reals, (_, _, _) => 1));
            _slopes = finish(ops.SwapGroupsAndRows(ops.Linear(slopes, part)), inputs.Reals); // [1, reals, outputs]
            _offset = finish(ops.Linear(ones, ops.SwapGroupsAndRows(ops.Linear(offsets, part)), bias), 1);
        }
    }

    public T Apply(IOperations<T> ops, InputValues<T> values)
    {
        IEnumerable<T> terms = _tables.Select((table, column) => ops.Lookup(table, values.Codes!, column));
        return (_slopes is null ? terms : terms.Prepend(ops.Linear(values.Reals!, _slopes, _offset))).Aggregate(ops.Add);
    }
}
