using System.Numerics;
using System.Runtime.CompilerServices;
using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>Operations on each value alone, each with its adjoint.</summary>
internal static class ElementKernels
{
    public static Panel Elu(this Tape tape, Panel x)
    {
        Panel y = x.Like(tape.Arena, x.Columns);
        Elu(x.Vectors, y.Vectors);
        return tape.Record(y, [x], dy =>
        {
            EluAdjoint(y.Vectors, dy.Vectors);
            Tape.PassOn(dy, x);
        });
    }

    public static Panel Gate(this Tape tape, Panel value, Panel gate)
    {
        Panel y = value.Like(tape.Arena, value.Columns);
        Panel open = value.IsTracked || gate.IsTracked ? gate.Like(tape.Arena, gate.Columns) : y;
        Gate(value.Vectors, gate.Vectors, open.Vectors, y.Vectors);
        return tape.Record(y, [value, gate], dy =>
        {
            GateAdjoint(y.Vectors, open.Vectors, dy.Vectors);
            Tape.PassOn(open, gate);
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
        Panel y = x.Like(tape.Arena, x.Columns);
        Scale(x.Vectors, factor, y.Vectors);
        return tape.Record(y, [x], dy =>
        {
            Scale(dy.Vectors, factor, dy.Vectors);
            Tape.PassOn(dy, x);
        });
    }

    public static Panel Dropout(this Tape tape, Panel x, DropoutMasks masks)
    {
        // Drawing the mask again is quicker than keeping it.
        DropoutMasks again = masks.Copy();
        Panel y = x.Like(tape.Arena, x.Columns);
        masks.Apply(x.Matrix, y.Matrix);
        return tape.Record(y, [x], dy =>
        {
            again.Apply(dy.Matrix, dy.Matrix);
            Tape.PassOn(dy, x);
        });
    }

    [MethodImpl(Lanes.Hot)]
    private static void Elu(ReadOnlySpan<Floats> input, Span<Floats> output)
    {
        for (int index = 0; index < input.Length; index++)
        {
            Floats value = input[index];
            output[index] = Vector.ConditionalSelect(
                Vector.GreaterThan(value, Floats.Zero),
                value,
                Lanes.Exp(value) - Floats.One
            );
        }
    }

    // The slope is 1 above zero and y + 1 below.
    [MethodImpl(Lanes.Hot)]
    private static void EluAdjoint(ReadOnlySpan<Floats> output, Span<Floats> gradient)
    {
        for (int index = 0; index < output.Length; index++)
        {
            gradient[index] *= Vector.MinNative(Floats.Zero, output[index]) + Floats.One;
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void Gate(ReadOnlySpan<Floats> values, ReadOnlySpan<Floats> gates, Span<Floats> open, Span<Floats> output)
    {
        for (int index = 0; index < values.Length; index++)
        {
            Floats share = Lanes.Sigmoid(gates[index]);
            open[index] = share;
            output[index] = values[index] * share;
        }
    }

    /// <summary>Leaves the gate's gradient in <paramref name="open"/>, and the value's in <paramref name="gradient"/>.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void GateAdjoint(ReadOnlySpan<Floats> output, Span<Floats> open, Span<Floats> gradient)
    {
        for (int index = 0; index < gradient.Length; index++)
        {
            Floats share = open[index];
            open[index] = gradient[index] * output[index] * (Floats.One - share);
            gradient[index] *= share;
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void Scale(ReadOnlySpan<Floats> input, float factor, Span<Floats> output)
    {
        for (int index = 0; index < input.Length; index++)
        {
            output[index] = input[index] * factor;
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void Multiply(ReadOnlySpan<Floats> left, ReadOnlySpan<Floats> right, Span<Floats> result)
    {
        for (int index = 0; index < result.Length; index++)
        {
            result[index] = left[index] * right[index];
        }
    }
}
