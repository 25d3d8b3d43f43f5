using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace TrafficTft;

/// <summary>
/// The distinct values of each variable in a batch. A flag has two, and overlapping windows share nearly all of theirs, so a
/// variable's branch is computed once for each value and then looked up.
/// </summary>
internal sealed class DistinctValues
{
    private readonly ArraySegment<float> _values;
    private readonly ArraySegment<float> _slots;

    public DistinctValues(Arena arena, Panel reals)
    {
        _values = arena.Take(reals.TotalRows * reals.Columns);
        _slots = arena.Take(reals.TotalRows * reals.Columns);
        Starts = new int[reals.Columns + 1];

        // The table is a quarter full at most, so few values meet another's bucket.
        Span<int> table = MemoryMarshal.Cast<float, int>(arena.Take(8 << BitOperations.Log2((uint)reals.TotalRows)).AsSpan());
        table.Fill(-1);
        for (int variable = 0; variable < reals.Columns; variable++)
        {
            Starts[variable + 1] = Collect(reals, variable, table);
        }
    }

    /// <summary>Where each variable's values start, and last their total.</summary>
    public int[] Starts { get; }

    public ReadOnlySpan<float> Values => _values.AsSpan(0, Starts[^1]);

    /// <summary>[row, variable]: the place in <see cref="Values"/> of each original value.</summary>
    public ReadOnlySpan<int> Slots => MemoryMarshal.Cast<float, int>(_slots.AsSpan());

    /// <summary>
    /// Open addressing on the value's bits. A place below the variable's first is left over from another, and so counts as free.
    /// Returns how many values there are so far.
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    private unsafe int Collect(Panel reals, int variable, Span<int> table)
    {
        Matrix rows = reals.Matrix;
        Span<int> values = MemoryMarshal.Cast<float, int>(_values.AsSpan());
        Span<int> slots = MemoryMarshal.Cast<float, int>(_slots.AsSpan());
        int shift = 32 - BitOperations.Log2((uint)table.Length);
        int first = Starts[variable];
        int count = first;
        for (int row = 0, slot = variable; row < rows.Rows; row++, slot += rows.Columns)
        {
            int value = ((int*)rows[row])[variable];
            int bucket = (int)(((uint)value * 0x9E3779B1) >> shift);
            int place = table[bucket];
            while (place >= first && values[place] != value)
            {
                bucket = (bucket + 1) & (table.Length - 1);
                place = table[bucket];
            }

            if (place < first)
            {
                place = count++;
                values[place] = value;
                table[bucket] = place;
            }

            slots[slot] = place;
        }

        return count;
    }
}
