using System.Globalization;
using PublicHoliday;

namespace TrafficTft;

/// <summary>
/// Works out a calendar from the working days that looked like Sundays. A rule is kept if its days looked so: the holidays of the
/// country that explains most of them, and fixed dates or days around Easter that did so in two years. A holiday that the data has
/// not shown is taken only if every country that explains the data about as well has it too.
/// </summary>
internal static class LearnedHolidays
{
    private const double Sunday = 0.55;
    private const double Ordinary = 0.3;
    private const int LeastHits = 3;

    /// <summary>A country's holidays that the data has not shown yet are trusted if this share of the others held.</summary>
    private const double TrustedShare = 0.7;

    /// <summary>A country stays in question unless it explains this many days fewer than the best. One odd day must not decide.</summary>
    private const double TellingDays = 1.5;

    private const int YearsAhead = 15;

    /// <summary>Null if no rule holds.</summary>
    public static HolidayCalendar? Of(TrafficData data, CancellationToken cancellation) => Infer(data, cancellation)?.Calendar;

    /// <summary>A calendar with a record of how its holidays went in some data, on top of any that it has.</summary>
    public static HolidayCalendar WithEffects(HolidayCalendar calendar, TrafficData data, CancellationToken cancellation)
    {
        // A storm or a fault on a holiday must not carry its effect far beyond either kind of day.
        SeenHoliday[] seen =
        [
            .. SundayLikeness
                .Of(data, byShape: false, cancellation)
                .Where(day => calendar.Contains(day.Key.ToDateTime(default)))
                .Select(day => new SeenHoliday(day.Key, Math.Round(Math.Clamp(day.Value, -0.2, 1.2), 2)))
                .UnionBy(calendar.Seen ?? [], day => day.Date),
        ];
        return seen.Length == 0 ? calendar : calendar.Having(seen);
    }

    /// <summary>The calendar, and what to tell the user of it.</summary>
    public static (HolidayCalendar Calendar, Diagnostic Note)? Infer(TrafficData data, CancellationToken cancellation)
    {
        Dictionary<DateOnly, double> likeness = SundayLikeness.Of(data, byShape: true, cancellation);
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

        PublicHolidayCountryCode[] countries = CountriesInQuestion(seenYears, Seen);
        DateOnly[] dates = [.. SharedHolidays(countries, years, Seen).Union(ownRules)];
        if (dates.Length == 0)
        {
            return null;
        }

        string source = countries switch
        {
            [] => "They are dates that were so in two years, and match no country's",
            [var only] => $"They match those of {only.ToString().ToUpperInvariant()}",
            _ => FormattableString.Invariant(
                $"They could be those of {countries.Length} countries, so only the days that were seen, or that all of those share, count"
            ),
        };
        var note = new Diagnostic(
            Finding.InferredHolidays,
            $"Holidays were worked out from {Words.Count(quiet.Count(dates.Contains), "working day")} that looked like Sundays. {source}. Give {Setting.Holidays} if you know the calendar."
        );
        return (WithEffects(HolidayCalendar.OfDates(dates), data, cancellation), note);
    }

    /// <summary>The countries whose holidays explain the days about equally well, the best first. None if even that one explains too few.</summary>
    private static PublicHolidayCountryCode[] CountriesInQuestion(int[] seenYears, Func<IEnumerable<DateOnly>, double[]> seenOn)
    {
        static double ScoreOf(double[] seen) =>
            seen.Sum(day =>
                day > Sunday ? 1
                : day < Ordinary ? -0.4
                : 0
            );

        (PublicHolidayCountryCode Code, double[] Seen)[] ranked =
        [
            .. Enum.GetValues<PublicHolidayCountryCode>()
                .Select(code => (Code: code, Seen: seenOn(HolidaysOf(code, seenYears).SelectMany(dates => dates).Distinct())))
                .OrderByDescending(country => ScoreOf(country.Seen)),
        ];
        double[] best = ranked[0].Seen;
        int hits = best.Count(day => day > Sunday);
        return hits < LeastHits || 5 * hits < 2 * best.Length
            ? []
            : [.. ranked.Where(country => ScoreOf(country.Seen) > ScoreOf(best) - TellingDays).Select(country => country.Code)];
    }

    /// <summary>The best country's holidays that held, and those not seen yet that all the countries have.</summary>
    private static IEnumerable<DateOnly> SharedHolidays(
        PublicHolidayCountryCode[] countries,
        int[] years,
        Func<IEnumerable<DateOnly>, double[]> seenOn
    )
    {
        if (countries.Length == 0)
        {
            return [];
        }

        ILookup<string, DateOnly> best = HolidaysOf(countries[0], years);
        double[] seen = seenOn(best.SelectMany(dates => dates).Distinct());
        HashSet<DateOnly> trusted =
            seen.Count(day => day > Sunday) >= TrustedShare * seen.Length ? [.. best.SelectMany(dates => dates)] : [];
        foreach (PublicHolidayCountryCode other in countries.Skip(1))
        {
            trusted.IntersectWith(HolidaysOf(other, years).SelectMany(dates => dates));
        }

        return best.SelectMany(holiday =>
            seenOn(holiday) is [_, ..] own ? holiday.Where(_ => own.Average() > Sunday) : holiday.Where(trusted.Contains)
        );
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
        yield return [.. years.Select(year => date.AddYears(year - date.Year))];

        int sinceEaster = date.DayNumber - HolidayEffects.EasterOf(date.Year).DayNumber;
        if (sinceEaster is >= -48 and <= 61)
        {
            yield return [.. years.Select(year => HolidayEffects.EasterOf(year).AddDays(sinceEaster))];
        }
    }
}
