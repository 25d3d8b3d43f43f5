using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;

namespace TrafficTft;

internal sealed record ArimaFit(ArimaModel Model, double Variance, double LogLikelihood, bool Converged);

/// <summary>Estimates the coefficients of one series. Conditional least squares is quick, ranks orders and gives a start; the exact likelihood finishes.</summary>
internal sealed class ArimaEstimation(double[] values, int mostIterations, CancellationToken cancellation)
{
    /// <summary>Of the mean negative log-likelihood for each reading. A minimum on the edge of invertibility is only ever approached.</summary>
    private const double FlatEnough = 1e-3;
    private const double Tolerance = 1e-6;

    public ArimaFit Exact(ArimaOrder order)
    {
        double Cost(double[] free)
        {
            var filter = ArimaFilter.Over(ArimaModel.FromFree(order, free), values);
            return -filter.LogLikelihood(filter.Variance) / Math.Max(filter.Count, 1);
        }

        // Least squares can stop at a unit root, where the likelihood is too flat to leave.
        double[] start = Array.ConvertAll(Conditional(order, order.Difference(values), skipped: 0).Free, free =>
            Math.Clamp(free, -10, 10)
        );
        (double[] best, _, bool converged) = Minimise(Cost, start, Tolerance);
        var model = ArimaModel.FromFree(order, best);
        var fitted = ArimaFilter.Over(model, values);
        return new(model, fitted.Variance, fitted.LogLikelihood(fitted.Variance), converged);
    }

    /// <summary>Half the logarithm of the mean squared one-step error after the first <paramref name="skipped"/> steps. A gap takes its prediction.</summary>
    public (double[] Free, double Cost) Conditional(ArimaOrder order, double[] differenced, int skipped)
    {
        (double[] filled, double[] errors) = (new double[differenced.Length], new double[differenced.Length]);
        static double Sum((int Lag, double Weight)[] terms, double[] past, int step)
        {
            double sum = 0;
            foreach ((int lag, double weight) in terms)
            {
                sum += lag <= step ? weight * past[step - lag] : 0;
            }

            return sum;
        }

        double Cost(double[] free)
        {
            (double[] phi, double[] theta) = ArimaModel.FromFree(order, free).Expanded();
            (var ar, var ma, double squares, int count) = (ArimaModel.Terms(phi), ArimaModel.Terms(theta), 0.0, 0);
            for (int step = 0; step < differenced.Length; step++)
            {
                double predicted = Sum(ar, filled, step) + Sum(ma, errors, step);
                filled[step] = double.IsNaN(differenced[step]) ? predicted : differenced[step];
                errors[step] = filled[step] - predicted;
                (squares, count) =
                    step < skipped || double.IsNaN(differenced[step])
                        ? (squares, count)
                        : (squares + (errors[step] * errors[step]), count + 1);
            }

            return 0.5 * Math.Log(Math.Max(squares / Math.Max(count, 1), 1e-30));
        }

        (double[] best, double cost, _) = Minimise(Cost, new double[order.Coefficients()], 100 * Tolerance);
        return (best, cost);
    }

    /// <summary>BFGS on forward differences. It keeps the best point seen, as the minimiser throws where it cannot go on.</summary>
    private (double[] Point, double Cost, bool Converged) Minimise(Func<double[], double> cost, double[] start, double tolerance)
    {
        const double Nudge = 1e-7,
            Barrier = 1e10;
        double offset = cost(start) is var first && double.IsFinite(first) ? first : 0;
        (double[] Point, double Cost, double Slope) best = (start, double.PositiveInfinity, double.PositiveInfinity);
        (double, Vector<double>) Evaluate(Vector<double> at)
        {
            cancellation.ThrowIfCancellationRequested();
            double Finite(double[] point) => cost(point) is var value && double.IsFinite(value) ? value : Barrier;
            (double[] here, double level) = (at.ToArray(), Finite(at.ToArray()));
            Vector<double> gradient = Vector<double>.Build.Dense(here.Length, moved =>
                (Finite([.. here.Select((value, index) => index == moved ? value + Nudge : value)]) - level) / Nudge
            );
            best = level < best.Cost ? (here, level, level < Barrier ? gradient.InfinityNorm() : double.PositiveInfinity) : best;
            // The minimiser judges the gradient relative to the cost, whose level depends on the data's unit.
            return (level - offset, gradient);
        }

        if (start.Length == 0)
        {
            return (start, offset, true);
        }

        try
        {
            new BfgsMinimizer(tolerance, 1e-9, tolerance / 1000, mostIterations).FindMinimum(
                ObjectiveFunction.Gradient(Evaluate),
                Vector<double>.Build.DenseOfArray(start)
            );
        }
        catch (Exception error) when (error is OptimizationException or MathNet.Numerics.NonConvergenceException)
        {
            // The slope at the best point decides, as it does when the minimiser returns.
        }

        return (best.Point, best.Cost, best.Slope < FlatEnough);
    }
}
