namespace TrafficTft;

/// <summary>Numbers of the shape [groups, rows, columns], row-major, at the start of <paramref name="Buffer"/>.</summary>
internal readonly record struct Block(float[] Buffer, int Groups, int Rows, int Columns)
{
    public int Length => Groups * Rows * Columns;

    public Span<float> Values => Buffer.AsSpan(0, Length);

    public ref float this[int group, int row, int column] => ref Buffer[(((group * Rows) + row) * Columns) + column];

    public static Block Zeros(int groups, int rows, int columns) =>
        new(new float[groups * rows * columns], groups, rows, columns);

    public static Block Of(int groups, int rows, int columns, Func<int, int, int, double> valueAt)
    {
        Block block = Zeros(groups, rows, columns);
        for (int index = 0; index < block.Length; index++)
        {
            block.Buffer[index] = (float)valueAt(index / (rows * columns), index / columns % rows, index % columns);
        }

        return block;
    }

    /// <summary>A block of another shape with undefined values, in the same buffer if it fits.</summary>
    public Block Reuse(int groups, int rows, int columns) =>
        Buffer is not null && Buffer.Length >= groups * rows * columns
            ? new(Buffer, groups, rows, columns)
            : Zeros(groups, rows, columns);
}
