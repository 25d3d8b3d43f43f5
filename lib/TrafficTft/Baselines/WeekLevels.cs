namespace TrafficTft;

/// <summary>
/// The usual traffic that every model's file remembers: a sensor's median reading by weekday from Sunday and by hour, over its last
/// eight weeks, holidays aside. An hour that those weeks lack comes from earlier ones, and is NaN if it was never counted.
/// </summary>
internal sealed class WeekLevels
{
    public const int Hours = 7 * 24;

    private readonly int[][] _stepsOfHour;
    private readonly int _firstRecent;

    public WeekLevels(TrafficData data, HolidayCalendar? holidays)
    {
        ILookup<int, int> byHour = new DayCalendar(data.Times, new StepRange(0, data.Steps), holidays)
            .Days.Where(day => !day.IsHoliday)
            .SelectMany(day => Enumerable.Range(day.Steps.First, day.Steps.Count))
            .ToLookup(step => HourOf(data.Times[step]));
        _stepsOfHour = [.. Enumerable.Range(0, Hours).Select(hour => byHour[hour].ToArray())];
        _firstRecent = data.Steps - (RecentUsual.Weeks * data.Times.StepsPerWeek);
    }

    public static int HourOf(DateTime time) => (24 * (int)time.DayOfWeek) + time.Hour;

    /// <summary>The level of a weekday's hour, or else the mean over the other days of its kind; NaN if none has one.</summary>
    public static double At(float[] levels, int weekday, int hour) =>
        float.IsNaN(levels[(24 * weekday) + hour])
            ? Statistics.Mean(
                Enumerable
                    .Range(0, 7)
                    .Where(other => CalendarDay.KindOf(other) == CalendarDay.KindOf(weekday))
                    .Select(other => (double)levels[(24 * other) + hour])
            )
            : levels[(24 * weekday) + hour];

    /// <summary>Whether some levels have every hour of the week that an axis visits.</summary>
    public static bool AreComplete(float[]? levels, TimeAxis times) =>
        levels?.Count(float.IsFinite) >= times.Days.Count * Math.Min(24, times.StepsPerDay);

    public float[] Of(Series readings)
    {
        float Level(int[] steps)
        {
            int older = Statistics.CountUpTo(steps, _firstRecent - 1);
            double recent = Statistics.Median(steps[older..].Select(step => readings[step]));
            return (float)(double.IsNaN(recent) ? Statistics.Median(steps.Select(step => readings[step])) : recent);
        }

        return Array.ConvertAll(_stepsOfHour, Level);
    }
}
