using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>
/// A value in vector code: [groups, rows, columns], with each row padded with zeros to whole vectors. Every kernel keeps the
/// padding zero, so none needs a loop for the remainder.
/// </summary>
internal sealed unsafe class Panel
{
    private readonly ArraySegment<float> _memory;
    private readonly Floats* _start;

    /// <summary>Undefined contents. With <paramref name="distinct"/>, each group has as many rows as its variable has values.</summary>
    public Panel(Arena arena, int groups, int totalRows, int columns, DistinctValues? distinct = null)
    {
        Groups = groups;
        TotalRows = totalRows;
        Rows = totalRows / Math.Max(1, groups);
        Columns = columns;
        Width = Lanes.VectorsFor(columns);
        Distinct = distinct;
        _memory = arena.Take(checked(totalRows * Stride));
        _start = (Floats*)Unsafe.AsPointer(ref MemoryMarshal.GetReference(_memory.AsSpan()));
    }

    public int Groups { get; }

    public int TotalRows { get; }

    public int Columns { get; }

    /// <summary>Vectors in a row.</summary>
    public int Width { get; }

    public DistinctValues? Distinct { get; }

    /// <summary>Whether it depends on a weight that is being trained.</summary>
    public bool IsTracked { get; set; }

    public Panel? Gradient { get; set; }

    /// <summary>Kept by the first adjoint that needs it.</summary>
    public Panel? Transpose { get; set; }

    /// <summary>Rows in each group, where all groups have as many.</summary>
    public int Rows { get; }

    /// <summary>Floats in a row.</summary>
    public int Stride => Width * Lanes.Count;

    public Span<float> Scalars => _memory;

    public Span<Floats> Vectors => new(_start, TotalRows * Width);

    public int FirstRow(int group) => Distinct?.Starts[group] ?? group * Rows;

    public Span<Floats> Group(int group) => Vectors[(FirstRow(group) * Width)..(FirstRow(group + 1) * Width)];

    public Matrix Matrix => new(Vectors, TotalRows, Columns);

    public Matrix this[RowBlock block] => new(Vectors[(block.First * Width)..], block.Count, Columns);

    public Matrix MatrixOf(int group) => new(Group(group), FirstRow(group + 1) - FirstRow(group), Columns);

    /// <summary>All rows in order, for a weight with a group for each of this panel's, or with one for all.</summary>
    public IEnumerable<RowBlock> Blocks(int weightGroups)
    {
        for (int group = 0; group < weightGroups; group++)
        {
            int end = weightGroups == 1 ? TotalRows : FirstRow(group + 1);
            for (int first = FirstRow(group); first < end; first += RowBlock.Most)
            {
                yield return new RowBlock(group, first, Math.Min(RowBlock.Most, end - first));
            }
        }
    }

    public Panel Like(Arena arena, int columns) => new(arena, Groups, TotalRows, columns, Distinct);

    public Panel Load(ReadOnlySpan<float> values)
    {
        Span<float> target = Scalars;
        if (Columns == Stride)
        {
            values.CopyTo(target);
            return this;
        }

        target.Clear();
        for (int row = 0; row < TotalRows; row++)
        {
            values.Slice(row * Columns, Columns).CopyTo(target[(row * Stride)..]);
        }

        return this;
    }

    public void CopyTo(Span<float> values)
    {
        Span<float> source = Scalars;
        if (Columns == Stride)
        {
            source.CopyTo(values);
            return;
        }

        for (int row = 0; row < TotalRows; row++)
        {
            source.Slice(row * Stride, Columns).CopyTo(values[(row * Columns)..]);
        }
    }

    public Block ToBlock(Block reused = default)
    {
        Block block = reused.Reuse(Groups, Rows, Columns);
        CopyTo(block.Values);
        return block;
    }
}
