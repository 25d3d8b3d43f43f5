using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using Four = System.Runtime.Intrinsics.Vector128<float>;

namespace TrafficTft;

/// <summary>Transposes in squares of four by four, which the padding of any row holds a whole number of.</summary>
internal static unsafe class Transposing
{
    /// <summary>The transpose of each group, off the tape.</summary>
    public static Panel Transposed(this Tape tape, Panel x)
    {
        var y = new Panel(tape.Arena, x.Groups, x.Groups * x.Columns, x.Rows);
        for (int group = 0; group < x.Groups; group++)
        {
            Transpose(x.MatrixOf(group), y.MatrixOf(group));
        }

        return y;
    }

    [MethodImpl(Lanes.Hot)]
    private static void Transpose(Matrix x, Matrix y)
    {
        for (int row = 0; row < y.Stride; row += 4)
        {
            for (int column = 0; column < x.Columns; column += 4)
            {
                (Four evenLow, Four evenHigh) = Interleave(Read(x, row, column), Read(x, row + 2, column));
                (Four oddLow, Four oddHigh) = Interleave(Read(x, row + 1, column), Read(x, row + 3, column));
                (Four first, Four second) = Interleave(evenLow, oddLow);
                (Four third, Four fourth) = Interleave(evenHigh, oddHigh);
                Write(y, column, row, first);
                Write(y, column + 1, row, second);
                Write(y, column + 2, row, third);
                Write(y, column + 3, row, fourth);
            }
        }
    }

    /// <summary>Rows past the last are zeros, which become the transpose's padding.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Four Read(Matrix x, int row, int column) => row < x.Rows ? Vector128.Load((float*)x[row] + column) : Four.Zero;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Write(Matrix y, int row, int column, Four values)
    {
        if (row < y.Rows)
        {
            values.Store((float*)y[row] + column);
        }
    }

    /// <summary>a0 b0 a1 b1, and a2 b2 a3 b3.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Four Low, Four High) Interleave(Four a, Four b) =>
        Sse.IsSupported ? (Sse.UnpackLow(a, b), Sse.UnpackHigh(a, b))
        : AdvSimd.Arm64.IsSupported ? (AdvSimd.Arm64.ZipLow(a, b), AdvSimd.Arm64.ZipHigh(a, b))
        : (Vector128.Create(a[0], b[0], a[1], b[1]), Vector128.Create(a[2], b[2], a[3], b[3]));
}
