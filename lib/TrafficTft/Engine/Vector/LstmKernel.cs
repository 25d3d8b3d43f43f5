using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace TrafficTft;

/// <summary>One LSTM layer over a sequence, with backpropagation through time.</summary>
internal sealed class LstmKernel
{
    private const int Gates = 4;
    private readonly Tape _tape;
    private readonly Panel _recurrent;
    private readonly LstmState<Panel> _initial;

    /// <summary>For each gate: first what the input contributes, and after the forward pass the gate's activation.</summary>
    private readonly Panel[] _gates;
    private readonly Panel _cells;
    private readonly Panel _outputs;

    private LstmKernel(Tape tape, Panel x, LstmWeights<Panel> weights, LstmState<Panel>? initial)
    {
        int size = weights.Recurrent.Columns;
        (_tape, _recurrent) = (tape, weights.Recurrent);
        _initial = initial ?? new(tape.Zeros(1, x.Rows, size), tape.Zeros(1, x.Rows, size));
        _gates =
        [
            .. Enumerable
                .Range(0, Gates)
                .Select(gate => tape.Linear(x, tape.Slice(weights.Input, gate, 1), tape.Slice(weights.Bias, gate, 1))),
        ];
        (_cells, _outputs) = (x.Like(tape.Arena, size), x.Like(tape.Arena, size));
    }

    public static (Panel Output, LstmState<Panel> State) Run(
        Tape tape,
        Panel x,
        LstmWeights<Panel> weights,
        LstmState<Panel>? initial
    )
    {
        var layer = new LstmKernel(tape, x, weights, initial);
        for (int step = 0; step < x.Groups; step++)
        {
            layer.Forward(step);
        }

        tape.Record(layer._outputs, [weights.Recurrent, .. layer._gates], layer.Backward);
        layer._cells.IsTracked = layer._outputs.IsTracked;
        return (layer._outputs, new(tape.Slice(layer._outputs, x.Groups - 1, 1), tape.Slice(layer._cells, x.Groups - 1, 1)));
    }

    private static Span<Floats> Before(int step, Panel sequence, Panel initial) =>
        step == 0 ? initial.Vectors : sequence.Group(step - 1);

    private void Forward(int step)
    {
        int width = _outputs.Width;
        var hidden = LeftMatrix.Of(Before(step, _outputs, _initial.Hidden), width);
        for (int gate = 0; gate < Gates; gate++)
        {
            Span<Floats> sum = _gates[gate].Group(step);
            MatrixProduct.Multiply(hidden, _recurrent.Group(gate), width, sum, sum);
        }

        Span<Floats> input = _gates[0].Group(step),
            forget = _gates[1].Group(step),
            candidate = _gates[2].Group(step),
            reveal = _gates[3].Group(step);
        Span<Floats> earlier = Before(step, _cells, _initial.Cell),
            cell = _cells.Group(step),
            output = _outputs.Group(step);
        for (int index = 0; index < cell.Length; index++)
        {
            input[index] = Lanes.Sigmoid(input[index]);
            forget[index] = Lanes.Sigmoid(forget[index]);
            candidate[index] = Lanes.Tanh(candidate[index]);
            reveal[index] = Lanes.Sigmoid(reveal[index]);
            cell[index] = Lanes.MultiplyAdd(forget[index], earlier[index], input[index] * candidate[index]);
        }

        for (int index = 0; index < cell.Length; index++)
        {
            output[index] = reveal[index] * Lanes.Tanh(cell[index]);
        }
    }

    private void Backward(Panel dOutputs)
    {
        (int width, Panel transposed) = (_outputs.Width, _tape.Transposed(_recurrent));
        foreach (Panel gate in _gates)
        {
            gate.Gradient = gate.Like(_tape.Arena, gate.Columns);
        }

        for (int step = _outputs.Groups - 1; step >= 0; step--)
        {
            GateGradients(step, dOutputs.Group(step));
            var hidden = LeftMatrix.Of(Before(step, _outputs, _initial.Hidden), width);
            Span<Floats> dHidden = Before(step, dOutputs, _tape.GradientOf(_initial.Hidden));
            for (int gate = 0; gate < Gates; gate++)
            {
                Span<Floats> dGate = _gates[gate].Gradient!.Group(step),
                    dRecurrent = _tape.GradientOf(_recurrent).Group(gate);
                MatrixProduct.Multiply(LeftMatrix.Of(dGate, width), transposed.Group(gate), width, dHidden, dHidden);
                MatrixProduct.Multiply(hidden.Transposed, dGate, width, dRecurrent, dRecurrent);
            }
        }
    }

    /// <summary>Gradients of the four gates before their activations, and of the earlier cell.</summary>
    private void GateGradients(int step, ReadOnlySpan<Floats> dOutput)
    {
        Span<Floats> input = _gates[0].Group(step),
            forget = _gates[1].Group(step),
            candidate = _gates[2].Group(step),
            reveal = _gates[3].Group(step);
        Span<Floats> dInput = _gates[0].Gradient!.Group(step),
            dForget = _gates[1].Gradient!.Group(step);
        Span<Floats> dCandidate = _gates[2].Gradient!.Group(step),
            dReveal = _gates[3].Gradient!.Group(step);
        Span<Floats> cell = _cells.Group(step),
            earlier = Before(step, _cells, _initial.Cell);
        Span<Floats> dCells = _tape.GradientOf(_cells).Group(step),
            dEarlier = Before(step, _tape.GradientOf(_cells), _tape.GradientOf(_initial.Cell));
        for (int index = 0; index < cell.Length; index++)
        {
            Floats squashed = Lanes.Tanh(cell[index]);
            Floats dCell = dCells[index] + (dOutput[index] * reveal[index] * (Floats.One - (squashed * squashed)));
            dInput[index] = dCell * candidate[index] * input[index] * (Floats.One - input[index]);
            dForget[index] = dCell * earlier[index] * forget[index] * (Floats.One - forget[index]);
            dCandidate[index] = dCell * input[index] * (Floats.One - (candidate[index] * candidate[index]));
            dReveal[index] = dOutput[index] * squashed * reveal[index] * (Floats.One - reveal[index]);
            dEarlier[index] += dCell * forget[index];
        }
    }
}
