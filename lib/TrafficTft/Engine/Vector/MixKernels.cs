using System.Runtime.Intrinsics;
using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace TrafficTft;

/// <summary>The two ends of a stack of per-variable branches: splitting inputs into distinct values, and the weighted sum of the results.</summary>
internal static class MixKernels
{
    public static Panel PerVariable(this Tape tape, Panel reals)
    {
        var distinct = new DistinctValues(tape.Arena, reals);
        var y = new Panel(tape.Arena, reals.Columns, distinct.Values.Length, 1, distinct);
        ReadOnlySpan<float> values = distinct.Values;
        Span<Floats> rows = y.Vectors;
        for (int row = 0; row < values.Length; row++)
        {
            rows[row] = Vector512.CreateScalar(values[row]);
        }

        return y;
    }

    public static Panel Mix(this Tape tape, Panel weights, IReadOnlyList<Panel> categoricals, Panel? reals)
    {
        // A categorical's vectors are already one for each row, so its slots are the rows' own numbers.
        Panel[] sources = reals is null ? [.. categoricals] : [.. categoricals, reals];
        int[] ownRows = categoricals.Count == 0 ? [] : [.. Enumerable.Range(0, weights.TotalRows)];
        ReadOnlySpan<int> SlotsOf(Panel source) => source.Distinct is null ? ownRows : source.Distinct.Slots;

        Panel y = tape.Zeros(weights.Groups, weights.TotalRows, sources[0].Columns);
        for (int source = 0; source < sources.Length; source++)
        {
            AddWeighted(weights, source, sources[source], SlotsOf(sources[source]), y);
        }

        return tape.Record(y, [weights, .. sources], dy =>
        {
            for (int source = 0; source < sources.Length; source++)
            {
                tape.AddWeightedAdjoint(weights, source, sources[source], SlotsOf(sources[source]), dy);
            }
        });
    }

    private static void AddWeighted(Panel weights, int firstColumn, Panel source, ReadOnlySpan<int> slots, Panel y)
    {
        (int variables, int width) = (slots.Length / y.TotalRows, y.Width);
        Span<Floats> vectors = source.Vectors,
            output = y.Vectors;
        Span<float> allShares = weights.Scalars;
        for (int row = 0; row < y.TotalRows; row++)
        {
            ReadOnlySpan<float> shares = allShares.Slice((row * weights.Stride) + firstColumn, variables);
            ReadOnlySpan<int> rows = slots.Slice(row * variables, variables);
            for (int column = 0; column < width; column++)
            {
                Floats sum = output[(row * width) + column];
                for (int variable = 0; variable < shares.Length; variable++)
                {
                    sum = Lanes.MultiplyAdd(Vector512.Create(shares[variable]), vectors[(rows[variable] * width) + column], sum);
                }

                output[(row * width) + column] = sum;
            }
        }
    }

    private static void AddWeightedAdjoint(
        this Tape tape,
        Panel weights,
        int firstColumn,
        Panel source,
        ReadOnlySpan<int> slots,
        Panel dy
    )
    {
        (int variables, int width, int stride) = (slots.Length / dy.TotalRows, dy.Width, weights.Stride);
        Span<Floats> vectors = source.Vectors,
            dVectors = tape.GradientOf(source).Vectors,
            allGradients = dy.Vectors;
        Span<float> shares = weights.Scalars,
            dShares = tape.GradientOf(weights).Scalars;
        for (int row = 0; row < dy.TotalRows; row++)
        {
            Span<Floats> gradient = allGradients.Slice(row * width, width);
            for (int variable = 0, place = (row * stride) + firstColumn; variable < variables; variable++, place++)
            {
                int start = slots[(row * variables) + variable] * width;
                (Floats share, Floats dot) = (Vector512.Create(shares[place]), Floats.Zero);
                for (int column = 0; column < gradient.Length; column++)
                {
                    dot = Lanes.MultiplyAdd(gradient[column], vectors[start + column], dot);
                    dVectors[start + column] = Lanes.MultiplyAdd(share, gradient[column], dVectors[start + column]);
                }

                dShares[place] += Lanes.Sum(dot);
            }
        }
    }
}
