namespace TrafficTft;

/// <summary>Masked multi-head attention in which all heads share one map for the values, so that their weights can be averaged.</summary>
internal sealed class InterpretableAttention<T>
    where T : class
{
    private const float Masked = -1e9f;
    private readonly (Dense<T> Query, Dense<T> Key)[] _heads;
    private readonly Dense<T> _value;
    private readonly Dense<T> _output;
    private readonly T _mask;
    private readonly int _headSize;

    public InterpretableAttention(IOperations<T> ops, string name, TftArchitecture shape)
    {
        (int size, int history, int horizon) = (shape.HiddenSize, shape.Inputs.History, shape.Decoder.Middles.Count);
        _headSize = size / shape.Heads;
        Dense<T> Project(string part) =>
            new(ops, $"{name}.{part}", size, _headSize, Initial.Xavier(size, _headSize), Initial.Zero);
        _heads = [.. Enumerable.Range(0, shape.Heads).Select(head => (Project($"query.{head}"), Project($"key.{head}")))];
        _value = Project("value");
        _output = new(ops, $"{name}.output", _headSize, size, Initial.Xavier(_headSize, size), bias: null);
        // A forecast step sees the history and the forecast steps before it, but not itself.
        _mask = ops.Constant(
            Block.Of(1, horizon, history + horizon, (_, step, position) => position < history + step ? 0 : Masked)
        );
    }

    /// <summary>The output [horizon, windows, hidden], and each head's weights [windows, horizon, steps].</summary>
    public (T Output, T[] Weights) Apply(IOperations<T> ops, T future, T sequence)
    {
        T Attend(Dense<T> query, Dense<T> key)
        {
            T queries = ops.SwapGroupsAndRows(ops.Scale(query.Apply(ops, future), 1 / MathF.Sqrt(_headSize))); // [windows, horizon, head]
            T keys = ops.Transpose(ops.SwapGroupsAndRows(key.Apply(ops, sequence))); // [windows, head, steps]
            return ops.Softmax(ops.Add(ops.Linear(queries, keys), _mask));
        }

        T[] weights = [.. _heads.Select(head => Attend(head.Query, head.Key))];
        T values = ops.SwapGroupsAndRows(_value.Apply(ops, sequence)); // [windows, steps, head]
        T mean = ops.Scale(weights.Select(head => ops.Dropout(ops.Linear(head, values))).Aggregate(ops.Add), 1f / _heads.Length);
        return (ops.Dropout(_output.Apply(ops, ops.SwapGroupsAndRows(mean))), weights);
    }
}
