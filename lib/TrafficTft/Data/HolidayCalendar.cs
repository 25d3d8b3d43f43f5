using System.Collections.Concurrent;
using System.Text.Json.Serialization;
using PublicHoliday;

namespace TrafficTft;

/// <summary>Which days are holidays: a country's public holidays in any year, or a list of dates.</summary>
public sealed class HolidayCalendar
{
    private readonly ConcurrentDictionary<DateOnly, bool> _known = new();
    private readonly IPublicHolidays? _country;

    [JsonConstructor]
    internal HolidayCalendar(string? country, IReadOnlyList<DateOnly> dates)
    {
        string[] codes = [.. Enum.GetNames<PublicHolidayCountryCode>().Select(code => code.ToUpperInvariant()).Order()];
        (Country, Dates) = (
            country?.ToUpperInvariant() is "UK" ? "GB" : country?.ToUpperInvariant(),
            [.. dates.Distinct().Order()]
        );
        BadInputException.ThrowUnless(
            Country is null || codes.Contains(Country),
            $"There are no holidays for '{country}'. Give a file of dates, or one of these countries: {string.Join(' ', codes)}."
        );
        _country = Country is null
            ? null
            : PublicHolidayFactory.GetPublicHolidayForCountry(Enum.Parse<PublicHolidayCountryCode>(Country, ignoreCase: true));
    }

    /// <summary>The ISO 3166 code, or null for a list of dates.</summary>
    public string? Country { get; }

    /// <summary>The listed dates, in order.</summary>
    public IReadOnlyList<DateOnly> Dates { get; }

    /// <summary>The national holidays of a country, by its two-letter code.</summary>
    /// <exception cref="BadInputException">The code is not known; the message lists those that are.</exception>
    public static HolidayCalendar OfCountry(string code) => new(code, []);

    /// <summary>These dates and no others.</summary>
    public static HolidayCalendar OfDates(IEnumerable<DateOnly> dates) => new(null, [.. dates]);

    /// <summary>Whether a time falls on a holiday.</summary>
    public bool Contains(DateTime time) =>
        _known.GetOrAdd(
            DateOnly.FromDateTime(time),
            static (day, calendar) => calendar._country?.IsPublicHoliday(day.ToDateTime(default)) ?? calendar.Dates.Contains(day),
            this
        );

    /// <summary>The country, or the number of dates.</summary>
    public override string ToString() => Country ?? Words.Count(Dates.Count, "listed date");
}
