using TorchSharp.Modules;
using static TorchSharp.torch;

namespace TrafficTft;

internal enum Cell
{
    Lstm,
    BidirectionalLstm,
    Gru,
}

/// <summary>One recurrent layer as PyTorch has it, with two biases for each gate. Dropout between layers is left to the caller, whose masks are seeded.</summary>
internal sealed class RecurrentLayer
{
    private const int StepsAtOnce = 24;
    private readonly (Cell Cell, int Inputs, int Units) _shape;

    public RecurrentLayer(WeightLayout weights, string name, Cell cell, int inputs, int units)
    {
        _shape = (cell, inputs, units);
        int gates = (cell == Cell.Gru ? 3 : 4) * units;
        string[] directions = cell == Cell.BidirectionalLstm ? ["l0", "l0_reverse"] : ["l0"];
        Outputs = directions.Length * units;
        Specs = directions
            .SelectMany(direction =>
                new[]
                {
                    ($"weight_ih_{direction}", inputs),
                    ($"weight_hh_{direction}", units),
                    ($"bias_ih_{direction}", 1),
                    ($"bias_hh_{direction}", 1),
                }
            )
            .ToDictionary(
                part => part.Item1,
                part => weights.Add(new($"{name}.{part.Item1}", 1, gates, part.Item2, Initial.ByFanIn(units)))
            );
    }

    public int Outputs { get; }

    /// <summary>By the names that libtorch gives them.</summary>
    public IReadOnlyDictionary<string, WeightSpec> Specs { get; }

    public nn.Module NewModule(Device device)
    {
        // A new module draws initial weights. They are replaced, but the draws would shift those of a user's network.
        using Lock.Scope turn = GlobalGenerator.Gate.EnterScope();
        if (_shape.Cell == Cell.Gru)
        {
            GRU gru = nn.GRU(_shape.Inputs, _shape.Units, batchFirst: true, device: device);
            gru.flatten_parameters();
            return gru;
        }

        bool bothWays = _shape.Cell == Cell.BidirectionalLstm;
        LSTM lstm = nn.LSTM(_shape.Inputs, _shape.Units, batchFirst: true, bidirectional: bothWays, device: device);
        lstm.flatten_parameters();
        return lstm;
    }

    /// <summary>[windows, steps, inputs] to [windows, steps, outputs], the forward direction first.</summary>
    public Tensor Apply(TorchPass pass, Tensor x)
    {
        // With gradients off, libtorch 2.10 takes another LSTM kernel on the CPU, which gives wrong values at some sizes, such as 16 units.
        nn.Module module = pass.ModuleOf(this);
        bool tracked = is_grad_enabled();
        using var asInTraining = enable_grad();
        Tensor output = module is GRU gru ? gru.forward(x).Item1 : InPieces((LSTM)module, x);
        return tracked ? output : output.detach();
    }

    /// <summary>The output at the last step.</summary>
    public Tensor Last(TorchPass pass, Tensor x) => Apply(pass, x).select(1, -1);

    // The kernel's workspace for a long window is too large for the allocator to keep, and faulting it in again costs more than the arithmetic.
    private Tensor InPieces(LSTM lstm, Tensor x)
    {
        ((Tensor, Tensor)? state, List<Tensor> outputs) = (null, []);
        foreach (Tensor piece in x.split(_shape.Cell == Cell.Lstm ? StepsAtOnce : x.shape[1], 1))
        {
            (Tensor output, Tensor hidden, Tensor cell) = lstm.forward(piece, state);
            state = (hidden, cell);
            outputs.Add(output);
        }

        return outputs is [var whole] ? whole : cat(outputs, 1);
    }
}
