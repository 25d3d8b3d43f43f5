using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>
/// Matrix products, for matrices small enough that a tile in registers matters and packing does not. Each value is summed in the
/// same order whatever its tile, so AVX-512 gives the same digits as AVX2.
/// </summary>
internal static unsafe class MatrixProduct
{
    /// <summary>result = start + left right. The start is one row for all, or a whole matrix, which may be the result itself.</summary>
    public static void Multiply(Matrix left, Matrix right, Matrix start, Matrix result) =>
        Multiply(left, right, start, result, Vector512.IsHardwareAccelerated);

    /// <summary>The same with the choice of 512-bit registers given. Where the processor has none, the runtime emulates them.</summary>
    public static void Multiply(Matrix left, Matrix right, Matrix start, Matrix result, bool wide)
    {
        Require(left.Rows == result.Rows && left.Columns == right.Rows && right.Width == result.Width);
        Require(start.Width == result.Width && (start.Rows == 1 || start.Rows == result.Rows));
        var product = new ProductTile
        {
            Left = (float*)left[0],
            LeftDown = left.Stride,
            LeftAcross = 1,
            Inner = right.Rows,
            Right = (float*)right[0],
            Start = (float*)start[0],
            StartDown = start.Rows == 1 ? 0 : start.Stride,
            Result = (float*)result[0],
            Stride = result.Stride,
        };
        Cover(product, result.Rows, wide);
    }

    /// <summary>total += left' right. The left is read one float at a time, so its transpose costs nothing.</summary>
    public static void AddLeftTransposed(Matrix left, Matrix right, Matrix total)
    {
        Require(left.Columns == total.Rows && left.Rows == right.Rows && right.Width == total.Width);
        var product = new ProductTile
        {
            Left = (float*)left[0],
            LeftDown = 1,
            LeftAcross = left.Stride,
            Inner = right.Rows,
            Right = (float*)right[0],
            Start = (float*)total[0],
            StartDown = total.Stride,
            Result = (float*)total[0],
            Stride = total.Stride,
        };
        Cover(product, total.Rows, Vector512.IsHardwareAccelerated);
    }

    /// <summary>total += left right', by dot products. For a few rows that is quicker than transposing the right.</summary>
    [MethodImpl(Lanes.Hot)]
    public static void AddRightTransposed(Matrix left, Matrix right, Matrix total)
    {
        Require(left.Rows == total.Rows && left.Width == right.Width && right.Rows == total.Columns);
        for (int row = 0; row < total.Rows; row++)
        {
            var sums = (float*)total[row];
            for (int column = 0; column < total.Columns; column++)
            {
                sums[column] += Dot(left[row], right[column], left.Width);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Dot(Floats* first, Floats* second, nint width)
    {
        Floats sum = first[0] * second[0];
        for (nint index = 1; index < width; index++)
        {
            sum = Lanes.MultiplyAdd(first[index], second[index], sum);
        }

        return Lanes.Sum(sum);
    }

    // The tiles check no bounds, so shapes are checked here.
    private static void Require(bool shapesFit)
    {
        if (!shapesFit)
        {
            throw new ArgumentException("The shapes of a matrix product do not fit.");
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Cover(ProductTile tile, int rows, bool wide)
    {
        // Two tiles of four rows are quicker than one of six and one of two.
        rows -= CoverRows<Six>(ref tile, rows % 6 == 2 ? rows - 8 : rows, wide);
        rows -= CoverRows<Four>(ref tile, rows, wide);
        rows -= CoverRows<Two>(ref tile, rows, wide);
        CoverRows<One>(ref tile, rows, wide);
    }

    /// <summary>Computes as many whole tiles as fit in the rows, and moves below them. Returns how many rows that was.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CoverRows<THeight>(ref ProductTile tile, int rows, bool wide)
        where THeight : struct, IConstant
    {
        if (rows < THeight.Value)
        {
            return 0;
        }

        int tiles = rows / THeight.Value;
        nint column = wide ? CoverColumns<Vector512<float>, WideRegister, THeight>(tile, 0, tiles) : 0;
        CoverColumns<Floats, NativeRegister, THeight>(tile, column, tiles);

        int covered = tiles * THeight.Value;
        tile.Left += covered * tile.LeftDown;
        tile.Start += covered * tile.StartDown;
        tile.Result += covered * tile.Stride;
        return covered;
    }

    /// <summary>Returns the first column for which the register is too wide.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static nint CoverColumns<TVector, TRegister, THeight>(in ProductTile tile, nint column, int tiles)
        where TVector : unmanaged
        where TRegister : struct, IRegister<TVector>
        where THeight : struct, IConstant
    {
        for (; column + (2 * TRegister.Count) <= tile.Stride; column += 2 * TRegister.Count)
        {
            tile.Multiply<TVector, TRegister, THeight, Two>(column, tiles);
        }

        if (column + TRegister.Count <= tile.Stride)
        {
            tile.Multiply<TVector, TRegister, THeight, One>(column, tiles);
            column += TRegister.Count;
        }

        return column;
    }

    private readonly struct One : IConstant
    {
        public static int Value => 1;
    }

    private readonly struct Two : IConstant
    {
        public static int Value => 2;
    }

    private readonly struct Four : IConstant
    {
        public static int Value => 4;
    }

    private readonly struct Six : IConstant
    {
        public static int Value => 6;
    }

    private readonly struct WideRegister : IRegister<Vector512<float>>
    {
        public static int Count => Vector512<float>.Count;

        public static Vector512<float> Spread(in float value) => Vector512.Create(value);

        public static Vector512<float> MultiplyAdd(Vector512<float> a, Vector512<float> b, Vector512<float> c) =>
            Vector512.MultiplyAddEstimate(a, b, c);
    }

    private readonly struct NativeRegister : IRegister<Floats>
    {
        public static int Count => Floats.Count;

        public static Floats Spread(in float value) => new(value);

        public static Floats MultiplyAdd(Floats a, Floats b, Floats c) => Vector.MultiplyAddEstimate(a, b, c);
    }
}
