namespace TrafficTft;

/// <summary>The days that a day's usual traffic may draw on, the latest first. Each is known at every origin that forecasts the day.</summary>
/// <param name="Whole">Days that are over by then, holidays aside.</param>
/// <param name="SameWeekday">The same weekday in the last weeks. For a holiday, Sundays and holidays.</param>
/// <param name="Alike">The last working days for a working day, and otherwise the last rest days.</param>
/// <param name="Any">The last days of any kind.</param>
internal sealed record EarlierDays(CalendarDay[] Whole, CalendarDay[] SameWeekday, CalendarDay[] Alike, CalendarDay[] Any)
{
    /// <summary>How far it looks back before the horizon.</summary>
    public const int MostDays = 36;

    public static EarlierDays Of(CalendarDay day, DayCalendar calendar, int horizon)
    {
        int oldest = day.Date.DayNumber - (horizon / calendar.Slots) - MostDays;
        CalendarDay[] earlier =
        [
            .. Enumerable
                .Range(1, day.Index)
                .Select(back => calendar.Days[day.Index - back])
                .TakeWhile(other => other.Date.DayNumber >= oldest)
                .Where(other => day.StepsSince(other) >= horizon),
        ];

        // An odd day says nothing of an ordinary one. Smoothing reads a little past each time of day.
        CalendarDay[] comparable = [.. earlier.Where(other => day.IsHoliday || !other.IsHoliday)];
        int smoothed = horizon + DaySmoothing.ReachFor(calendar.Slots);
        return new(
            [.. earlier.Where(other => !other.IsHoliday && other.Steps.End - 1 <= day.Steps.First - horizon)],
            [.. comparable.Where(other => other.Weekday == day.Weekday && day.StepsSince(other) >= smoothed).Take(4)],
            [.. comparable.Where(other => other.IsRestDay == day.IsRestDay).Take(day.IsRestDay ? 4 : 10)],
            [.. earlier.Take(7)]
        );
    }
}
