using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace TrafficTft;

/// <summary>Weighted ridge regression that is fitted afresh for each block of steps, on that block and those on both sides.</summary>
internal static class LocalRegression
{
    private const int BlocksEachSide = 2;

    /// <summary>Each coefficient is held toward zero by as much as this many rows would.</summary>
    private const double RidgeRows = 10;

    /// <summary>The fitted value of every step. Features have no NaN, and a target of NaN is left out.</summary>
    public static double[] Fit(double[][] features, double[] target, double[] weights, int blockSteps)
    {
        double[] used = [.. target.Zip(weights, (value, weight) => double.IsFinite(value + weight) ? weight : 0)];
        double[] known = Array.ConvertAll(target, value => double.IsFinite(value) ? value : 0);
        Range[] blocks =
        [
            .. Enumerable
                .Range(0, ((target.Length - 1) / blockSteps) + 1)
                .Select(block => (block * blockSteps)..Math.Min(target.Length, (block + 1) * blockSteps)),
        ];
        Matrix<double>[] moments = Array.ConvertAll(blocks, block => Moments([.. features, known], used, block));

        var fitted = new double[target.Length];
        for (int block = 0; block < blocks.Length; block++)
        {
            int first = Math.Max(0, block - BlocksEachSide);
            int last = Math.Min(blocks.Length - 1, block + BlocksEachSide);
            int rows = used[blocks[first].Start..blocks[last].End].Count(weight => weight > 0);
            Vector<double> coefficients = Solve(moments[first..(last + 1)].Aggregate((sum, next) => sum + next), rows);
            Span<double> values = fitted.AsSpan(blocks[block]);
            for (int feature = 0; feature < features.Length; feature++)
            {
                TensorPrimitives.MultiplyAdd(features[feature].AsSpan(blocks[block]), coefficients[feature], values, values);
            }

            // From a few rows, a small feature can get a huge coefficient. No fitted value passes all that the rows held.
            double most = Math.Abs(TensorPrimitives.MaxMagnitude<double>(known.AsSpan(blocks[first].Start..blocks[last].End)));
            TensorPrimitives.Clamp(values, -most, most, values);
        }

        return fitted;
    }

    /// <summary>The weighted sums of the columns' products.</summary>
    private static Matrix<double> Moments(double[][] columns, double[] weights, Range block)
    {
        Matrix<double> moments = Matrix<double>.Build.Dense(columns.Length, columns.Length);
        var weighted = new double[block.GetOffsetAndLength(weights.Length).Length];
        for (int row = 0; row < columns.Length; row++)
        {
            TensorPrimitives.Multiply(columns[row].AsSpan(block), weights.AsSpan(block), weighted);
            for (int column = 0; column <= row; column++)
            {
                moments[row, column] = moments[column, row] = TensorPrimitives.Dot<double>(
                    weighted,
                    columns[column].AsSpan(block)
                );
            }
        }

        return moments;
    }

    /// <summary>The last row and column of the moments are the target's.</summary>
    private static Vector<double> Solve(Matrix<double> moments, int rows)
    {
        int count = moments.RowCount - 1;
        Matrix<double> normal = moments.SubMatrix(0, count, 0, count);
        double least = (1e-9 * normal.Trace()) + 1e-100;
        normal.SetDiagonal(normal.Diagonal().Map(square => (square * (1 + (RidgeRows / Math.Max(1, rows)))) + least));
        Vector<double> coefficients = normal.Solve(moments.Column(count).SubVector(0, count));
        return coefficients.Map(value => double.IsFinite(value) ? value : 0);
    }
}
