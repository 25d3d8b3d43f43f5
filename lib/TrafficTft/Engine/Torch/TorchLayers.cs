using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>x W + b over the last axis, by default with Keras's initial values.</summary>
internal sealed class LinearLayer(
    WeightLayout weights,
    string name,
    int inputs,
    int outputs,
    bool hasBias = true,
    Initial? initial = null
)
{
    private readonly WeightSpec _weight = weights.Add(
        new($"{name}.weight", 1, outputs, inputs, initial ?? Initial.Xavier(inputs, outputs))
    );
    private readonly WeightSpec? _bias = hasBias ? weights.Add(new($"{name}.bias", 1, 1, outputs, Initial.Zero)) : null;

    public Tensor Apply(TorchPass pass, Tensor x) =>
        nn.functional.linear(x, pass[_weight], _bias is null ? null : pass[_bias].flatten());
}

internal sealed class NormLayer(WeightLayout weights, string name, int size)
{
    private readonly WeightSpec _gain = weights.Add(new($"{name}.gain", 1, 1, size, Initial.One));
    private readonly WeightSpec _bias = weights.Add(new($"{name}.bias", 1, 1, size, Initial.Zero));

    public Tensor Apply(TorchPass pass, Tensor x) =>
        nn.functional.layer_norm(x, [size], pass[_gain].flatten(), pass[_bias].flatten());
}

/// <summary>A 2-D convolution of one channel with ReLU and no padding, flattened. The kernel shrinks to fit a small map.</summary>
internal sealed class ConvolutionLayer
{
    private readonly (int Rows, int Columns) _kernel;
    private readonly LinearLayer _filters;

    public ConvolutionLayer(WeightLayout weights, string name, (int Rows, int Columns) map, int kernel, int filters)
    {
        _kernel = (Math.Min(kernel, map.Rows), Math.Min(kernel, map.Columns));
        _filters = new(weights, name, _kernel.Rows * _kernel.Columns, filters);
        Outputs = (map.Rows - _kernel.Rows + 1) * (map.Columns - _kernel.Columns + 1) * filters;
    }

    public int Outputs { get; }

    /// <summary>[windows, maps, rows, columns] to [windows, maps, outputs]</summary>
    public Tensor Apply(TorchPass pass, Tensor x) =>
        _filters.Apply(pass, x.unfold(2, _kernel.Rows, 1).unfold(3, _kernel.Columns, 1).flatten(4)).relu().flatten(2);
}

/// <summary>Bahdanau's attention: the score of a step is v tanh(W x), and the result is the steps' weighted sum.</summary>
internal sealed class AdditiveAttention(WeightLayout weights, string name, int inputs, int width)
{
    /// <summary>The name in a trace of attention weights, each [windows, heads, queries, steps].</summary>
    public const string Traced = "attention";
    private readonly LinearLayer _hidden = new(weights, $"{name}.hidden", inputs, width, hasBias: false);
    private readonly LinearLayer _score = new(weights, $"{name}.score", width, 1, hasBias: false);

    /// <summary>[windows, steps, size] to [windows, size]. The values are scored themselves, unless there are keys.</summary>
    public Tensor Apply(TorchPass pass, Tensor values, Tensor? keys = null)
    {
        Tensor shares = _score.Apply(pass, _hidden.Apply(pass, keys ?? values).tanh()).transpose(1, 2).softmax(2); // [windows, 1, steps]
        pass.Record(Traced, () => shares.unsqueeze(1));
        return shares.bmm(values).squeeze(1);
    }
}

/// <summary>Dense layers with ReLU and dropout, and then one linear output for each step, sensor and level.</summary>
internal sealed class OutputLayers(WeightLayout weights, int[] sizes, int horizon, int levels, int sensors = 1)
{
    private readonly LinearLayer[] _hidden =
    [
        .. sizes.Zip(sizes.Skip(1)).Select((size, index) => new LinearLayer(weights, $"dense.{index}", size.First, size.Second)),
    ];
    private readonly LinearLayer _output = new(weights, "output", sizes[^1], horizon * sensors * levels);

    /// <summary>[windows, size] to [horizon, windows * sensors, levels]</summary>
    public Tensor Apply(TorchPass pass, Tensor x) =>
        _output
            .Apply(pass, _hidden.Aggregate(x, (input, layer) => pass.Dropout(layer.Apply(pass, input).relu())))
            .view(x.shape[0], horizon, sensors * levels)
            .transpose(0, 1)
            .reshape(horizon, -1, levels);
}
