namespace TrafficTft;

/// <summary>One site's amounts by day number, with NaN for a day that was not counted.</summary>
internal sealed class DailyLine(StepRange days, double[] amounts)
{
    private readonly double[] _logs = Array.ConvertAll(amounts, Math.Log);

    public double this[int day] => days.Contains(day) ? amounts[day - days.First] : double.NaN;

    /// <summary>
    /// Small gaps are filled from the sensor's own mean day, at that day's level. Nothing is taken from other sites, which would hide
    /// a change.
    /// </summary>
    /// <param name="layout">The data's dates.</param>
    /// <param name="readings">The sound ones.</param>
    /// <param name="isLeftOut">Whether a step spoils its day.</param>
    public static DailyLine Of(DateLayout layout, Series readings, Func<int, bool> isLeftOut)
    {
        TimeAxis times = layout.Times;
        int CellOf(int step) =>
            (CalendarDay.IsRest((int)times[step].DayOfWeek) ? times.StepsPerDay : 0) + times.SlotOf(times[step]);
        var sums = new double[2 * times.StepsPerDay];
        var counts = new int[sums.Length];
        foreach (int step in readings.ObservedSteps())
        {
            sums[CellOf(step)] += Math.Abs(readings[step]);
            counts[CellOf(step)]++;
        }

        double AmountOn(int day)
        {
            StepRange steps = layout.StepsOf(day);
            double seen = 0;
            double usualSeen = 0;
            double usual = 0;
            for (int step = steps.First; step < steps.End; step++)
            {
                double mean = isLeftOut(step) ? double.NaN : sums[CellOf(step)] / Math.Max(1, counts[CellOf(step)]);
                seen += double.IsNaN(readings[step]) ? 0 : readings[step];
                usualSeen += double.IsNaN(readings[step]) ? 0 : mean;
                usual += mean;
            }

            double share = usualSeen / usual;
            return layout.IsWhole(day) && share >= SiteDays.LeastObserved
                ? layout.AmountOf(seen / share, steps.Count)
                : double.NaN;
        }

        return new(layout.Days, layout.Days.Map(AmountOn));
    }

    /// <summary>Their sum, or for speeds their mean, on the days that all have.</summary>
    public static DailyLine Joined(DateLayout layout, IReadOnlyList<DailyLine> lines) =>
        new(layout.Days, layout.Days.Map(day => lines.Sum(line => line[day]) / (layout.IsAdded ? 1 : lines.Count)));

    public double Log(int day) => days.Contains(day) ? _logs[day - days.First] : double.NaN;

    public int CountIn(StepRange some) => some.Map(day => this[day]).Count(amount => !double.IsNaN(amount));
}
