namespace TrafficTft;

/// <summary>
/// LayerNorm(skip + GLU(x)), where GLU(x) = (x W + b) * sigmoid(x V + c). A closed gate lets the network pass over a block.
/// Without gating, ELU(x W + b) stands in for the GLU.
/// </summary>
internal sealed class GateAddNorm<T>(IOperations<T> operations, string name, int inputs, int outputs, bool gated, int groups = 1)
    where T : class
{
    // The two maps are the halves of one matrix in pytorch-forecasting, which sets their fan-out.
    private readonly Dense<T> _value = new(
        operations,
        $"{name}.value",
        inputs,
        outputs,
        Initial.Xavier(inputs, 2 * outputs),
        Initial.Zero,
        groups
    );
    private readonly Dense<T>? _gate = gated
        ? new(operations, $"{name}.gate", inputs, outputs, Initial.Xavier(inputs, 2 * outputs), Initial.Zero, groups)
        : null;
    private readonly LayerNorm<T> _norm = new(operations, $"{name}.norm", outputs, groups);

    public T Apply(IOperations<T> ops, T x, T skip) =>
        _gate is null
            ? _norm.Apply(ops, ops.Add(ops.Elu(_value.Apply(ops, x)), skip))
            : ops.GateAddNorm(x, skip, new(_value.Weight, _value.Bias!, _gate.Weight, _gate.Bias!, _norm.Gain, _norm.Bias));
}

/// <summary>A gated residual network from its first linear map onward. Variable selection folds that map away, and shares the rest.</summary>
internal sealed class GatedResidualTail<T>(
    IOperations<T> operations,
    string name,
    int hidden,
    int outputs,
    bool gated,
    int contextSize = 0,
    int groups = 1
)
    where T : class
{
    private readonly Dense<T>? _context =
        contextSize > 0
            ? new(operations, $"{name}.context", contextSize, hidden, Initial.Xavier(contextSize, hidden), bias: null)
            : null;
    private readonly Dense<T> _second = new(
        operations,
        $"{name}.second",
        hidden,
        hidden,
        Initial.Kaiming(hidden),
        Initial.Zero,
        groups
    );
    private readonly GateAddNorm<T> _output = new(operations, name, hidden, outputs, gated, groups);

    public T Apply(IOperations<T> ops, T mapped, T skip, T? context = null)
    {
        T input = _context is null || context is null ? mapped : ops.Add(mapped, _context.Apply(ops, context));
        return _output.Apply(ops, ops.Dropout(_second.Apply(ops, ops.Elu(input))), skip);
    }
}

/// <summary>GRN(x, c) = LayerNorm(x + GLU(W2 ELU(W1 x + W3 c))), keeping the size of x.</summary>
internal sealed class GatedResidual<T>(IOperations<T> operations, string name, int size, bool gated, bool takesContext = false)
    where T : class
{
    private readonly Dense<T> _first = new(operations, $"{name}.first", size, size, Initial.Kaiming(size), Initial.Zero);
    private readonly GatedResidualTail<T> _tail = new(operations, name, size, size, gated, takesContext ? size : 0);

    public T Apply(IOperations<T> ops, T x, T? context = null) => _tail.Apply(ops, _first.Apply(ops, x), x, context);
}
