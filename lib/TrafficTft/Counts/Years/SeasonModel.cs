using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace TrafficTft;

/// <summary>
/// Estimates the missing days of a permanent counter. The logarithm of a day is a weekday's term, plus three harmonics of the year,
/// plus how the counters that move with this one did on that day, plus what those left over on the days around.
/// </summary>
internal static class SeasonModel
{
    private const int Harmonics = 3;

    /// <summary>What is added to a day before its logarithm is taken, as a share of the mean day.</summary>
    private const double Cushion = 0.02;

    private const double HalfLifeDays = 10;
    private const int ReachDays = 40;

    /// <summary>The days around count against this much weight on no remainder at all.</summary>
    private const double RemainderPrior = 3;

    /// <summary>The same days, with an estimate for each NaN.</summary>
    /// <param name="days">One year's amounts.</param>
    /// <param name="guide">By day, the logarithm of other counters' level; null if there are none.</param>
    public static double[] Complete(double[] days, double[]? guide)
    {
        var year = new StepRange(0, days.Length);
        int[] known = [.. Enumerable.Range(0, days.Length).Where(day => !double.IsNaN(days[day]))];
        if (known.Length == days.Length)
        {
            return days;
        }

        double cushion = (Cushion * known.Average(day => Math.Abs(days[day]))) - Math.Min(0, known.Min(day => days[day])) + 1e-9;
        double[] targets = year.Map(day => Math.Log(days[day] + cushion) - (guide?[day] ?? 0));
        double[] fitted = Fit(Terms(year, guide), targets, known);
        double[] remainders = year.Map(day => targets[day] - fitted[day]);
        double Level(int day) => Math.Exp(fitted[day] + (guide?[day] ?? 0));

        // The mean of logarithms lies below the logarithm of the mean.
        double correction = known.Sum(day => days[day] + cushion) / known.Sum(Level);
        double floor = Math.Min(0, known.Min(day => days[day]));
        return year.Map(day =>
            double.IsNaN(days[day])
                ? Math.Max(floor, (correction * Level(day) * Math.Exp(RemainderAround(remainders, day))) - cushion)
                : days[day]
        );
    }

    /// <summary>Each with the weight that holds its coefficient toward 0. Where others show the season, the harmonics only correct them.</summary>
    private static (double[] Values, double Ridge)[] Terms(StepRange year, double[]? guide) =>
        [
            .. Enumerable.Range(0, 7).Select(weekday => (year.Map(day => day % 7 == weekday ? 1 : 0), 1e-6)),
            .. from harmonic in Enumerable.Range(1, Harmonics)
            from wave in new Func<double, double>[] { Math.Sin, Math.Cos }
            select (
                year.Map(day => wave(Math.Tau * harmonic * day / year.Count)),
                (guide is null ? 0.3 : 3) * harmonic * harmonic
            ),
            .. guide is null ? [] : new[] { (guide, 0.2) },
        ];

    private static double[] Fit((double[] Values, double Ridge)[] terms, double[] targets, int[] known)
    {
        double[] Known(double[] values) => Array.ConvertAll(known, day => values[day]);
        double[][] columns = Array.ConvertAll(terms, term => Known(term.Values));
        double[] wanted = Known(targets);
        Matrix<double> normal = Matrix<double>.Build.Dense(terms.Length, terms.Length, (row, column) =>
            TensorPrimitives.Dot<double>(columns[row], columns[column]) + (row == column ? terms[row].Ridge : 0)
        );
        Vector<double> coefficients = normal.Solve(
            Vector<double>.Build.Dense(terms.Length, row => TensorPrimitives.Dot<double>(columns[row], wanted))
        );
        var fitted = new double[targets.Length];
        foreach ((int place, (double[] values, _)) in terms.Index())
        {
            TensorPrimitives.MultiplyAdd(values, coefficients[place], fitted, fitted);
        }

        return fitted;
    }

    private static double RemainderAround(double[] remainders, int day)
    {
        double sum = 0;
        double weights = RemainderPrior;
        for (int other = Math.Max(0, day - ReachDays); other <= Math.Min(remainders.Length - 1, day + ReachDays); other++)
        {
            double weight = double.IsNaN(remainders[other]) ? 0 : double.Exp2(-Math.Abs(other - day) / HalfLifeDays);
            sum += weight > 0 ? weight * remainders[other] : 0;
            weights += weight;
        }

        return sum / weights;
    }
}
