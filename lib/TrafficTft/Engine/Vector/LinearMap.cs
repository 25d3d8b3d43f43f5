using System.Runtime.CompilerServices;
using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>y = x weight + bias and its adjoint, one block of rows at a time, so that other stages can find the block in the cache.</summary>
internal readonly struct LinearMap(Tape tape, Panel x, Panel weight, Panel? bias)
{
    /// <summary>With fewer rows for each group, transposing the weight would cost more than it saves.</summary>
    private const int LeastRowsToTranspose = 3;

    private readonly Panel _start = bias ?? tape.Zeros(1, 1, weight.Columns);

    public void Apply(RowBlock block, Matrix y) =>
        MatrixProduct.Multiply(x[block], weight.MatrixOf(block.Group), _start.MatrixOf(bias is null ? 0 : block.Group), y);

    /// <summary>dW += x' dy, db += the sum of dy's rows, dx += dy W'.</summary>
    /// <param name="block">The rows.</param>
    /// <param name="dy">Their gradient.</param>
    /// <param name="zeros">From <see cref="OpenGradient"/>, for the first map that adds to these rows of dx.</param>
    public void Adjoint(RowBlock block, Matrix dy, Panel? zeros)
    {
        if (weight.IsTracked)
        {
            MatrixProduct.AddLeftTransposed(x[block], dy, tape.GradientOf(weight).MatrixOf(block.Group));
        }

        if (bias is { IsTracked: true })
        {
            AddRows(dy, tape.GradientOf(bias).Group(block.Group));
        }

        if (!x.IsTracked)
        {
            return;
        }

        Matrix dx = x.Gradient![block];
        if (x.TotalRows >= LeastRowsToTranspose * weight.Groups)
        {
            weight.Transpose ??= tape.Transposed(weight);
            MatrixProduct.Multiply(dy, weight.Transpose.MatrixOf(block.Group), zeros is null ? dx : zeros.Matrix, dx);
            return;
        }

        if (zeros is not null)
        {
            dx.Vectors.Clear();
        }

        MatrixProduct.AddRightTransposed(dy, weight.MatrixOf(block.Group), dx);
    }

    /// <summary>Gives x a gradient. A new one is not cleared, which saves a pass; a row of zeros to start from is returned instead.</summary>
    public Panel? OpenGradient()
    {
        if (!x.IsTracked || x.Gradient is not null)
        {
            return null;
        }

        x.Gradient = x.Like(tape.Arena, x.Columns);
        return tape.Zeros(1, 1, x.Columns);
    }

    [MethodImpl(Lanes.Hot)]
    private static unsafe void AddRows(Matrix rows, Span<Floats> total)
    {
        nint width = rows.Width;
        Floats* end = rows[rows.Rows];
        int column = 0;

        // Two sums at once, which read a whole cache line.
        for (; column + 2 <= width; column += 2)
        {
            Floats first = total[column];
            Floats second = total[column + 1];
            for (Floats* values = rows[0] + column; values < end; values += width)
            {
                first += values[0];
                second += values[1];
            }

            total[column] = first;
            total[column + 1] = second;
        }

        if (column < width)
        {
            Floats sum = total[column];
            for (Floats* values = rows[0] + column; values < end; values += width)
            {
                sum += *values;
            }

            total[column] = sum;
        }
    }
}
