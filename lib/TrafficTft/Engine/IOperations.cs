namespace TrafficTft;

/// <summary>
/// The operations that a forward pass is written in, so that one pass runs as vector code, runs on libtorch, and is exported to ONNX.
/// Every value has the shape [groups, rows, columns]. Groups are usually time steps and rows windows; in a stack of
/// per-variable layers, groups are variables. An operand with one group applies to all groups.
/// </summary>
internal interface IOperations<T>
    where T : class
{
    T Weight(WeightSpec spec);

    T Constant(Block values);

    /// <summary>x weight + bias, with weight [groups or 1, in, out] and bias [the same, 1, out].</summary>
    T Linear(T x, T weight, T? bias = null);

    T Add(T x, T y);

    /// <summary>For operands of one shape.</summary>
    T Multiply(T x, T y);

    T Scale(T x, float factor);

    T Elu(T x);

    /// <summary>value * sigmoid(gate), for operands of one shape.</summary>
    T Gate(T value, T gate);

    /// <summary>Layer normalisation over the columns, with epsilon 1e-5.</summary>
    T Norm(T x, T gain, T bias);

    /// <summary>Norm(skip + Gate(value(x), gate(x))), with a skip of the result's shape. A backend may do it in one pass.</summary>
    T GateAddNorm(T x, T skip, GatedWeights<T> weights)
    {
        T gated = Gate(Linear(x, weights.Value, weights.ValueBias), Linear(x, weights.Gate, weights.GateBias));
        return Norm(Add(gated, skip), weights.Gain, weights.Bias);
    }

    /// <summary>Norm(values slope + offset), for values from <see cref="PerVariable"/>. A backend may use a closed form.</summary>
    T NormOfLine(T values, LineWeights<T> weights) =>
        Norm(Linear(values, weights.Slope, weights.Offset), weights.Gain, weights.Bias);

    /// <summary>Over the columns.</summary>
    T Softmax(T x);

    /// <summary>The identity outside training.</summary>
    T Dropout(T x);

    /// <summary>The rows of table [1, classes, width] that one column of codes names.</summary>
    T Lookup(T table, T codes, int column);

    /// <summary>Along the groups.</summary>
    T Concat(T first, T second);

    /// <summary>Along the groups.</summary>
    T Slice(T x, int start, int count);

    /// <summary>The listed groups, which may repeat.</summary>
    T Gather(T x, IReadOnlyList<int> groups);

    /// <summary>[g, r, c] to [1, r, c]</summary>
    T SumOfGroups(T x);

    /// <summary>[g, r, c] to [r, g, c]</summary>
    T SwapGroupsAndRows(T x);

    /// <summary>[g, r, c] to [g, c, r]</summary>
    T Transpose(T x);

    /// <summary>Reads x [steps, windows, size] from a state, or from zeros.</summary>
    (T Output, LstmState<T> State) Lstm(T x, LstmWeights<T> weights, LstmState<T>? initial);

    /// <summary>[steps, windows, variables] to [variables, values, 1]. A value that repeats may appear only once; <see cref="Mix"/> knows where.</summary>
    T PerVariable(T reals);

    /// <summary>The sum over variables of weight times vector, as [steps, windows, size].</summary>
    /// <param name="weights">[steps, windows, variables], the categoricals first.</param>
    /// <param name="categoricals">[steps, windows, size] each.</param>
    /// <param name="reals">[variables, values, size], computed from <see cref="PerVariable"/>.</param>
    T Mix(T weights, IReadOnlyList<T> categoricals, T? reals);
}

/// <summary>The two linear maps of a gated linear unit, and the gain and bias of the normalisation after it.</summary>
internal sealed record GatedWeights<T>(T Value, T ValueBias, T Gate, T GateBias, T Gain, T Bias);

/// <summary>Each [variables, 1, size].</summary>
internal sealed record LineWeights<T>(T Slope, T Offset, T Gain, T Bias);

/// <summary>Each [1, windows, size].</summary>
internal sealed record LstmState<T>(T Hidden, T Cell);

/// <summary>A group for each gate, in PyTorch's order: input, forget, cell, output. The maps are [4, size, size], the bias [4, 1, size].</summary>
internal sealed record LstmWeights<T>(T Input, T Recurrent, T Bias);
