using System.Runtime.CompilerServices;
using Floats = System.Numerics.Vector<float>;

namespace TrafficTft;

/// <summary>
/// Norm(x slope + offset) for an x of one column. With s and o the centred slope and offset, a row's variance is a parabola in x,
/// and its normal form is n = u s + v o, where v is one over the deviation and u = x v. So no row needs to be summed or kept.
/// </summary>
internal sealed unsafe class LineNormKernel
{
    private readonly Tape _tape;
    private readonly Panel _x;
    private readonly LineWeights<Panel> _weights;
    private readonly Panel _slopes;
    private readonly Panel _offsets;
    private readonly ArraySegment<float> _inverses;

    private LineNormKernel(Tape tape, Panel x, LineWeights<Panel> weights)
    {
        _tape = tape;
        _x = x;
        _weights = weights;
        _slopes = Centred(weights.Slope);
        _offsets = Centred(weights.Offset);
        _inverses = tape.Arena.Take(x.TotalRows);
    }

    public static Panel Run(Tape tape, Panel x, LineWeights<Panel> weights)
    {
        var kernel = new LineNormKernel(tape, x, weights);
        Panel y = x.Like(tape.Arena, weights.Slope.Columns);
        for (int group = 0; group < x.Groups; group++)
        {
            kernel.FindInverses(group);
            kernel.Forward(group, y.MatrixOf(group));
        }

        return tape.Record(y, [weights.Slope, weights.Offset, weights.Gain, weights.Bias], kernel.Backward);
    }

    private Panel Centred(Panel line)
    {
        Panel centred = line.Like(_tape.Arena, line.Columns);
        Normalisation.Centre(line.Matrix, centred.Matrix);
        return centred;
    }

    private Span<float> InversesOf(int group) => _inverses.AsSpan(_x.FirstRow(group).._x.FirstRow(group + 1));

    /// <summary>Columns times the variance is s.s (x + shift)^2 + rest, a sum of two terms that cannot cancel.</summary>
    [MethodImpl(Lanes.Hot)]
    private void FindInverses(int group)
    {
        Matrix x = _x.MatrixOf(group);
        Floats* slope = _slopes.Matrix[group];
        Floats* offset = _offsets.Matrix[group];
        float steepness = MatrixProduct.Dot(slope, slope, _slopes.Width);
        float shift = steepness > 0 ? MatrixProduct.Dot(slope, offset, _slopes.Width) / steepness : 0;
        Floats squares = Floats.Zero;
        for (int column = 0; column < _slopes.Width; column++)
        {
            Floats across = offset[column] - (slope[column] * shift);
            squares += across * across;
        }

        float scale = steepness / _slopes.Columns;
        float floor = (Lanes.Sum(squares) / _slopes.Columns) + Normalisation.Epsilon;
        Span<float> inverses = InversesOf(group);
        for (int row = 0; row < inverses.Length; row++)
        {
            float shifted = *(float*)x[row] + shift;
            inverses[row] = 1 / MathF.Sqrt((scale * shifted * shifted) + floor);
        }
    }

    [MethodImpl(Lanes.Hot)]
    private void Forward(int group, Matrix y)
    {
        Matrix x = _x.MatrixOf(group);
        ReadOnlySpan<float> inverses = InversesOf(group);
        Floats* slope = _slopes.Matrix[group];
        Floats* offset = _offsets.Matrix[group];
        Floats* gain = _weights.Gain.Matrix[group];
        Floats* bias = _weights.Bias.Matrix[group];
        nint width = y.Width;
        for (int row = 0; row < inverses.Length; row++)
        {
            var value = new Floats(*(float*)x[row]);
            var inverse = new Floats(inverses[row]);
            Floats* output = y[row];
            for (nint column = 0; column < width; column++)
            {
                Floats normal = Lanes.MultiplyAdd(value, slope[column], offset[column]) * inverse;
                output[column] = Lanes.MultiplyAdd(normal, gain[column], bias[column]);
            }
        }
    }

    private void Backward(Panel dy)
    {
        Panel dSlopes = _slopes.Like(_tape.Arena, _slopes.Columns);
        Panel dOffsets = _slopes.Like(_tape.Arena, _slopes.Columns);
        for (int group = 0; group < _x.Groups; group++)
        {
            Backward(group, dy.MatrixOf(group), dSlopes.Group(group), dOffsets.Group(group));
        }

        Tape.PassOn(Centred(dSlopes), _weights.Slope);
        Tape.PassOn(Centred(dOffsets), _weights.Offset);
    }

    /// <summary>
    /// With m = mean(gain dy n) for each row, ds = sum(u (gain dy - m n)) and do = sum(v (gain dy - m n)). Both are sums over the
    /// columns too, through m, so each vector of columns adds its share of sum(u u m), sum(u v m) and sum(v v m).
    /// </summary>
    [MethodImpl(Lanes.Hot)]
    private void Backward(int group, Matrix dy, Span<Floats> dSlope, Span<Floats> dOffset)
    {
        Matrix x = _x.MatrixOf(group);
        ReadOnlySpan<float> inverses = InversesOf(group);
        ReadOnlySpan<Floats> slopes = _slopes.Group(group);
        ReadOnlySpan<Floats> offsets = _offsets.Group(group);
        ReadOnlySpan<Floats> gains = _weights.Gain.Group(group);
        Span<Floats> dGain = _tape.GradientOf(_weights.Gain).Group(group);
        Span<Floats> dBias = _tape.GradientOf(_weights.Bias).Group(group);
        Floats uuM = Floats.Zero;
        Floats uvM = Floats.Zero;
        Floats vvM = Floats.Zero;
        for (int column = 0; column < dy.Width; column++)
        {
            Floats slope = slopes[column];
            Floats offset = offsets[column];
            Floats gain = gains[column];
            Floats uDy = Floats.Zero;
            Floats vDy = Floats.Zero;
            Floats nDy = Floats.Zero;
            Floats allDy = Floats.Zero;
            for (int row = 0; row < inverses.Length; row++)
            {
                var v = new Floats(inverses[row]);
                Floats u = new Floats(*(float*)x[row]) * v;
                Floats gradient = dy[row][column];
                Floats weighted = Lanes.MultiplyAdd(u, slope, v * offset) * gradient;
                uDy = Lanes.MultiplyAdd(u, gradient, uDy);
                vDy = Lanes.MultiplyAdd(v, gradient, vDy);
                nDy += weighted;
                allDy += gradient;

                Floats m = weighted * gain;
                uuM = Lanes.MultiplyAdd(u * m, u, uuM);
                uvM = Lanes.MultiplyAdd(u * m, v, uvM);
                vvM = Lanes.MultiplyAdd(v * m, v, vvM);
            }

            dGain[column] += nDy;
            dBias[column] += allDy;
            dSlope[column] = gain * uDy;
            dOffset[column] = gain * vDy;
        }

        float uu = Lanes.Sum(uuM) / dy.Columns;
        float uv = Lanes.Sum(uvM) / dy.Columns;
        float vv = Lanes.Sum(vvM) / dy.Columns;
        for (int column = 0; column < dy.Width; column++)
        {
            dSlope[column] -= (slopes[column] * uu) + (offsets[column] * uv);
            dOffset[column] -= (slopes[column] * uv) + (offsets[column] * vv);
        }
    }
}
