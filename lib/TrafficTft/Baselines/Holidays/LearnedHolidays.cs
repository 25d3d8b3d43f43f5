using System.Globalization;
using PublicHoliday;

namespace TrafficTft;

/// <summary>
/// Works out a calendar from the working days that looked like Sundays. A rule is kept if its days looked so: the holidays of the
/// country that explains most of them, and fixed dates or days around Easter that did so in two years.
/// </summary>
internal static class LearnedHolidays
{
    private const double Sunday = 0.55;
    private const double Ordinary = 0.3;
    private const int LeastHits = 3;

    /// <summary>A country's holidays that the data has not shown yet are trusted if this share of the others held.</summary>
    private const double TrustedShare = 0.7;

    private const int YearsAhead = 15;

    /// <summary>Null if no rule holds.</summary>
    public static HolidayCalendar? Of(TrafficData data, CancellationToken cancellation)
    {
        Dictionary<DateOnly, double> likeness =
            data.Times.Step <= TimeSpan.FromDays(1) ? SundayLikeness.Of(data, cancellation) : [];
        DateOnly[] quiet = [.. likeness.Where(day => day.Value > Sunday).Select(day => day.Key)];

        // Where many days look like Sundays, Sundays are not special.
        if (quiet.Length < 2 || quiet.Length > 3 + (likeness.Count / 8))
        {
            return null;
        }

        int[] seenYears = [.. Enumerable.Range(data.Times[0].Year, data.Times[data.Steps - 1].Year - data.Times[0].Year + 1)];
        int[] years = [.. Enumerable.Range(seenYears[0], seenYears.Length + YearsAhead)];
        double[] Seen(IEnumerable<DateOnly> dates) => [.. dates.Where(likeness.ContainsKey).Select(date => likeness[date])];
        IEnumerable<DateOnly> ownRules =
            from rule in quiet.SelectMany(date => RulesThrough(date, years))
            let seen = Seen(rule)
            where seen.Length >= 2 && seen.Average() > Sunday && seen.Min() > Ordinary
            from date in rule
            select date;

        DateOnly[] dates = [.. OfBestCountry(seenYears, years, Seen).Union(ownRules)];
        return dates.Length == 0 ? null : HolidayCalendar.OfDates(dates);
    }

    private static IEnumerable<DateOnly> OfBestCountry(int[] seenYears, int[] years, Func<IEnumerable<DateOnly>, double[]> seenOn)
    {
        (PublicHolidayCountryCode country, double[] seen) = Enum.GetValues<PublicHolidayCountryCode>()
            .Select(code => (code, Seen: seenOn(HolidaysOf(code, seenYears).SelectMany(dates => dates).Distinct())))
            .MaxBy(code =>
                code.Seen.Sum(day =>
                    day > Sunday ? 1
                    : day < Ordinary ? -0.4
                    : 0
                )
            );
        int hits = seen.Count(day => day > Sunday);
        if (hits < LeastHits || 5 * hits < 2 * seen.Length)
        {
            return [];
        }

        bool Holds(double[] own) => own.Length > 0 ? own.Average() > Sunday : hits >= TrustedShare * seen.Length;
        return HolidaysOf(country, years).Where(holiday => Holds(seenOn(holiday))).SelectMany(dates => dates);
    }

    /// <summary>The dates of each holiday, by its name.</summary>
    private static ILookup<string, DateOnly> HolidaysOf(PublicHolidayCountryCode country, int[] years)
    {
        IPublicHolidays calendar = PublicHolidayFactory.GetPublicHolidayForCountry(country);
        IDictionary<DateTime, string[]> In(int year)
        {
            try
            {
                return calendar.PublicHolidayNames(year, CultureInfo.InvariantCulture);
            }
            catch (Exception error)
                when (error is ArgumentException or NotSupportedException or NotImplementedException or InvalidOperationException)
            {
                // Some calendars cover only some years, or fail where two holidays share a date.
                return new Dictionary<DateTime, string[]>();
            }
        }

        return years.SelectMany(In).ToLookup(holiday => holiday.Value[0], holiday => DateOnly.FromDateTime(holiday.Key));
    }

    /// <summary>The dates of each rule that would give this one: its date, and its distance from Easter.</summary>
    private static IEnumerable<DateOnly[]> RulesThrough(DateOnly date, int[] years)
    {
        static DateOnly Easter(int year) => DateOnly.FromDateTime(GermanPublicHoliday.EasterMonday(year)).AddDays(-1);
        yield return [.. years.Select(year => date.AddYears(year - date.Year))];

        int sinceEaster = date.DayNumber - Easter(date.Year).DayNumber;
        if (sinceEaster is >= -48 and <= 61)
        {
            yield return [.. years.Select(year => Easter(year).AddDays(sinceEaster))];
        }
    }
}
