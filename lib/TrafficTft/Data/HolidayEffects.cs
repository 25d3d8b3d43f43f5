using PublicHoliday;

namespace TrafficTft;

/// <summary>How one holiday's traffic was: 0 for that of a working day, and 1 for a Sunday's.</summary>
internal sealed record SeenHoliday(DateOnly Date, double Likeness);

/// <summary>How much a holiday will look like a Sunday, from how it did in other years and how the other holidays did.</summary>
internal static class HolidayEffects
{
    /// <summary>The other holidays count for this many years of a holiday's own. One year tells most of it.</summary>
    private const double OthersYears = 0.3;

    /// <summary>Until the data shows otherwise a holiday is a Sunday, with the weight of this many.</summary>
    private const double PriorHolidays = 2;

    /// <summary>From 0 to 1.</summary>
    public static double On(DateOnly date, IReadOnlyList<SeenHoliday> seen)
    {
        ILookup<bool, double> byIsSame = seen.ToLookup(other => AreSame(date, other.Date), other => other.Likeness);
        double others = (byIsSame[false].Sum() + PriorHolidays) / (byIsSame[false].Count() + PriorHolidays);
        return Math.Clamp((byIsSame[true].Sum() + (OthersYears * others)) / (byIsSame[true].Count() + OthersYears), 0, 1);
    }

    public static DateOnly EasterOf(int year) => DateOnly.FromDateTime(GermanPublicHoliday.EasterMonday(year)).AddDays(-1);

    /// <summary>Holidays recur on a date, at a distance from Easter, or on a weekday near a date. That serves lists of dates too, which have no names.</summary>
    private static bool AreSame(DateOnly first, DateOnly second)
    {
        static int? SinceEaster(DateOnly date) =>
            date.DayNumber - EasterOf(date.Year).DayNumber is >= -48 and <= 61 and int days ? days : null;

        int apart = Math.Abs(first.DayNumber - second.AddYears(first.Year - second.Year).DayNumber);
        bool isSameWeekday = first.DayOfWeek == second.DayOfWeek;
        return apart == 0
            || (isSameWeekday && SinceEaster(first) is { } days && days == SinceEaster(second))
            || (isSameWeekday && apart < 7 && first.Year != second.Year && !IsTurnOfYear(first));
    }

    /// <summary>Several holidays lie within a week then, each on its own date.</summary>
    private static bool IsTurnOfYear(DateOnly date) => date is { Month: 12, Day: >= 20 } or { Month: 1, Day: <= 7 };
}
