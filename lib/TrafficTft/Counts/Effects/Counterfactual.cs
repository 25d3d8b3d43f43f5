namespace TrafficTft;

/// <summary>
/// What a site would have carried over some days. Each control gives an answer: its own traffic on those days, times the ratio that
/// the two had on like days shortly before. The controls whose ratios have been steadiest have the most say.
/// </summary>
internal sealed class Counterfactual
{
    /// <summary>A site and a control need so many shared days among the last eight weeks before the period.</summary>
    public const int LeastDaysBefore = 14;

    public const int PastDays = 364;

    private const int RecentDays = 56;

    /// <summary>Of the days before. It was chosen on other cities than those that the manual scores. A longer period gets a longer one.</summary>
    private const double HalfLifeDays = 10;

    /// <summary>A ratio's drift is measured between weeks that lie so far apart.</summary>
    private const int DriftWeeks = 3;

    /// <summary>A control must have this share of the site's days in the period.</summary>
    private const double LeastShared = 0.6;

    private Counterfactual() { }

    /// <summary>The logarithm of the traffic over what was expected.</summary>
    public double LogRatio { get; private init; }

    /// <summary>The logarithm of how the controls' own traffic in the period compares with theirs shortly before.</summary>
    public double Swing { get; private init; }

    /// <summary>How much the site's ratios to its best controls have moved in the past. Errors grow with it.</summary>
    public double Unsteadiness { get; private init; }

    /// <summary>By the controls' places. They add up to 1.</summary>
    public (int Control, double Weight)[] Weights { get; private init; } = [];

    /// <summary>For each day that was asked to be shown.</summary>
    public double[] Expected { get; private init; } = [];

    /// <summary>Null if no control has enough days in common with the site.</summary>
    /// <param name="site">Its amounts by day, with NaN for a day that tells nothing.</param>
    /// <param name="controls">Theirs, on the same days.</param>
    /// <param name="period">The days to judge.</param>
    /// <param name="shown">The days for <see cref="Expected"/>.</param>
    public static Counterfactual? Of(
        DailyLine site,
        IReadOnlyList<DailyLine> controls,
        StepRange period,
        StepRange shown = default
    )
    {
        Answer[] answers = [.. controls.Select((control, place) => AnswerOf(site, control, place, period)).OfType<Answer>()];
        if (answers.Length == 0)
        {
            return null;
        }

        double[] weights = Array.ConvertAll(answers, answer => Math.Pow(answer.Unsteadiness, -4));
        double[] kept = Weighted.Trimmed(Array.ConvertAll(answers, answer => answer.LogRatio), weights);
        double ExpectedOn(int day)
        {
            double[] known =
            [
                .. answers.Select((answer, place) => double.IsNaN(controls[answer.Control][day]) ? 0 : kept[place]),
            ];
            return answers
                    .Select(
                        (answer, place) =>
                            known[place] == 0 ? 0 : known[place] * answer.Ratios[KindOf(day)] * controls[answer.Control][day]
                    )
                    .Sum() / known.Sum();
        }

        return new()
        {
            LogRatio = answers.Zip(kept, (answer, weight) => weight * answer.LogRatio).Sum(),
            Swing = answers.Zip(kept, (answer, weight) => weight * answer.Swing).Sum(),
            Unsteadiness = answers.Zip(weights, (answer, weight) => weight * answer.Unsteadiness).Sum() / weights.Sum(),
            Weights = [.. answers.Zip(kept, (answer, weight) => (answer.Control, weight))],
            Expected = shown.Map(ExpectedOn),
        };
    }

    private static int KindOf(int day) => (int)CalendarDay.KindOf((day + 1) % 7);

    private static Answer? AnswerOf(DailyLine site, DailyLine control, int place, StepRange period)
    {
        if (MeansBefore(site, control, period) is not var (before, ratios))
        {
            return null;
        }

        double observed = 0;
        double expected = 0;
        double asBefore = 0;
        int shared = 0;
        int own = 0;
        for (int day = period.First; day < period.End; day++)
        {
            double estimate = ratios[KindOf(day)] * control[day];
            bool isShared = !double.IsNaN(site[day] + estimate);
            observed += isShared ? site[day] : 0;
            expected += isShared ? estimate : 0;
            asBefore += isShared ? before[KindOf(day)] : 0;
            shared += isShared ? 1 : 0;
            own += double.IsNaN(site[day]) ? 0 : 1;
        }

        // A road that carries nothing at all is taken to carry a millionth.
        double unsteadiness = UnsteadinessOf(site, control, period.First);
        return expected > 0 && shared >= LeastShared * own && double.IsFinite(unsteadiness)
            ? new(place, ratios, Math.Log(Math.Max(1e-6, observed / expected)), Math.Log(expected / asBefore), unsteadiness)
            : null;
    }

    /// <summary>The site's mean, and its ratio to the control, for each kind of day; NaN for one that the two have never shared.</summary>
    private static (double[] Means, double[] Ratios)? MeansBefore(DailyLine site, DailyLine control, StepRange period)
    {
        double decay = double.Exp2(-1 / Math.Max(HalfLifeDays, period.Count / 3.0));
        var own = new double[3];
        var other = new double[3];
        var weights = new double[3];
        double weight = 1;
        int recent = 0;
        for (int back = 1; back <= PastDays; back++, weight *= decay)
        {
            int day = period.First - back;
            if (!double.IsNaN(site[day] + control[day]))
            {
                own[KindOf(day)] += weight * site[day];
                other[KindOf(day)] += weight * control[day];
                weights[KindOf(day)] += weight;
                recent += back <= RecentDays ? 1 : 0;
            }
        }

        static double[] Over(double[] above, double[] below) =>
            [.. above.Zip(below, (sum, divisor) => divisor > 0 ? sum / divisor : double.NaN)];
        return recent >= LeastDaysBefore ? (Over(own, weights), Over(own, other)) : null;
    }

    /// <summary>The geometric mean of how the logarithm of the ratio scatters within weeks, and how it drifts between them.</summary>
    private static double UnsteadinessOf(DailyLine site, DailyLine control, int end)
    {
        Span<double> weeks = stackalloc double[PastDays / 7];
        Span<double> days = stackalloc double[7];
        (double Sum, int Count) scatter = default;
        (double Sum, int Count) drift = default;
        for (int week = 0; week < weeks.Length; week++)
        {
            int count = 0;
            double sum = 0;
            for (int day = end - (7 * (week + 1)); day < end - (7 * week); day++)
            {
                if (site.Log(day) - control.Log(day) is var ratio && double.IsFinite(ratio))
                {
                    days[count++] = ratio;
                    sum += ratio;
                }
            }

            weeks[week] = sum / count;
            foreach (double ratio in days[..(count > 1 ? count : 0)])
            {
                scatter = (scatter.Sum + Math.Abs(ratio - weeks[week]), scatter.Count + 1);
            }

            double moved = week >= DriftWeeks ? Math.Abs(weeks[week] - weeks[week - DriftWeeks]) : double.NaN;
            drift = double.IsNaN(moved) ? drift : (drift.Sum + moved, drift.Count + 1);
        }

        // The scatter counts as one more drift, so that a short past cannot look steady by luck.
        double usualScatter = scatter.Sum / scatter.Count;
        return Math.Max(1e-6, Math.Sqrt(usualScatter * (drift.Sum + usualScatter) / (drift.Count + 1)));
    }

    private sealed record Answer(int Control, double[] Ratios, double LogRatio, double Swing, double Unsteadiness);
}
