using static TorchSharp.torch;

namespace TrafficTft;

/// <summary>The operations on libtorch, for any device. Each is the textbook form of its twin in <see cref="VectorOperations"/>.</summary>
internal sealed class TorchOperations(Device device, Func<WeightSpec, Tensor> weights, DropoutMasks? dropout = null)
    : IOperations<Tensor>
{
    public Tensor Weight(WeightSpec spec) => weights(spec).view(spec.Groups, spec.Rows, spec.Columns);

    public Tensor Constant(Block values) => values.ToTensor(device);

    public Tensor Linear(Tensor x, Tensor weight, Tensor? bias = null)
    {
        Tensor product = weight.shape[0] == 1 ? x.matmul(weight.squeeze(0)) : x.bmm(weight);
        return bias is null ? product : product.Plus(bias);
    }

    public Tensor Add(Tensor x, Tensor y) => x.Plus(y);

    public Tensor Multiply(Tensor x, Tensor y) => x * y;

    public Tensor Scale(Tensor x, float factor) => x.Times(factor);

    public Tensor Elu(Tensor x) => Arithmetic.With(1, one => x.elu(one, one, one));

    public Tensor Gate(Tensor value, Tensor gate) => value * gate.sigmoid();

    // Spelled out, as libtorch's layer_norm takes no gain for each group, and does not run on the meta device that tests placement.
    public Tensor Norm(Tensor x, Tensor gain, Tensor bias)
    {
        Tensor centred = x.Minus(x.mean([2], keepdim: true));
        return (centred * (centred * centred).mean([2], keepdim: true).Plus(1e-5).rsqrt() * gain).Plus(bias);
    }

    public Tensor Softmax(Tensor x) => x.softmax(2);

    // Masks are drawn on the host: libtorch's generator on a GPU belongs to the whole process, so fits would disturb each other.
    public Tensor Dropout(Tensor x) =>
        dropout is null ? x : x * Tensors.From(dropout.Draw((int)x.NumberOfElements), device, x.shape);

    public Tensor Lookup(Tensor table, Tensor codes, int column) =>
        table
            .expand(codes.shape[0], -1, -1)
            .gather(1, codes.narrow(2, column, 1).to(ScalarType.Int64).expand(-1, -1, table.shape[2]));

    public Tensor Concat(Tensor first, Tensor second) => cat([first, second]);

    public Tensor Slice(Tensor x, int start, int count) => x.narrow(0, start, count);

    public Tensor Gather(Tensor x, IReadOnlyList<int> groups) =>
        x.gather(
            0,
            Tensors
                .From([.. groups.Select(group => (float)group)], device, groups.Count, 1, 1)
                .to(ScalarType.Int64)
                .expand(-1, x.shape[1], x.shape[2])
        );

    public Tensor SumOfGroups(Tensor x) => x.sum(dim: 0, keepdim: true);

    public Tensor SwapGroupsAndRows(Tensor x) => x.transpose(0, 1);

    public Tensor Transpose(Tensor x) => x.transpose(1, 2);

    public (Tensor Output, LstmState<Tensor> State) Lstm(Tensor x, LstmWeights<Tensor> weights, LstmState<Tensor>? initial)
    {
        Tensor hidden = initial?.Hidden ?? zeros_like(x.narrow(0, 0, 1));
        Tensor cell = initial?.Cell ?? hidden;
        var outputs = new List<Tensor>();
        foreach (Tensor driven in x.unsqueeze(1).matmul(weights.Input).Plus(weights.Bias).unbind(0)) // [4, windows, size]
        {
            Tensor[] gates = driven.Plus(hidden.matmul(weights.Recurrent)).split(1);
            cell = (gates[1].sigmoid() * cell).Plus(gates[0].sigmoid() * gates[2].tanh());
            hidden = gates[3].sigmoid() * cell.tanh();
            outputs.Add(hidden);
        }

        return (cat(outputs), new(hidden, cell));
    }

    public Tensor PerVariable(Tensor reals) => reals.flatten(0, 1).t().contiguous().unsqueeze(2);

    public Tensor Mix(Tensor weights, IReadOnlyList<Tensor> categoricals, Tensor? reals)
    {
        List<Tensor> vectors = [.. categoricals.Select(vector => vector.flatten(0, 1).unsqueeze(0))];
        if (reals is not null)
        {
            vectors.Add(reals);
        }

        Tensor stacked = vectors.Count == 1 ? vectors[0] : cat(vectors); // [variables, steps * windows, size]
        return (stacked * PerVariable(weights)).sum(dim: 0).view(weights.shape[0], weights.shape[1], -1);
    }
}
