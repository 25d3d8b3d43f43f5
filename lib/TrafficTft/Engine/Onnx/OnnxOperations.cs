using static Onnx.TensorProto.Types;

namespace TrafficTft;

/// <summary>A value in the graph, with the parts of its shape [groups, rows, columns] that are known; -1 stands for one that follows the batch size.</summary>
internal sealed record OnnxValue(string Name, int Groups, int Rows, int Columns);

/// <summary>The operations as nodes of an ONNX graph.</summary>
internal sealed class OnnxOperations(OnnxGraph graph, WeightSource weights) : IOperations<OnnxValue>
{
    /// <summary>ONNX orders an LSTM's gates as input, output, forget, cell.</summary>
    private static readonly long[] GateOrder = [0, 3, 1, 2];

    public OnnxValue Weight(WeightSpec spec) =>
        new(graph.Floats(weights(spec), spec.Groups, spec.Rows, spec.Columns), spec.Groups, spec.Rows, spec.Columns);

    public OnnxValue Constant(Block values) =>
        new(graph.Floats(values.Values, values.Groups, values.Rows, values.Columns), values.Groups, values.Rows, values.Columns);

    public OnnxValue Linear(OnnxValue x, OnnxValue weight, OnnxValue? bias = null)
    {
        OnnxValue product = Apply(
            "MatMul",
            x,
            weight.Groups == 1 ? graph.Reshape(weight.Name, weight.Rows, weight.Columns) : weight.Name
        ) with
        {
            Columns = weight.Columns,
        };
        return bias is null ? product : Add(product, bias);
    }

    public OnnxValue Add(OnnxValue x, OnnxValue y) => Apply("Add", x, y.Name);

    public OnnxValue Multiply(OnnxValue x, OnnxValue y) => Apply("Mul", x, y.Name);

    public OnnxValue Scale(OnnxValue x, float factor) => Apply("Mul", x, graph.Floats([factor]));

    public OnnxValue Elu(OnnxValue x) => Apply("Elu", x);

    public OnnxValue Gate(OnnxValue value, OnnxValue gate) => Apply("Mul", value, Apply("Sigmoid", gate).Name);

    public OnnxValue Norm(OnnxValue x, OnnxValue gain, OnnxValue bias) =>
        gain.Groups == 1
            ? Apply("LayerNormalization", x, graph.Reshape(gain.Name, x.Columns), graph.Reshape(bias.Name, x.Columns))
            : Add(
                Apply(
                    "Mul",
                    Apply("LayerNormalization", x, graph.Floats([.. Enumerable.Repeat(1f, x.Columns)], x.Columns)),
                    gain.Name
                ),
                bias
            );

    public OnnxValue Softmax(OnnxValue x) => Apply("Softmax", x);

    public OnnxValue Dropout(OnnxValue x) => x;

    public OnnxValue Lookup(OnnxValue table, OnnxValue codes, int column)
    {
        string rows = graph.Cast(graph.Reshape(graph.Gather(codes.Name, axis: 2, column), codes.Groups, -1), DataType.Int64);
        return codes with
        {
            Name = graph.Node("Gather", [graph.Reshape(table.Name, table.Rows, table.Columns), rows]),
            Columns = table.Columns,
        };
    }

    public OnnxValue Concat(OnnxValue first, OnnxValue second) =>
        first with
        {
            Name = graph.Node("Concat", [first.Name, second.Name], ("axis", 0)),
            Groups = first.Groups + second.Groups,
        };

    public OnnxValue Slice(OnnxValue x, int start, int count) =>
        Apply("Slice", x, graph.Integers(start), graph.Integers(start + count), graph.Integers(0)) with
        {
            Groups = count,
        };

    public OnnxValue Gather(OnnxValue x, IReadOnlyList<int> groups) =>
        x with
        {
            Name = graph.Gather(x.Name, axis: 0, [.. groups.Select(group => (long)group)]),
            Groups = groups.Count,
        };

    public OnnxValue SumOfGroups(OnnxValue x) => Apply("ReduceSum", x, graph.Integers(0)) with { Groups = 1 };

    public OnnxValue SwapGroupsAndRows(OnnxValue x) => new(graph.Permute(x.Name, 1, 0, 2), x.Rows, x.Groups, x.Columns);

    public OnnxValue Transpose(OnnxValue x) => new(graph.Permute(x.Name, 0, 2, 1), x.Groups, x.Columns, x.Rows);

    public (OnnxValue Output, LstmState<OnnxValue> State) Lstm(
        OnnxValue x,
        LstmWeights<OnnxValue> weights,
        LstmState<OnnxValue>? initial
    )
    {
        int size = weights.Recurrent.Columns;
        string Matrix(OnnxValue gates) =>
            graph.Reshape(graph.Gather(Transpose(gates).Name, axis: 0, GateOrder), 1, 4 * size, size);
        string bias = graph.Reshape(graph.Gather(weights.Bias.Name, axis: 0, GateOrder), 1, 4 * size);
        string biases = graph.Node("Concat", [bias, graph.Floats(new float[4 * size], 1, 4 * size)], ("axis", 1));
        string[] state = initial is null ? [] : ["", initial.Hidden.Name, initial.Cell.Name];
        string[] outputs = graph.Nodes(
            "LSTM",
            [x.Name, Matrix(weights.Input), Matrix(weights.Recurrent), biases, .. state],
            3,
            ("hidden_size", size)
        );
        return (
            x with
            {
                Name = graph.Reshape(outputs[0], x.Groups, -1, size),
            },
            new(new(outputs[1], 1, -1, size), new(outputs[2], 1, -1, size))
        );
    }

    public OnnxValue PerVariable(OnnxValue reals) =>
        new(graph.Reshape(graph.Permute(reals.Name, 2, 0, 1), reals.Columns, -1, 1), reals.Columns, -1, 1);

    public OnnxValue Mix(OnnxValue weights, IReadOnlyList<OnnxValue> categoricals, OnnxValue? reals)
    {
        int size = (reals ?? categoricals[0]).Columns;
        string[] vectors =
        [
            .. categoricals.Select(vector => graph.Reshape(vector.Name, 1, -1, size)),
            .. reals is null ? [] : new[] { reals.Name },
        ];
        string weighted = graph.Node("Mul", [graph.Node("Concat", vectors, ("axis", 0)), PerVariable(weights).Name]);
        return weights with
        {
            Name = graph.Reshape(graph.Node("ReduceSum", [weighted, graph.Integers(0)]), weights.Groups, -1, size),
            Columns = size,
        };
    }

    private OnnxValue Apply(string type, OnnxValue x, params string[] others) =>
        x with
        {
            Name = graph.Node(type, [x.Name, .. others]),
        };
}
