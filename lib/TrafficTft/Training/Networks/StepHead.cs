namespace TrafficTft;

/// <summary>
/// A small gated MLP that all steps ahead share. It turns a summary of the window and one step's known inputs into that step's
/// quantiles, at a small part of the cost of a decoder step.
/// </summary>
internal sealed class StepHead<T>
    where T : class
{
    private readonly Dense<T> _known;
    private readonly T[] _categories;
    private readonly (Dense<T> Value, Dense<T> Gate, Dense<T> Mix)[] _layers;
    private readonly Dense<T> _output;

    public StepHead(IOperations<T> ops, InputGroup known, int size, int layers, int outputs)
    {
        Dense<T> Layer(string name, int from) => new(ops, $"step.{name}", from, size, Initial.ByFanIn(from), Initial.Zero);
        _known = Layer("known", known.Reals.Count);
        _categories =
        [
            .. known.Categoricals.Select(input =>
                Embedding<T>.Of(ops, $"step.{input.Name}", input.Classes, size, Initial.Zero).Table
            ),
        ];
        _layers =
        [
            .. Enumerable
                .Range(0, layers)
                .Select(layer => (Layer($"{layer}.value", size), Layer($"{layer}.gate", size), Layer($"{layer}.mix", size))),
        ];

        // At first every forecast is the usual reading.
        _output = new(ops, "step.output", size, outputs, Initial.Zero, Initial.Zero);
    }

    /// <param name="ops">The operations.</param>
    /// <param name="summary">[horizon or 1, windows, size]</param>
    /// <param name="known">The inputs of the horizon.</param>
    /// <returns>[horizon, windows, outputs]</returns>
    public T Apply(IOperations<T> ops, T summary, InputValues<T> known)
    {
        T hidden = ops.Add(_known.Apply(ops, known.Reals!), summary);
        foreach ((int column, T table) in _categories.Index())
        {
            hidden = ops.Add(hidden, ops.Lookup(table, known.Codes!, column));
        }

        foreach ((Dense<T> value, Dense<T> gate, Dense<T> mix) in _layers)
        {
            T change = ops.Gate(value.Apply(ops, hidden), gate.Apply(ops, hidden));
            hidden = ops.Add(hidden, mix.Apply(ops, change));
        }

        return _output.Apply(ops, hidden);
    }
}
