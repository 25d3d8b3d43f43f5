using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace TrafficTft;

/// <summary>
/// A regression on the features with long tails, from which the trees go on. Trees cannot reach past what they have seen, and this
/// carries a larger departure through in proportion. Each doubling of the steps ahead has its own coefficients.
/// </summary>
/// <param name="Coefficients">[1, doubling, feature]</param>
internal sealed record LinearStart(Block Coefficients)
{
    private const int MostRows = 40_000;
    private const double Ridge = 300;

    public static LinearStart Zero(int horizon, int width) => new(Block.Zeros(1, DoublingOf(horizon - 1) + 1, width));

    /// <summary>The last feature of a row, for its step ahead from 0.</summary>
    public static int DoublingOf(int step) => System.Numerics.BitOperations.Log2((uint)step + 1);

    public static LinearStart Fit(TreeRows rows, int horizon)
    {
        int width = rows.Width;
        int[] wide = rows.WideFeatures();
        LinearStart start = Zero(horizon, width);
        IEnumerable<int> all = Enumerable.Range(0, wide.Length == 0 ? 0 : rows.Labels.Length);
        foreach (IGrouping<int, int> doubling in all.GroupBy(row => (int)rows.Features[((row + 1) * width) - 1]))
        {
            int[] some = [.. doubling.Take(MostRows)];
            Matrix<double> inputs = Matrix<double>.Build.Dense(some.Length, wide.Length, (row, column) =>
                rows.Features[(some[row] * width) + wide[column]]
            );
            Vector<double> labels = Vector<double>.Build.Dense(some.Length, row => rows.Labels[some[row]]);
            Vector<double> coefficients = Vector<double>.Build.Dense(wide.Length);

            // Least squares, weighted again by the errors, comes near to the least absolute error.
            for (int round = 0; round < 4; round++)
            {
                Vector<double> errors = labels - (inputs * coefficients);
                Matrix<double> weighted = inputs.MapIndexed(
                    (row, _, value) => value * rows.Weights[some[row]] / (round == 0 ? 1 : 1 + Math.Abs(errors[row]))
                );
                Matrix<double> gram =
                    weighted.TransposeThisAndMultiply(inputs) + (Ridge * Matrix<double>.Build.DenseIdentity(wide.Length));
                coefficients = gram.Solve(weighted.TransposeThisAndMultiply(labels));
            }

            foreach ((int place, int feature) in wide.Index())
            {
                start.Coefficients[0, doubling.Key, feature] = (float)coefficients[place];
            }
        }

        return start;
    }

    /// <summary>Adds its value for each row to <paramref name="sums"/>, times a factor.</summary>
    public void AddTo(Span<float> sums, ReadOnlySpan<float> rows, float factor = 1)
    {
        int width = Coefficients.Columns;
        for (int row = 0; row < sums.Length; row++)
        {
            ReadOnlySpan<float> features = rows.Slice(row * width, width);
            sums[row] += factor * TensorPrimitives.Dot(features, Coefficients.Values.Slice((int)features[^1] * width, width));
        }
    }
}
