using MathNet.Numerics.Distributions;

namespace TrafficTft;

/// <summary>
/// The changes that the same estimate finds where nothing was done: at the site on earlier dates, and at each control on the real
/// dates. The first know the site, and the second know the season and the weather, so each kind has half of the say.
/// </summary>
internal sealed class Placebos
{
    public const double Coverage = 0.9;

    /// <summary>With fewer runs that are independent of each other, there is no range.</summary>
    private const double LeastRuns = 3;

    /// <summary>With fewer, the greatest error falls short of the quantile, and is stretched as Student's law says.</summary>
    private const double EnoughRuns = 9;

    private const int MostEarlierDates = 52;
    private const int MostControls = 40;

    private readonly double[] _earlier;
    private readonly (double Error, double Unsteadiness)[] _elsewhere;
    private readonly double _independentEarlier;

    public Placebos(DailyLine site, DailyLine[] controls, StepRange period, CancellationToken cancellation)
    {
        // A week apart, so that each has the period's weekdays.
        int spacing = 7 * Math.Max(1, period.Count / 56);
        int first = 7 * ((period.Count + 6) / 7);
        Counterfactual? Earlier(int run) =>
            period.Earlier(first + (run * spacing)) is var days && 2 * site.CountIn(days) >= days.Count
                ? Counterfactual.Of(site, controls, days)
                : null;

        DailyLine[] tried = Statistics.Thinned(controls, MostControls);
        Counterfactual? Elsewhere(int run) =>
            Counterfactual.Of(tried[run], Array.FindAll(controls, other => other != tried[run]), period);

        _earlier = [.. Cores.Map(MostEarlierDates, Earlier, cancellation).OfType<Counterfactual>().Select(run => run.LogRatio)];
        _elsewhere =
        [
            .. Cores
                .Map(tried.Length, Elsewhere, cancellation)
                .OfType<Counterfactual>()
                .Select(run => (run.LogRatio, run.Unsteadiness)),
        ];
        _independentEarlier =
            _earlier.Length == 0 ? 0 : Math.Min(_earlier.Length, 1 + ((_earlier.Length - 1.0) * spacing / period.Count));
    }

    public int Runs => _earlier.Length + _elsewhere.Length;

    /// <summary>How far the estimate may be off, as the logarithm of a factor; NaN if there are too few runs.</summary>
    /// <param name="unsteadiness">The site's, to which the controls' errors are scaled.</param>
    public double ReachFor(double unsteadiness)
    {
        double independent = _independentEarlier + Math.Max(0, _elsewhere.Length - 1);
        if (independent < LeastRuns)
        {
            return double.NaN;
        }

        // A kind with few runs has less say.
        double earlierWeight = Math.Min(EnoughRuns, _independentEarlier) / _earlier.Length;
        double elsewhereWeight = Math.Min(EnoughRuns, _elsewhere.Length - 1) / _elsewhere.Length;
        (double Error, double Weight)[] errors =
        [
            .. _earlier.Select(error => (Math.Abs(error), earlierWeight)),
            .. _elsewhere.Select(run => (Math.Abs(run.Error) * unsteadiness / run.Unsteadiness, elsewhereWeight)),
        ];
        Array.Sort(errors);
        // The next error is one more run, so a sample's own quantile falls a little short of it.
        double missing = Math.Min(1, Coverage * (1 + (1 / independent))) * errors.Sum(error => error.Weight);
        double reach = 0;
        for (int place = 0; place < errors.Length && missing > 0; place++)
        {
            reach = errors[place].Error;
            missing -= errors[place].Weight;
        }

        static double Student(double runs) => StudentT.InvCDF(0, 1, runs - 1, (1 + Coverage) / 2);
        return independent >= EnoughRuns ? reach : reach * Student(independent) / Student(EnoughRuns);
    }
}
