using System.Numerics;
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
        (int rows, int variables, int stride) = (reals.TotalRows, reals.Columns, reals.Stride);
        (_values, _slots, Starts) = (arena.Take(rows * variables), arena.Take(rows * variables), new int[variables + 1]);
        ReadOnlySpan<int> source = MemoryMarshal.Cast<float, int>(reals.Scalars);
        Span<int> values = MemoryMarshal.Cast<float, int>(_values.AsSpan());
        Span<int> slots = MemoryMarshal.Cast<float, int>(_slots.AsSpan());

        // Open addressing on the value's bits. A slot below the variable's first is left over from another, and so counts as free.
        int bits = BitOperations.Log2((uint)rows) + 3;
        Span<int> table = MemoryMarshal.Cast<float, int>(arena.Take(1 << bits).AsSpan());
        table.Fill(-1);
        for (int variable = 0, count = 0; variable < variables; variable++)
        {
            int first = count;
            for (int row = 0; row < rows; row++)
            {
                int value = source[(row * stride) + variable];
                int bucket = (int)(((uint)value * 0x9E3779B1) >> (32 - bits));
                while (table[bucket] >= first && values[table[bucket]] != value)
                {
                    bucket = (bucket + 1) & (table.Length - 1);
                }

                if (table[bucket] < first)
                {
                    values[count] = value;
                    table[bucket] = count++;
                }

                slots[(row * variables) + variable] = table[bucket];
            }

            Starts[variable + 1] = count;
        }
    }

    /// <summary>Where each variable's values start, and last their total.</summary>
    public int[] Starts { get; }

    public ReadOnlySpan<float> Values => _values.AsSpan(0, Starts[^1]);

    /// <summary>[row, variable]: the place in <see cref="Values"/> of each original value.</summary>
    public ReadOnlySpan<int> Slots => MemoryMarshal.Cast<float, int>(_slots.AsSpan());
}
