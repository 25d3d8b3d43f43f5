using Floats = System.Runtime.Intrinsics.Vector512<float>;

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
            LinearKernels.AddFolded(dy.Vectors[..split], tape.GradientOf(first).Vectors);
            LinearKernels.AddFolded(dy.Vectors[split..], tape.GradientOf(second).Vectors);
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
        int width = y.Width;
        Span<Floats> RowOf(Panel source, int row) =>
            source.Vectors.Slice((int)codes.Scalars[(row * codes.Stride) + column] * width, width);
        for (int row = 0; row < y.TotalRows; row++)
        {
            RowOf(table, row).CopyTo(y.Vectors[(row * width)..]);
        }

        return tape.Record(y, [table], dy =>
        {
            for (int row = 0; row < y.TotalRows; row++)
            {
                LinearKernels.AddFolded(dy.Vectors.Slice(row * width, width), RowOf(tape.GradientOf(table), row));
            }
        });
    }

    public static Panel SwapGroupsAndRows(this Tape tape, Panel x) =>
        tape.Record(tape.Swapped(x), [x], dy => Tape.PassOn(tape.Swapped(dy), x));

    public static Panel Transpose(this Tape tape, Panel x) =>
        tape.Record(tape.Transposed(x), [x], dy => Tape.PassOn(tape.Transposed(dy), x));

    /// <summary>The transpose of each group, off the tape.</summary>
    public static Panel Transposed(this Tape tape, Panel x)
    {
        Panel y = tape.Zeros(x.Groups, x.Groups * x.Columns, x.Rows);
        Span<float> input = x.Scalars,
            output = y.Scalars;
        (int rows, int columns, int inputStride, int outputStride) = (x.Rows, x.Columns, x.Stride, y.Stride);
        for (int group = 0; group < x.Groups; group++)
        {
            for (int row = 0; row < rows; row++)
            {
                int to = (group * columns * outputStride) + row;
                foreach (float value in input.Slice(((group * rows) + row) * inputStride, columns))
                {
                    output[to] = value;
                    to += outputStride;
                }
            }
        }

        return y;
    }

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
