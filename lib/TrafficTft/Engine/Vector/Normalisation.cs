using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>
/// Layer normalisation and its adjoint, one block of rows at a time. Each stage runs over the whole block before the next starts:
/// a row's sums wait for each other, but those of different rows do not, so the processor overlaps them.
/// </summary>
internal readonly unsafe struct Normalisation(Tape tape, Panel gain, Panel bias, int totalRows)
{
    public const float Epsilon = 1e-5f;

    /// <summary>One over each row's deviation. The margin lets a block's last vector reach past it.</summary>
    private readonly ArraySegment<float> _inverses = tape.Arena.Take(totalRows + Lanes.Count);

    /// <summary>Leaves x with a mean of 0 and a deviation of 1 in <paramref name="normal"/>, which may be x itself.</summary>
    [MethodImpl(Lanes.Hot)]
    public void Apply(RowBlock block, Matrix x, Matrix normal, Matrix y)
    {
        nint width = x.Width;
        Span<float> inverses = _inverses.AsSpan(block.First, Lanes.VectorsFor(block.Count) * Lanes.Count);
        Centre(x, normal);
        for (int row = 0; row < x.Rows; row++)
        {
            inverses[row] = MatrixProduct.Dot(normal[row], normal[row], width);
        }

        inverses[x.Rows..].Clear();
        foreach (ref Floats squares in MemoryMarshal.Cast<float, Floats>(inverses))
        {
            squares = Floats.One / Vector.SquareRoot((squares / x.Columns) + new Floats(Epsilon));
        }

        Floats* gains = gain.MatrixOf(block.Group)[0];
        Floats* biases = bias.MatrixOf(block.Group)[0];
        for (int row = 0; row < x.Rows; row++)
        {
            var inverse = new Floats(inverses[row]);
            Floats* values = normal[row];
            Floats* output = y[row];
            for (nint column = 0; column < width; column++)
            {
                Floats value = values[column] * inverse;
                values[column] = value;
                output[column] = Lanes.MultiplyAdd(value, gains[column], biases[column]);
            }
        }
    }

    /// <summary>With n the normal input, s its inverse deviation and g = gain dy, this turns dy into dx = s (g - mean(g) - n mean(g n)).</summary>
    [MethodImpl(Lanes.Hot)]
    public void Adjoint(RowBlock block, Matrix normal, Matrix dy)
    {
        nint width = dy.Width;
        float share = 1f / dy.Columns;
        AddWeightGradients(block.Group, normal, dy);

        Span<float> means = stackalloc float[RowBlock.Most];
        Span<float> slopes = stackalloc float[RowBlock.Most];
        for (int row = 0; row < dy.Rows; row++)
        {
            means[row] = share * Sum(dy[row], width);
            slopes[row] = -share * MatrixProduct.Dot(dy[row], normal[row], width);
        }

        ReadOnlySpan<float> inverses = _inverses.AsSpan(block.First, block.Count);
        Floats last = Lanes.LastMask(dy.Columns);
        for (int row = 0; row < dy.Rows; row++)
        {
            var mean = new Floats(means[row]);
            var slope = new Floats(slopes[row]);
            var inverse = new Floats(inverses[row]);
            Floats* values = normal[row];
            Floats* gradient = dy[row];
            for (nint column = 0; column < width; column++)
            {
                gradient[column] = Lanes.MultiplyAdd(values[column], slope, gradient[column] - mean) * inverse;
            }

            gradient[width - 1] &= last;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static float Sum(Floats* row, nint width)
    {
        Floats sum = row[0];
        for (nint column = 1; column < width; column++)
        {
            sum += row[column];
        }

        return Lanes.Sum(sum);
    }

    [MethodImpl(Lanes.Hot)]
    public static void Centre(Matrix x, Matrix centred)
    {
        nint last = x.Width - 1;
        float share = 1f / x.Columns;
        Floats mask = Lanes.LastMask(x.Columns);
        for (int row = 0; row < x.Rows; row++)
        {
            Floats* input = x[row];
            Floats* output = centred[row];
            var mean = new Floats(Sum(input, x.Width) * share);
            for (nint column = 0; column < last; column++)
            {
                output[column] = input[column] - mean;
            }

            output[last] = (input[last] - mean) & mask;
        }
    }

    /// <summary>Also multiplies dy by the gain.</summary>
    [MethodImpl(Lanes.Hot)]
    private void AddWeightGradients(int group, Matrix normal, Matrix dy)
    {
        Span<Floats> gains = gain.Group(group);
        Span<Floats> dGains = tape.GradientOf(gain).Group(group);
        Span<Floats> dBiases = tape.GradientOf(bias).Group(group);
        nint width = dy.Width;
        nint length = dy.Rows * width;
        Floats* values = normal[0];
        Floats* gradient = dy[0];
        for (int column = 0; column < width; column++)
        {
            Floats factor = gains[column];
            Floats dGain = dGains[column];
            Floats dBias = dBiases[column];
            for (nint index = column; index < length; index += width)
            {
                Floats slope = gradient[index];
                dBias += slope;
                dGain = Lanes.MultiplyAdd(slope, values[index], dGain);
                gradient[index] = slope * factor;
            }

            dGains[column] = dGain;
            dBiases[column] = dBias;
        }
    }
}
