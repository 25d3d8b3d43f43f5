using System.Runtime.CompilerServices;
using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>Linear maps and sums, each with its adjoint.</summary>
internal static class LinearKernels
{
    public static Panel Linear(this Tape tape, Panel x, Panel weight, Panel? bias)
    {
        Panel y = x.Like(tape.Arena, weight.Columns);
        var map = new LinearMap(tape, x, weight, bias);
        foreach (RowBlock block in x.Blocks(weight.Groups))
        {
            map.Apply(block, y[block]);
        }

        return tape.Record(y, [x, weight, bias], dy =>
        {
            Panel? zeros = map.OpenGradient();
            foreach (RowBlock block in x.Blocks(weight.Groups))
            {
                map.Adjoint(block, dy[block], zeros);
            }
        });
    }

    public static Panel Add(this Tape tape, Panel x, Panel y)
    {
        Panel sum = x.Like(tape.Arena, x.Columns);
        int length = y.Vectors.Length;
        for (int start = 0; start < x.Vectors.Length; start += length)
        {
            Sum(x.Vectors.Slice(start, length), y.Vectors, sum.Vectors.Slice(start, length));
        }

        return tape.Record(sum, [x, y], dSum =>
        {
            tape.PassCopy(dSum.Vectors, y);
            Tape.PassOn(dSum, x);
        });
    }

    public static Panel SumOfGroups(this Tape tape, Panel x)
    {
        Panel sum = tape.Zeros(1, x.Rows, x.Columns);
        AddFolded(x.Vectors, sum.Vectors);
        return tape.Record(sum, [x], dSum =>
        {
            Panel dx = x.Like(tape.Arena, x.Columns);
            for (int group = 0; group < x.Groups; group++)
            {
                dSum.Vectors.CopyTo(dx.Group(group));
            }

            Tape.PassOn(dx, x);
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

    [MethodImpl(Lanes.Hot)]
    private static void Sum(ReadOnlySpan<Floats> left, ReadOnlySpan<Floats> right, Span<Floats> result)
    {
        left = left[..result.Length];
        right = right[..result.Length];
        for (int index = 0; index < result.Length; index++)
        {
            result[index] = left[index] + right[index];
        }
    }
}
