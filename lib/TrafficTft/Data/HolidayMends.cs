using System.Globalization;

namespace TrafficTft;

/// <summary>Holidays that follow a rule, and that the library PublicHoliday lacks or has wrong.</summary>
internal static class HolidayMends
{
    /// <summary>Whether a day is given off; null where the library's answer stands.</summary>
    /// <param name="code">A country, or a country and its region with a hyphen between.</param>
    /// <param name="day">Any day.</param>
    /// <param name="isKnown">The library's answer for any day.</param>
    public static bool? IsDayOff(string code, DateOnly day, Func<DateOnly, bool> isKnown) =>
        (code, day.Month, day.Day, day.DayOfWeek) switch
        {
            ("AU-ACT" or "AU-VIC", _, _, DayOfWeek.Saturday) when SinceEaster(day) == -1 => true,

            // Reconciliation Day took the place of Family and Community Day.
            ("AU-ACT", 5, >= 27, DayOfWeek.Monday) or ("AU-ACT", 6, <= 2, DayOfWeek.Monday) when day.Year >= 2018 => true,
            ("AU-ACT", 9, >= 24, DayOfWeek.Monday) when day.Year >= 2018 => false,
            ("AU-VIC", _, _, DayOfWeek.Friday) when IsGrandFinalEve(day) => true,
            ("BR", 11, 20, _) when day.Year >= 2024 => true,
            ("FI", 6, >= 19 and <= 25, DayOfWeek.Friday) or ("FI", 12, 24, _) => true,

            // A day between two holidays is one too.
            ("JP", 9, >= 21 and <= 22, DayOfWeek.Tuesday) when isKnown(day.AddDays(-1)) && isKnown(day.AddDays(1)) => true,
            ("KZ", _, _, _) when day.Year is >= 2009 and <= 2076 => IsOffInKazakhstan(day),
            ("CH-GE", 12, 31, _) or ("CH-JU", 6, 23, _) or ("CH-OW", 9, 25, _) or ("CH-TI", 6, 29, _) => true,
            ("CH-VD", 9, >= 16 and <= 22, DayOfWeek.Monday) => true,

            // The Näfels pilgrimage is on April's first Thursday, or a week later if that is in Holy Week.
            ("CH-GL", 4, <= 7, DayOfWeek.Thursday) when SinceEaster(day) != -3 => true,
            ("CH-GL", 4, >= 8 and <= 14, DayOfWeek.Thursday) when SinceEaster(day) == 4 => true,
            _ => null,
        };

    private static int SinceEaster(DateOnly day) => day.DayNumber - HolidayEffects.EasterOf(day.Year).DayNumber;

    /// <summary>The Friday before September's last Saturday, but for three years in which the football final came later.</summary>
    private static bool IsGrandFinalEve(DateOnly day) =>
        day is (2015, 10, 2) or (2016, 9, 30) or (2020, 10, 23) or (> 2016 and not 2020, 9, >= 23 and <= 29);

    /// <summary>A state holiday at a weekend gives the next working day off, and a religious one does not.</summary>
    private static bool IsOffInKazakhstan(DateOnly day)
    {
        static bool IsWeekend(DateOnly date) => date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;
        static bool IsState(DateOnly date) =>
            date
                is
                    (_, 1, 1 or 2)
                    or
                    (_, 3, 8 or 21 or 22 or 23)
                    or
                    (_, 5, 1 or 9)
                    or
                    (>= 2013, 5, 7)
                    or
                    (_, 7, 6)
                    or
                    (_, 8, 30)
                    or
                    (>= 2022, 10, 25)
                    or
                    (>= 2012 and < 2022, 12, 1)
                    or
                    (_, 12, 16)
                    or
                    (< 2022, 12, 17);

        var lunar = new UmAlQuraCalendar();
        DateTime time = day.ToDateTime(default);
        if (IsState(day) || day is (_, 1, 7) || (lunar.GetMonth(time), lunar.GetDayOfMonth(time)) == (12, 10))
        {
            return true;
        }

        int owed = 0;
        foreach (DateOnly earlier in Enumerable.Range(-7, 7).Select(day.AddDays))
        {
            owed += IsState(earlier) && IsWeekend(earlier) ? 1 : 0;
            owed -= owed > 0 && !IsState(earlier) && !IsWeekend(earlier) ? 1 : 0;
        }

        return owed > 0 && !IsWeekend(day);
    }
}
