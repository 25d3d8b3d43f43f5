using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Floats = System.Runtime.Intrinsics.Vector512<float>;

namespace TrafficTft;

/// <summary>Operations over the columns of each row, each with its adjoint.</summary>
internal static class RowKernels
{
    private const float NormEpsilon = 1e-5f;

    // Each stage runs over all rows before the next starts. A row's sums depend on each other, but the rows' do not, so the processor overlaps them.
    public static Panel Norm(this Tape tape, Panel x, Panel gain, Panel bias)
    {
        (Panel centred, Panel y) = (x.Like(tape.Arena, x.Columns), x.Like(tape.Arena, x.Columns));
        ArraySegment<float> inverseDeviations = tape.Arena.Take(x.TotalRows);
        Span<float> inverse = inverseDeviations;
        Centre(x, centred);
        RowDots(centred, centred, inverse);
        for (int row = 0; row < inverse.Length; row++)
        {
            inverse[row] = 1 / MathF.Sqrt((inverse[row] / x.Columns) + NormEpsilon);
        }

        for (int group = 0, row = 0; group < gain.Groups; group++)
        {
            Span<Floats> input = centred.Part(group, gain.Groups),
                output = y.Part(group, gain.Groups),
                gains = gain.Group(group),
                biases = bias.Group(group);
            for (int index = 0; index < input.Length; row++)
            {
                for (int column = 0; column < gains.Length; column++, index++)
                {
                    output[index] = Lanes.MultiplyAdd(input[index] * inverse[row], gains[column], biases[column]);
                }
            }
        }

        return tape.Record(y, [x, gain, bias], dy =>
        {
            tape.NormAdjoint(centred, inverseDeviations, gain, bias, dy);
            Tape.PassOn(dy, x);
        });
    }

    public static Panel Softmax(this Tape tape, Panel x)
    {
        Panel y = x.Like(tape.Arena, x.Columns);
        (int width, Floats last) = (x.Width, Lanes.LastMask(x.Columns));
        Span<Floats> input = x.Vectors,
            output = y.Vectors;
        for (int start = 0; start < input.Length; start += width)
        {
            Floats largest = Vector512.ConditionalSelect(
                last,
                input[start + width - 1],
                Vector512.Create(float.NegativeInfinity)
            );
            for (int index = start; index < start + width - 1; index++)
            {
                largest = Vector512.MaxNative(largest, input[index]);
            }

            largest = Vector512.Create(Largest(largest));
            for (int index = start; index < start + width; index++)
            {
                output[index] = Lanes.Exp(input[index] - largest);
            }

            output[start + width - 1] &= last;
        }

        for (int start = 0; start < output.Length; start += width)
        {
            Span<Floats> row = output.Slice(start, width);
            float inverse = 1 / Sum(row);
            foreach (ref Floats values in row)
            {
                values *= inverse;
            }
        }

        // dx = y (dy - y . dy)
        return tape.Record(y, [x], dy =>
        {
            Span<float> dots = tape.Arena.Take(y.TotalRows);
            RowDots(y, dy, dots);
            Span<Floats> shares = y.Vectors,
                gradient = dy.Vectors;
            for (int row = 0, index = 0; row < dots.Length; row++)
            {
                for (int column = 0; column < width; column++, index++)
                {
                    gradient[index] = shares[index] * (gradient[index] - Vector512.Create(dots[row]));
                }
            }

            Tape.PassOn(dy, x);
        });
    }

    /// <summary>With c the centred input, s its inverse deviation and g = s gain dy, this turns dy into dx = g - mean(g) - c s^2 mean(g c).</summary>
    private static void NormAdjoint(this Tape tape, Panel centred, ReadOnlySpan<float> inverse, Panel gain, Panel bias, Panel dy)
    {
        for (int group = 0, row = 0; group < gain.Groups; group++)
        {
            Span<Floats> input = centred.Part(group, gain.Groups),
                gradient = dy.Part(group, gain.Groups),
                gains = gain.Group(group);
            Span<Floats> dGain = tape.GradientOf(gain).Group(group),
                dBias = tape.GradientOf(bias).Group(group);
            for (int index = 0; index < input.Length; row++)
            {
                for (int column = 0; column < gains.Length; column++, index++)
                {
                    Floats scaled = gradient[index] * inverse[row];
                    dBias[column] += gradient[index];
                    dGain[column] = Lanes.MultiplyAdd(scaled, input[index], dGain[column]);
                    gradient[index] = scaled * gains[column];
                }
            }
        }

        Span<float> dots = tape.Arena.Take(dy.TotalRows);
        RowDots(dy, centred, dots);
        Centre(dy, dy);
        Span<Floats> values = centred.Vectors,
            result = dy.Vectors;
        float share = 1f / dy.Columns;
        for (int row = 0, index = 0, width = dy.Width; row < dots.Length; row++)
        {
            Floats factor = Vector512.Create(-dots[row] * share * inverse[row] * inverse[row]);
            for (int column = 0; column < width; column++, index++)
            {
                result[index] = Lanes.MultiplyAdd(values[index], factor, result[index]);
            }
        }
    }

    private static void Centre(Panel x, Panel centred)
    {
        (int width, float share, Floats last) = (x.Width, 1f / x.Columns, Lanes.LastMask(x.Columns));
        Span<Floats> input = x.Vectors,
            output = centred.Vectors;
        for (int start = 0; start < input.Length; start += width)
        {
            Floats mean = Vector512.Create(Sum(input.Slice(start, width)) * share);
            for (int index = start; index < start + width - 1; index++)
            {
                output[index] = input[index] - mean;
            }

            output[start + width - 1] = (input[start + width - 1] - mean) & last;
        }
    }

    private static void RowDots(Panel first, Panel second, Span<float> dots)
    {
        Span<Floats> left = first.Vectors,
            right = second.Vectors;
        for (int row = 0, index = 0, width = first.Width; row < dots.Length; row++)
        {
            Floats sum = Floats.Zero;
            for (int column = 0; column < width; column++, index++)
            {
                sum = Lanes.MultiplyAdd(left[index], right[index], sum);
            }

            dots[row] = Lanes.Sum(sum);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Sum(ReadOnlySpan<Floats> row)
    {
        Floats sum = Floats.Zero;
        foreach (Floats values in row)
        {
            sum += values;
        }

        return Lanes.Sum(sum);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static float Largest(Floats values)
    {
        Vector256<float> eight = Vector256.MaxNative(values.GetLower(), values.GetUpper());
        Vector128<float> four = Vector128.MaxNative(eight.GetLower(), eight.GetUpper());
        Vector128<float> two = Vector128.MaxNative(four, Vector128.Shuffle(four, Vector128.Create(2, 3, 0, 1)));
        return float.MaxNative(two[0], two[1]);
    }
}
