using System.Runtime.Intrinsics;
using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace TrafficTft;

/// <summary>Operations on each value alone, each with its adjoint.</summary>
internal static class ElementKernels
{
    public static Panel Elu(this Tape tape, Panel x)
    {
        Panel y = x.Like(tape.Arena, x.Columns);
        Span<Floats> input = x.Vectors,
            output = y.Vectors;
        for (int index = 0; index < input.Length; index++)
        {
            output[index] = Vector512.ConditionalSelect(
                Vector512.GreaterThan(input[index], Floats.Zero),
                input[index],
                Lanes.Exp(input[index]) - Floats.One
            );
        }

        // The slope is 1 above zero and y + 1 below.
        return tape.Record(y, [x], dy =>
        {
            Span<Floats> values = y.Vectors,
                gradient = dy.Vectors;
            for (int index = 0; index < values.Length; index++)
            {
                gradient[index] *= Vector512.MinNative(Floats.Zero, values[index]) + Floats.One;
            }

            Tape.PassOn(dy, x);
        });
    }

    public static Panel Gate(this Tape tape, Panel value, Panel gate)
    {
        Panel y = value.Like(tape.Arena, value.Columns);
        Span<Floats> values = value.Vectors,
            gates = gate.Vectors,
            output = y.Vectors;
        for (int index = 0; index < values.Length; index++)
        {
            output[index] = values[index] * Lanes.Sigmoid(gates[index]);
        }

        return tape.Record(y, [value, gate], dy =>
        {
            Panel dGate = gate.Like(tape.Arena, gate.Columns);
            Span<Floats> logits = gate.Vectors,
                gated = y.Vectors,
                gradient = dy.Vectors,
                gateGradient = dGate.Vectors;
            for (int index = 0; index < gradient.Length; index++)
            {
                Floats open = Lanes.Sigmoid(logits[index]);
                gateGradient[index] = gradient[index] * gated[index] * (Floats.One - open);
                gradient[index] *= open;
            }

            Tape.PassOn(dGate, gate);
            Tape.PassOn(dy, value);
        });
    }

    public static Panel Multiply(this Tape tape, Panel first, Panel second)
    {
        Panel y = first.Like(tape.Arena, first.Columns);
        Multiply(first.Vectors, second.Vectors, y.Vectors);
        return tape.Record(y, [first, second], dy =>
        {
            Panel dSecond = second.Like(tape.Arena, second.Columns);
            Multiply(dy.Vectors, first.Vectors, dSecond.Vectors);
            Multiply(dy.Vectors, second.Vectors, dy.Vectors);
            Tape.PassOn(dSecond, second);
            Tape.PassOn(dy, first);
        });
    }

    public static Panel Scale(this Tape tape, Panel x, float factor)
    {
        Panel factors = x.Like(tape.Arena, x.Columns);
        factors.Scalars.Fill(factor);
        return tape.Mask(x, factors);
    }

    public static Panel Dropout(this Tape tape, Panel x, DropoutMasks masks)
    {
        Panel mask = x.Like(tape.Arena, x.Columns);
        masks.Fill(mask.Vectors);
        return tape.Mask(x, mask);
    }

    private static Panel Mask(this Tape tape, Panel x, Panel mask)
    {
        Panel y = x.Like(tape.Arena, x.Columns);
        Multiply(x.Vectors, mask.Vectors, y.Vectors);
        return tape.Record(y, [x], dy =>
        {
            Multiply(dy.Vectors, mask.Vectors, dy.Vectors);
            Tape.PassOn(dy, x);
        });
    }

    private static void Multiply(ReadOnlySpan<Floats> left, ReadOnlySpan<Floats> right, Span<Floats> result)
    {
        for (int index = 0; index < result.Length; index++)
        {
            result[index] = left[index] * right[index];
        }
    }
}
