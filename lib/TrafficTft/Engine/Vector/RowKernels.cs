using System.Numerics;
using System.Runtime.CompilerServices;
using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>Operations over the columns of each row, each with its adjoint.</summary>
internal static unsafe class RowKernels
{
    public static Panel Norm(this Tape tape, Panel x, Panel gain, Panel bias)
    {
        Panel y = x.Like(tape.Arena, x.Columns);
        Panel normal = x.IsTracked || gain.IsTracked ? x.Like(tape.Arena, x.Columns) : y;
        var norm = new Normalisation(tape, gain, bias, x.TotalRows);
        foreach (RowBlock block in x.Blocks(gain.Groups))
        {
            norm.Apply(block, x[block], normal[block], y[block]);
        }

        return tape.Record(y, [x, gain, bias], dy =>
        {
            foreach (RowBlock block in x.Blocks(gain.Groups))
            {
                norm.Adjoint(block, normal[block], dy[block]);
            }

            Tape.PassOn(dy, x);
        });
    }

    public static Panel Softmax(this Tape tape, Panel x)
    {
        Panel y = x.Like(tape.Arena, x.Columns);
        foreach (RowBlock block in x.Blocks(1))
        {
            SubtractLargest(x[block], y[block]);
            ToShares(y[block]);
        }

        return tape.Record(y, [x], dy =>
        {
            SoftmaxAdjoint(y.Matrix, dy.Matrix);
            Tape.PassOn(dy, x);
        });
    }

    /// <summary>The padding becomes minus infinity, whose exponential is 0.</summary>
    [MethodImpl(Lanes.Hot)]
    private static void SubtractLargest(Matrix x, Matrix y)
    {
        nint last = x.Width - 1;
        Floats mask = Lanes.LastMask(x.Columns);
        for (int row = 0; row < x.Rows; row++)
        {
            Floats* input = x[row];
            Floats* output = y[row];
            Floats end = Vector.ConditionalSelect(mask, input[last], new Floats(float.NegativeInfinity));
            Floats largest = end;
            for (nint column = 0; column < last; column++)
            {
                largest = Vector.MaxNative(largest, input[column]);
            }

            largest = new Floats(Lanes.Largest(largest));
            for (nint column = 0; column < last; column++)
            {
                output[column] = input[column] - largest;
            }

            output[last] = end - largest;
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void ToShares(Matrix y)
    {
        foreach (ref Floats values in y.Vectors)
        {
            values = Lanes.Exp(values);
        }

        nint width = y.Width;
        for (int row = 0; row < y.Rows; row++)
        {
            Floats* values = y[row];
            var inverse = new Floats(1 / Normalisation.Sum(values, width));
            for (nint column = 0; column < width; column++)
            {
                values[column] *= inverse;
            }
        }
    }

    /// <summary>Turns dy into dx = y (dy - y . dy).</summary>
    [MethodImpl(Lanes.Hot)]
    private static void SoftmaxAdjoint(Matrix y, Matrix dy)
    {
        nint width = y.Width;
        for (int row = 0; row < y.Rows; row++)
        {
            Floats* shares = y[row];
            Floats* gradient = dy[row];
            var dot = new Floats(MatrixProduct.Dot(shares, gradient, width));
            for (nint column = 0; column < width; column++)
            {
                gradient[column] = shares[column] * (gradient[column] - dot);
            }
        }
    }
}
