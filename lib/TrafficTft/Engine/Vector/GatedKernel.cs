using System.Runtime.CompilerServices;
using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>
/// The ending of every block of a TFT, Norm(skip + value(x) sigmoid(gate(x))), as one kernel. Each block of rows passes through all
/// stages while it is in the cache, and the adjoint writes its gradients over what the forward pass kept.
/// </summary>
internal sealed class GatedKernel
{
    private readonly Panel _skip;
    private readonly LinearMap _valueMap;
    private readonly LinearMap _gateMap;
    private readonly Normalisation _norm;
    private readonly IEnumerable<RowBlock> _blocks;

    // What the adjoint needs. Outside training each holds one block, and is used again for the next.
    private readonly Panel _values;
    private readonly Panel _gates;
    private readonly Panel _normal;
    private readonly bool _keepsAll;

    private GatedKernel(Tape tape, Panel x, Panel skip, GatedWeights<Panel> weights)
    {
        _skip = skip;
        _valueMap = new LinearMap(tape, x, weights.Value, weights.ValueBias);
        _gateMap = new LinearMap(tape, x, weights.Gate, weights.GateBias);
        _norm = new Normalisation(tape, weights.Gain, weights.Bias, x.TotalRows);
        _blocks = x.Blocks(weights.Value.Groups);
        _keepsAll = weights.Value.IsTracked;
        int rows = _keepsAll ? x.TotalRows : RowBlock.Most;
        _values = new Panel(tape.Arena, 1, rows, skip.Columns);
        _gates = _values.Like(tape.Arena, skip.Columns);
        _normal = _values.Like(tape.Arena, skip.Columns);
    }

    public static Panel Run(Tape tape, Panel x, Panel skip, GatedWeights<Panel> weights)
    {
        var kernel = new GatedKernel(tape, x, skip, weights);
        Panel y = skip.Like(tape.Arena, skip.Columns);
        foreach (RowBlock block in kernel._blocks)
        {
            kernel.Forward(block, y[block]);
        }

        // A network's weights are all trained or all fixed, so one stands for the rest.
        return tape.Record(y, [weights.Value], kernel.Backward);
    }

    /// <summary>Leaves the gates' sigmoids in place of their inputs.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void AddGated(ReadOnlySpan<Floats> values, Span<Floats> gates, ReadOnlySpan<Floats> skip, Span<Floats> sums)
    {
        for (int index = 0; index < gates.Length; index++)
        {
            Floats open = Lanes.Sigmoid(gates[index]);
            gates[index] = open;
            sums[index] = Lanes.MultiplyAdd(values[index], open, skip[index]);
        }
    }

    /// <summary>Replaces the values and the gates by their gradients.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void GateAdjoint(ReadOnlySpan<Floats> dSums, Span<Floats> values, Span<Floats> gates)
    {
        for (int index = 0; index < dSums.Length; index++)
        {
            Floats dValue = dSums[index] * gates[index];
            gates[index] = dValue * values[index] * (Floats.One - gates[index]);
            values[index] = dValue;
        }
    }

    private void Forward(RowBlock block, Matrix y)
    {
        RowBlock kept = _keepsAll ? block : block with { First = 0 };
        Matrix values = _values[kept];
        Matrix gates = _gates[kept];
        Matrix normal = _normal[kept];
        _valueMap.Apply(block, values);
        _gateMap.Apply(block, gates);
        AddGated(values.Vectors, gates.Vectors, _skip[block].Vectors, normal.Vectors);
        _norm.Apply(block, normal, normal, y);
    }

    private void Backward(Panel dy)
    {
        Panel? zeros = _valueMap.OpenGradient();
        foreach (RowBlock block in _blocks)
        {
            Matrix values = _values[block];
            Matrix gates = _gates[block];
            _norm.Adjoint(block, _normal[block], dy[block]);
            GateAdjoint(dy[block].Vectors, values.Vectors, gates.Vectors);
            _valueMap.Adjoint(block, values, zeros);
            _gateMap.Adjoint(block, gates, zeros: null);
        }

        Tape.PassOn(dy, _skip);
    }
}
