using System.Runtime.CompilerServices;
using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>Operations that only move values, each with its adjoint.</summary>
internal static class LayoutKernels
{
    public static Panel Concat(this Tape tape, Panel first, Panel second)
    {
        var y = new Panel(tape.Arena, first.Groups + second.Groups, first.TotalRows + second.TotalRows, first.Columns);
        int split = first.Vectors.Length;
        first.Vectors.CopyTo(y.Vectors);
        second.Vectors.CopyTo(y.Vectors[split..]);
        return tape.Record(y, [first, second], dy =>
        {
            tape.PassCopy(dy.Vectors[..split], first);
            tape.PassCopy(dy.Vectors[split..], second);
        });
    }

    public static Panel Slice(this Tape tape, Panel x, int start, int count)
    {
        var y = new Panel(tape.Arena, count, count * x.Rows, x.Columns);
        Range part = (start * x.Rows * x.Width)..((start + count) * x.Rows * x.Width);
        x.Vectors[part].CopyTo(y.Vectors);
        return tape.Record(y, [x], dy => LinearKernels.AddFolded(dy.Vectors, tape.GradientOf(x).Vectors[part]));
    }

    public static Panel Gather(this Tape tape, Panel x, IReadOnlyList<int> groups)
    {
        var y = new Panel(tape.Arena, groups.Count, groups.Count * x.Rows, x.Columns);
        for (int place = 0; place < groups.Count; place++)
        {
            x.Group(groups[place]).CopyTo(y.Group(place));
        }

        return tape.Record(y, [x], dy =>
        {
            for (int place = 0; place < groups.Count; place++)
            {
                LinearKernels.AddFolded(dy.Group(place), tape.GradientOf(x).Group(groups[place]));
            }
        });
    }

    public static Panel Lookup(this Tape tape, Panel table, Panel codes, int column)
    {
        Panel y = codes.Like(tape.Arena, table.Columns);
        CopyRows(table.Vectors, codes, column, y);
        return tape.Record(y, [table], dy => AddToRows(tape.GradientOf(table).Vectors, codes, column, dy));
    }

    public static Panel SwapGroupsAndRows(this Tape tape, Panel x) =>
        tape.Record(tape.Swapped(x), [x], dy => Tape.PassOn(tape.Swapped(dy), x));

    public static Panel Transpose(this Tape tape, Panel x) =>
        tape.Record(tape.Transposed(x), [x], dy => Tape.PassOn(tape.Transposed(dy), x));

    [MethodImpl(Lanes.Hot)]
    private static void CopyRows(ReadOnlySpan<Floats> table, Panel codes, int codeColumn, Panel y)
    {
        ReadOnlySpan<float> classes = codes.Scalars;
        Span<Floats> output = y.Vectors;
        for (int row = 0, index = 0; row < y.TotalRows; row++)
        {
            foreach (Floats values in table.Slice((int)classes[(row * codes.Stride) + codeColumn] * y.Width, y.Width))
            {
                output[index++] = values;
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void AddToRows(Span<Floats> table, Panel codes, int codeColumn, Panel dy)
    {
        ReadOnlySpan<float> classes = codes.Scalars;
        ReadOnlySpan<Floats> gradient = dy.Vectors;
        for (int row = 0, index = 0; row < dy.TotalRows; row++)
        {
            foreach (ref Floats sum in table.Slice((int)classes[(row * codes.Stride) + codeColumn] * dy.Width, dy.Width))
            {
                sum += gradient[index++];
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static Panel Swapped(this Tape tape, Panel x)
    {
        (int groups, int rows, int width) = (x.Groups, x.Rows, x.Width);
        var y = new Panel(tape.Arena, rows, x.TotalRows, x.Columns);
        Span<Floats> input = x.Vectors,
            output = y.Vectors;
        for (int group = 0, index = 0; group < groups; group++)
        {
            for (int row = 0; row < rows; row++)
            {
                for (int column = 0; column < width; column++)
                {
                    output[(((row * groups) + group) * width) + column] = input[index++];
                }
            }
        }

        return y;
    }
}
