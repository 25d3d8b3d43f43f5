using System.Numerics;
using System.Runtime.CompilerServices;
using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>The two ends of a stack of per-variable branches: splitting inputs into distinct values, and the weighted sum of the results.</summary>
internal static unsafe class MixKernels
{
    public static Panel PerVariable(this Tape tape, Panel reals)
    {
        var distinct = new DistinctValues(tape.Arena, reals);
        var y = new Panel(tape.Arena, reals.Columns, distinct.Values.Length, 1, distinct);
        ReadOnlySpan<float> values = distinct.Values;
        Span<Floats> rows = y.Vectors;
        for (int row = 0; row < values.Length; row++)
        {
            rows[row] = Vector.CreateScalar(values[row]);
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

    [MethodImpl(Lanes.Hot)]
    private static void AddWeighted(Panel weights, int firstColumn, Panel source, ReadOnlySpan<int> slots, Panel y)
    {
        int variables = slots.Length / y.TotalRows;
        nint width = y.Width;
        Floats* vectors = source.Matrix[0];
        Matrix allShares = weights.Matrix;
        Matrix output = y.Matrix;
        for (int row = 0; row < output.Rows; row++)
        {
            float* shares = (float*)allShares[row] + firstColumn;
            ReadOnlySpan<int> places = slots.Slice(row * variables, variables);
            Floats* sums = output[row];
            nint column = 0;

            // Four sums at once, as each addition waits for the one before.
            for (; column + 4 <= width; column += 4)
            {
                Floats first = sums[column];
                Floats second = sums[column + 1];
                Floats third = sums[column + 2];
                Floats fourth = sums[column + 3];
                for (int variable = 0; variable < places.Length; variable++)
                {
                    var share = new Floats(shares[variable]);
                    Floats* vector = vectors + (places[variable] * width) + column;
                    first = Lanes.MultiplyAdd(share, vector[0], first);
                    second = Lanes.MultiplyAdd(share, vector[1], second);
                    third = Lanes.MultiplyAdd(share, vector[2], third);
                    fourth = Lanes.MultiplyAdd(share, vector[3], fourth);
                }

                sums[column] = first;
                sums[column + 1] = second;
                sums[column + 2] = third;
                sums[column + 3] = fourth;
            }

            for (; column < width; column++)
            {
                Floats sum = sums[column];
                for (int variable = 0; variable < places.Length; variable++)
                {
                    sum = Lanes.MultiplyAdd(new Floats(shares[variable]), vectors[(places[variable] * width) + column], sum);
                }

                sums[column] = sum;
            }
        }
    }

    [MethodImpl(Lanes.Hot)]
    private static void AddWeightedAdjoint(
        this Tape tape,
        Panel weights,
        int firstColumn,
        Panel source,
        ReadOnlySpan<int> slots,
        Panel dy
    )
    {
        int variables = slots.Length / dy.TotalRows;
        nint width = dy.Width;
        Floats* vectors = source.Matrix[0];
        Floats* dVectors = tape.GradientOf(source).Matrix[0];
        Matrix allShares = weights.Matrix;
        Matrix dAllShares = tape.GradientOf(weights).Matrix;
        Matrix gradients = dy.Matrix;
        for (int row = 0; row < gradients.Rows; row++)
        {
            float* shares = (float*)allShares[row] + firstColumn;
            float* dShares = (float*)dAllShares[row] + firstColumn;
            ReadOnlySpan<int> places = slots.Slice(row * variables, variables);
            Floats* gradient = gradients[row];
            nint column = 0;
            for (; column + 4 <= width; column += 4)
            {
                Floats first = gradient[column];
                Floats second = gradient[column + 1];
                Floats third = gradient[column + 2];
                Floats fourth = gradient[column + 3];
                for (int variable = 0; variable < places.Length; variable++)
                {
                    var share = new Floats(shares[variable]);
                    Floats* vector = vectors + (places[variable] * width) + column;
                    Floats* dVector = dVectors + (places[variable] * width) + column;
                    Floats front = Lanes.MultiplyAdd(first, vector[0], second * vector[1]);
                    Floats back = Lanes.MultiplyAdd(third, vector[2], fourth * vector[3]);
                    dShares[variable] += Lanes.Sum(front + back);
                    dVector[0] = Lanes.MultiplyAdd(share, first, dVector[0]);
                    dVector[1] = Lanes.MultiplyAdd(share, second, dVector[1]);
                    dVector[2] = Lanes.MultiplyAdd(share, third, dVector[2]);
                    dVector[3] = Lanes.MultiplyAdd(share, fourth, dVector[3]);
                }
            }

            for (; column < width; column++)
            {
                for (int variable = 0; variable < places.Length; variable++)
                {
                    nint index = (places[variable] * width) + column;
                    dShares[variable] += Lanes.Sum(gradient[column] * vectors[index]);
                    dVectors[index] = Lanes.MultiplyAdd(new Floats(shares[variable]), gradient[column], dVectors[index]);
                }
            }
        }
    }
}
