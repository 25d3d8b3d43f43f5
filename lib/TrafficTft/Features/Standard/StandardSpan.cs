namespace TrafficTft;

/// <summary>Which of the slower inputs the training data could teach. A network must not be given one that it never saw change.</summary>
/// <param name="HasHolidays">Whether it held two holidays.</param>
/// <param name="HasManyHolidays">Whether it held enough to learn the days around them from.</param>
/// <param name="HasYear">Whether two months of it had a year before them.</param>
internal sealed record StandardSpan(bool HasHolidays, bool HasManyHolidays, bool HasYear)
{
    /// <summary>Steps in a week, if there are three weeks to learn the weekdays from.</summary>
    public static int? WeekOf(TrafficData training) =>
        training.Steps >= 3 * training.Times.StepsPerWeek ? training.Times.StepsPerWeek : null;

    public static StandardSpan Of(TrafficData training)
    {
        IReadOnlyList<CalendarDay> days = new DayCalendar(
            training.Times,
            new StepRange(0, training.Steps),
            training.Holidays
        ).Days;
        int holidays = days.Count(day => day.IsHoliday);
        return new(holidays >= 2, holidays >= 6, days[^1].Date.DayNumber - days[0].Date.DayNumber >= 365 + 60);
    }
}
