using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>A run of a panel's rows that meet the same group of a weight.</summary>
internal readonly record struct RowBlock(int Group, int First, int Count)
{
    /// <summary>Few enough rows that a kernel's stages find them in the fastest cache.</summary>
    public const int Most = 48;
}

/// <summary>
/// Rows in an arena's memory, each padded with zeros to whole vectors. Bounds are checked when it is made and not for each row, as
/// a row is only a few vectors long. It does not keep the arena alive; the panel that it came from does.
/// </summary>
internal readonly unsafe ref struct Matrix
{
    private readonly Floats* _start;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Matrix(Span<Floats> pinned, int rows, int columns)
    {
        Rows = rows;
        Columns = columns;
        Width = Lanes.VectorsFor(columns);
        _start = (Floats*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(pinned[..(rows * Width)]));
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>Vectors in a row.</summary>
    public int Width { get; }

    /// <summary>Floats in a row.</summary>
    public int Stride => Width * Lanes.Count;

    public Span<Floats> Vectors => new(_start, Rows * Width);

    public Floats* this[int row] => _start + ((nint)row * Width);
}
