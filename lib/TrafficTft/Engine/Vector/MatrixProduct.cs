using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace TrafficTft;

/// <summary>The left operand of a product, read one float at a time, so that its transpose costs nothing.</summary>
internal readonly ref struct LeftMatrix(ReadOnlySpan<float> values, int rowStride, int columnStride)
{
    public ReadOnlySpan<float> Values { get; } = values;

    public int RowStride { get; } = rowStride;

    public int ColumnStride { get; } = columnStride;

    public LeftMatrix Transposed => new(Values, ColumnStride, RowStride);

    public static LeftMatrix Of(ReadOnlySpan<Floats> rows, int width) =>
        new(MemoryMarshal.Cast<Floats, float>(rows), width * Lanes.Count, 1);
}

/// <summary>The matrix product, for matrices small enough that a tile in registers matters and packing does not.</summary>
internal static class MatrixProduct
{
    private interface IRegister<TVector>
    {
        static abstract int Count { get; }

        static abstract TVector Spread(float value);

        static abstract TVector MultiplyAdd(TVector a, TVector b, TVector c);
    }

    /// <summary>
    /// result = start + left right, where right and result are <paramref name="width"/> vectors wide. The start is one row for
    /// all, or a whole matrix, which may be the result itself.
    /// </summary>
    public static void Multiply(
        LeftMatrix left,
        ReadOnlySpan<Floats> right,
        int width,
        ReadOnlySpan<Floats> start,
        Span<Floats> result
    )
    {
        (int rows, int inner) = (result.Length / width, right.Length / width);
        // The tiles check no bounds, so this is the one place that does.
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(
            ((rows - 1) * left.RowStride) + ((inner - 1) * left.ColumnStride),
            left.Values.Length
        );
        ArgumentOutOfRangeException.ThrowIfNotEqual(start.Length == width || start.Length == result.Length, true);
        var shape = new Shape(
            rows,
            inner,
            width * Lanes.Count,
            start.Length == width ? 0 : width * Lanes.Count,
            left.RowStride,
            left.ColumnStride
        );
        ref float a = ref MemoryMarshal.GetReference(left.Values);
        if (Vector512.IsHardwareAccelerated)
        {
            Tiles<Floats, Wide>.Multiply(ref a, ref First(right), ref First(start), ref First(result), shape);
        }
        else
        {
            Tiles<Vector<float>, Native>.Multiply(ref a, ref First(right), ref First(start), ref First(result), shape);
        }
    }

    private static ref float First(ReadOnlySpan<Floats> vectors) =>
        ref Unsafe.As<Floats, float>(ref MemoryMarshal.GetReference(vectors));

    /// <summary>Strides are in floats.</summary>
    private readonly record struct Shape(int Rows, int Inner, nint Stride, nint StartStride, nint LeftRow, nint LeftColumn);

    private readonly struct Wide : IRegister<Floats>
    {
        public static int Count => Floats.Count;

        public static Floats Spread(float value) => Vector512.Create(value);

        public static Floats MultiplyAdd(Floats a, Floats b, Floats c) => Vector512.MultiplyAddEstimate(a, b, c);
    }

    private readonly struct Native : IRegister<Vector<float>>
    {
        public static int Count => Vector<float>.Count;

        public static Vector<float> Spread(float value) => new(value);

        public static Vector<float> MultiplyAdd(Vector<float> a, Vector<float> b, Vector<float> c) =>
            Vector.MultiplyAddEstimate(a, b, c);
    }

    private static class Tiles<TVector, TRegister>
        where TVector : struct
        where TRegister : struct, IRegister<TVector>
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static void Multiply(ref float a, ref float b, ref float start, ref float c, in Shape shape)
        {
            for (nint row = 0, height; row < shape.Rows; row += height)
            {
                height = row + 4 <= shape.Rows ? 4 : 1;
                for (nint column = 0, vectors; column < shape.Stride; column += vectors * TRegister.Count)
                {
                    vectors = height == 4 && column + TRegister.Count < shape.Stride ? 2 : 1;
                    ref float left = ref Unsafe.Add(ref a, row * shape.LeftRow);
                    ref float right = ref Unsafe.Add(ref b, column);
                    ref float from = ref Unsafe.Add(ref start, (row * shape.StartStride) + column);
                    ref float to = ref Unsafe.Add(ref c, (row * shape.Stride) + column);
                    if (vectors == 2)
                    {
                        FourByTwo(ref left, ref right, ref from, ref to, shape);
                    }
                    else if (height == 4)
                    {
                        FourByOne(ref left, ref right, ref from, ref to, shape);
                    }
                    else
                    {
                        OneByOne(ref left, ref right, ref from, ref to, shape);
                    }
                }
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static ref TVector At(ref float origin, nint offset) =>
            ref Unsafe.As<float, TVector>(ref Unsafe.Add(ref origin, offset));

        // Eight independent sums are what it takes to keep two multiply-add units busy.
        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private static void FourByTwo(ref float a, ref float b, ref float start, ref float c, in Shape shape)
        {
            (nint next, nint stride, nint from, nint down, nint across) = (
                TRegister.Count,
                shape.Stride,
                shape.StartStride,
                shape.LeftRow,
                shape.LeftColumn
            );
            TVector c00 = At(ref start, 0),
                c01 = At(ref start, next);
            TVector c10 = At(ref start, from),
                c11 = At(ref start, from + next);
            TVector c20 = At(ref start, 2 * from),
                c21 = At(ref start, (2 * from) + next);
            TVector c30 = At(ref start, 3 * from),
                c31 = At(ref start, (3 * from) + next);
            for (nint left = 0, right = 0, end = shape.Inner * stride; right < end; left += across, right += stride)
            {
                TVector b0 = At(ref b, right),
                    b1 = At(ref b, right + next);
                ref float column = ref Unsafe.Add(ref a, left);
                TVector scalar = TRegister.Spread(column);
                c00 = TRegister.MultiplyAdd(scalar, b0, c00);
                c01 = TRegister.MultiplyAdd(scalar, b1, c01);
                scalar = TRegister.Spread(Unsafe.Add(ref column, down));
                c10 = TRegister.MultiplyAdd(scalar, b0, c10);
                c11 = TRegister.MultiplyAdd(scalar, b1, c11);
                scalar = TRegister.Spread(Unsafe.Add(ref column, 2 * down));
                c20 = TRegister.MultiplyAdd(scalar, b0, c20);
                c21 = TRegister.MultiplyAdd(scalar, b1, c21);
                scalar = TRegister.Spread(Unsafe.Add(ref column, 3 * down));
                c30 = TRegister.MultiplyAdd(scalar, b0, c30);
                c31 = TRegister.MultiplyAdd(scalar, b1, c31);
            }

            (At(ref c, 0), At(ref c, next)) = (c00, c01);
            (At(ref c, stride), At(ref c, stride + next)) = (c10, c11);
            (At(ref c, 2 * stride), At(ref c, (2 * stride) + next)) = (c20, c21);
            (At(ref c, 3 * stride), At(ref c, (3 * stride) + next)) = (c30, c31);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
        private static void FourByOne(ref float a, ref float b, ref float start, ref float c, in Shape shape)
        {
            (nint stride, nint from, nint down, nint across) = (shape.Stride, shape.StartStride, shape.LeftRow, shape.LeftColumn);
            TVector c0 = At(ref start, 0),
                c1 = At(ref start, from),
                c2 = At(ref start, 2 * from),
                c3 = At(ref start, 3 * from);
            for (nint left = 0, right = 0, end = shape.Inner * stride; right < end; left += across, right += stride)
            {
                TVector row = At(ref b, right);
                ref float column = ref Unsafe.Add(ref a, left);
                c0 = TRegister.MultiplyAdd(TRegister.Spread(column), row, c0);
                c1 = TRegister.MultiplyAdd(TRegister.Spread(Unsafe.Add(ref column, down)), row, c1);
                c2 = TRegister.MultiplyAdd(TRegister.Spread(Unsafe.Add(ref column, 2 * down)), row, c2);
                c3 = TRegister.MultiplyAdd(TRegister.Spread(Unsafe.Add(ref column, 3 * down)), row, c3);
            }

            (At(ref c, 0), At(ref c, stride), At(ref c, 2 * stride), At(ref c, 3 * stride)) = (c0, c1, c2, c3);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private static void OneByOne(ref float a, ref float b, ref float start, ref float c, in Shape shape)
        {
            (nint stride, nint across) = (shape.Stride, shape.LeftColumn);
            TVector sum = At(ref start, 0);
            for (nint left = 0, right = 0, end = shape.Inner * stride; right < end; left += across, right += stride)
            {
                sum = TRegister.MultiplyAdd(TRegister.Spread(Unsafe.Add(ref a, left)), At(ref b, right), sum);
            }

            At(ref c, 0) = sum;
        }
    }
}
