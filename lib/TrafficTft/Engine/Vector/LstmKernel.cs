using System.Runtime.CompilerServices;
using Floats = System.Numerics.Vector<float>;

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

    private static Matrix Before(int step, Panel sequence, Panel initial) =>
        step == 0 ? initial.Matrix : sequence.MatrixOf(step - 1);

    [MethodImpl(Lanes.Hot)]
    private static void Sigmoid(Span<Floats> gate)
    {
        foreach (ref Floats values in gate)
        {
            values = Lanes.Sigmoid(values);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void Tanh(ReadOnlySpan<Floats> input, Span<Floats> output)
    {
        for (int index = 0; index < input.Length; index++)
        {
            output[index] = Lanes.Tanh(input[index]);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Forward(int step)
    {
        Matrix hidden = Before(step, _outputs, _initial.Hidden);
        for (int gate = 0; gate < Gates; gate++)
        {
            Matrix sum = _gates[gate].MatrixOf(step);
            MatrixProduct.Multiply(hidden, _recurrent.MatrixOf(gate), sum, sum);
        }

        Span<Floats> input = _gates[0].Group(step);
        Span<Floats> forget = _gates[1].Group(step);
        Span<Floats> candidate = _gates[2].Group(step);
        Span<Floats> reveal = _gates[3].Group(step);
        Sigmoid(input);
        Sigmoid(forget);
        Tanh(candidate, candidate);
        Sigmoid(reveal);

        Span<Floats> earlier = Before(step, _cells, _initial.Cell).Vectors;
        Span<Floats> cell = _cells.Group(step);
        for (int index = 0; index < cell.Length; index++)
        {
            cell[index] = Lanes.MultiplyAdd(forget[index], earlier[index], input[index] * candidate[index]);
        }

        Span<Floats> output = _outputs.Group(step);
        Tanh(cell, output);
        for (int index = 0; index < output.Length; index++)
        {
            output[index] *= reveal[index];
        }
    }

    private void Backward(Panel dOutputs)
    {
        Panel transposed = _tape.Transposed(_recurrent);

        // Each step's activations are needed only for its own gradients, which can therefore take their place.
        foreach (Panel gate in _gates)
        {
            gate.Gradient = gate;
        }

        for (int step = _outputs.Groups - 1; step >= 0; step--)
        {
            GateGradients(step, dOutputs.Group(step));
            Matrix hidden = Before(step, _outputs, _initial.Hidden);
            Matrix dHidden = Before(step, dOutputs, _tape.GradientOf(_initial.Hidden));
            for (int gate = 0; gate < Gates; gate++)
            {
                Matrix dGate = _gates[gate].MatrixOf(step);
                MatrixProduct.Multiply(dGate, transposed.MatrixOf(gate), dHidden, dHidden);
                MatrixProduct.AddLeftTransposed(hidden, dGate, _tape.GradientOf(_recurrent).MatrixOf(gate));
            }
        }
    }

    /// <summary>Replaces the four gates by their gradients before the activations, and adds to the earlier cell's.</summary>
    [MethodImpl(Lanes.Hot)]
    private void GateGradients(int step, ReadOnlySpan<Floats> dOutput)
    {
        Span<Floats> inputs = _gates[0].Group(step);
        Span<Floats> forgets = _gates[1].Group(step);
        Span<Floats> candidates = _gates[2].Group(step);
        Span<Floats> reveals = _gates[3].Group(step);
        Span<Floats> cell = _cells.Group(step);
        Span<Floats> earlier = Before(step, _cells, _initial.Cell).Vectors;
        Span<Floats> dCells = _tape.GradientOf(_cells).Group(step);
        Span<Floats> dEarlier = Before(step, _tape.GradientOf(_cells), _tape.GradientOf(_initial.Cell)).Vectors;
        for (int index = 0; index < cell.Length; index++)
        {
            Floats input = inputs[index];
            Floats forget = forgets[index];
            Floats candidate = candidates[index];
            Floats reveal = reveals[index];
            Floats squashed = Lanes.Tanh(cell[index]);
            Floats dCell = dCells[index] + (dOutput[index] * reveal * (Floats.One - (squashed * squashed)));
            inputs[index] = dCell * candidate * input * (Floats.One - input);
            forgets[index] = dCell * earlier[index] * forget * (Floats.One - forget);
            candidates[index] = dCell * input * (Floats.One - (candidate * candidate));
            reveals[index] = dOutput[index] * squashed * reveal * (Floats.One - reveal);
            dEarlier[index] += dCell * forget;
        }
    }
}
