using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace TrafficTft;

/// <summary>Linear maps and sums, each with its adjoint.</summary>
internal static class LinearKernels
{
    public static Panel Linear(this Tape tape, Panel x, Panel weight, Panel? bias)
    {
        Panel y = x.Like(tape.Arena, weight.Columns);
        ReadOnlySpan<Floats> zero = bias is null ? tape.ZeroRow(y.Columns) : default;
        for (int group = 0, groups = weight.Groups; group < groups; group++)
        {
            MatrixProduct.Multiply(
                LeftMatrix.Of(x.Part(group, groups), x.Width),
                weight.Group(group),
                y.Width,
                bias is null ? zero : bias.Group(group),
                y.Part(group, groups)
            );
        }

        return tape.Record(y, [x, weight, bias], dy => tape.LinearAdjoint(x, weight, bias, dy));
    }

    public static Panel Add(this Tape tape, Panel x, Panel y)
    {
        Panel sum = x.Like(tape.Arena, x.Columns);
        Span<Floats> left = x.Vectors,
            right = y.Vectors,
            result = sum.Vectors;
        for (int start = 0; start < left.Length; start += right.Length)
        {
            Sum(left.Slice(start, right.Length), right, result.Slice(start, right.Length));
        }

        return tape.Record(sum, [x, y], dSum =>
        {
            if (y.IsTracked)
            {
                AddFolded(dSum.Vectors, tape.GradientOf(y).Vectors);
            }

            Tape.PassOn(dSum, x);
        });
    }

    public static Panel SumOfGroups(this Tape tape, Panel x)
    {
        Panel sum = tape.Zeros(1, x.Rows, x.Columns);
        AddFolded(x.Vectors, sum.Vectors);
        return tape.Record(sum, [x], dSum =>
        {
            for (int group = 0; group < x.Groups; group++)
            {
                AddFolded(dSum.Vectors, tape.GradientOf(x).Group(group));
            }
        });
    }

    /// <summary>Adds each stretch of <paramref name="source"/> that is as long as <paramref name="total"/> to it.</summary>
    public static void AddFolded(ReadOnlySpan<Floats> source, Span<Floats> total)
    {
        for (int start = 0; start < source.Length; start += total.Length)
        {
            Sum(source.Slice(start, total.Length), total, total);
        }
    }

    /// <summary>dW += x' dy, db += the sum of dy's rows, dx += dy W'.</summary>
    private static void LinearAdjoint(this Tape tape, Panel x, Panel weight, Panel? bias, Panel dy)
    {
        Panel? transposed = x.IsTracked ? tape.Transposed(weight) : null;
        ReadOnlySpan<Floats> zero = x.IsTracked && x.Gradient is null ? tape.ZeroRow(x.Columns) : default;
        Panel? dx = x.IsTracked ? x.Gradient ??= x.Like(tape.Arena, x.Columns) : null;
        for (int group = 0, groups = weight.Groups; group < groups; group++)
        {
            Span<Floats> rows = dy.Part(group, groups);
            if (weight.IsTracked)
            {
                Span<Floats> dWeight = tape.GradientOf(weight).Group(group);
                MatrixProduct.Multiply(
                    LeftMatrix.Of(x.Part(group, groups), x.Width).Transposed,
                    rows,
                    dy.Width,
                    dWeight,
                    dWeight
                );
            }

            if (bias is { IsTracked: true })
            {
                AddRows(rows, tape.GradientOf(bias).Group(group));
            }

            if (dx is not null)
            {
                Span<Floats> target = dx.Part(group, groups);
                MatrixProduct.Multiply(
                    LeftMatrix.Of(rows, dy.Width),
                    transposed!.Group(group),
                    x.Width,
                    zero.IsEmpty ? target : zero,
                    target
                );
            }
        }
    }

    private static void AddRows(ReadOnlySpan<Floats> rows, Span<Floats> total)
    {
        for (int column = 0; column < total.Length; column++)
        {
            Floats sum = total[column];
            for (int index = column; index < rows.Length; index += total.Length)
            {
                sum += rows[index];
            }

            total[column] = sum;
        }
    }

    private static void Sum(ReadOnlySpan<Floats> left, ReadOnlySpan<Floats> right, Span<Floats> result)
    {
        for (int index = 0; index < result.Length; index++)
        {
            result[index] = left[index] + right[index];
        }
    }
}
