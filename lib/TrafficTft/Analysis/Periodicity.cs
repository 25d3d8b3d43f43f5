namespace TrafficTft;

/// <summary>
/// How much a sensor's days resemble each other: means of matrices of Pearson correlations between whole days. As in the MIHDSAN paper's
/// Table 1, the diagonal counts, so unrelated days give 1/7 and 1/5. NaN where there is no pair of days to compare.
/// </summary>
/// <param name="Daily">Between the days of one week.</param>
/// <param name="Weekly">Between the same weekday of each week.</param>
public sealed record Periodicity(double Daily, double Weekly)
{
    /// <summary>Above this mean daily correlation, the MIHDSAN paper found a daily input worth having.</summary>
    internal const double DailyInputPays = 0.9;
    private const int Weeks = 5;
    private const int LeastReadingsInDay = 4;

    /// <summary>Over the five weeks from Monday that end with the sensor's last reading. A day counts if half its steps were observed.</summary>
    public static Periodicity Of(TrafficData data, string sensor)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(sensor);
        (Series series, int slots) = (data.Readings[data.IndexOf(sensor)], data.Times.StepsPerDay);
        int DayOf(int step) => DateOnly.FromDateTime(data.Times[step]).DayNumber; // Day 0 is a Monday.
        int[] steps = [.. series.ObservedSteps()];
        var days = new Dictionary<int, double[]>();
        foreach (int step in steps.Reverse().TakeWhile(step => (DayOf(step) / 7) > (DayOf(steps[^1]) / 7) - Weeks))
        {
            double[] day = days.TryGetValue(DayOf(step), out double[]? known)
                ? known
                : days[DayOf(step)] = [.. Enumerable.Repeat(double.NaN, slots)];
            day[data.Times[step].TimeOfDay.Ticks * slots / TimeSpan.TicksPerDay] = series[step];
        }

        int[] full = [.. days.Keys.Where(day => days[day].Count(double.IsFinite) >= Math.Max(slots / 2, LeastReadingsInDay))];
        double Mean(Func<int, int> kindOf) =>
            Statistics.Mean(
                from alike in full.GroupBy(kindOf)
                where alike.Count() > 1
                from first in alike
                from second in alike
                select Statistics.Correlation(days[first], days[second])
            );
        return new(Mean(day => day / 7), Mean(day => day % 7));
    }
}
