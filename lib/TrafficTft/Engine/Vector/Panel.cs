using System.Runtime.InteropServices;
using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace TrafficTft;

/// <summary>
/// A value in vector code: [groups, rows, columns], with each row padded with zeros to whole vectors. Every kernel keeps the
/// padding zero, so none needs a loop for the remainder.
/// </summary>
internal sealed class Panel
{
    private readonly ArraySegment<float> _memory;

    /// <summary>Undefined contents. With <paramref name="distinct"/>, each group has as many rows as its variable has values.</summary>
    public Panel(Arena arena, int groups, int totalRows, int columns, DistinctValues? distinct = null)
    {
        (Groups, TotalRows, Columns, Width, Distinct) = (groups, totalRows, columns, Lanes.VectorsFor(columns), distinct);
        _memory = arena.Take(totalRows * Stride);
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

    /// <summary>Rows in each group, where all groups have as many.</summary>
    public int Rows => TotalRows / Groups;

    /// <summary>Floats in a row.</summary>
    public int Stride => Width * Lanes.Count;

    public Span<float> Scalars => _memory;

    public Span<Floats> Vectors => MemoryMarshal.Cast<float, Floats>(Scalars);

    public int FirstRow(int group) => Distinct?.Starts[group] ?? group * Rows;

    public Span<Floats> Group(int group) => Vectors[(FirstRow(group) * Width)..(FirstRow(group + 1) * Width)];

    /// <summary>The rows that meet one group of an operand: all of them, if the operand has a single group.</summary>
    public Span<Floats> Part(int group, int operandGroups) => operandGroups == 1 ? Vectors : Group(group);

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
