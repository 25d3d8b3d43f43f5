using System.Collections.Concurrent;
using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>Which days are holidays: the public holidays of a country or region in any year, a list of dates, or both.</summary>
public sealed class HolidayCalendar
{
    /// <summary>A holiday that is less like a Sunday than this is taken as a day of its own weekday.</summary>
    private const double DayOffEffect = 0.5;

    private readonly ConcurrentDictionary<DateOnly, bool> _known = new();
    private readonly ConcurrentDictionary<DateOnly, double> _effects = new();
    private readonly PublicHolidays? _public;

    [JsonConstructor]
    internal HolidayCalendar(
        string? country,
        IReadOnlyList<DateOnly> dates,
        string? region = null,
        bool countsBothDays = false,
        IReadOnlyList<SeenHoliday>? seen = null
    )
    {
        Seen = seen;
        Country = country?.ToUpperInvariant() is "UK" ? "GB" : country?.ToUpperInvariant();
        Dates = [.. dates.Distinct().Order()];
        Region = region?.ToUpperInvariant();
        CountsBothDays = countsBothDays;
        _public = Country is null ? null : new PublicHolidays(Country, Region);
    }

    /// <summary>The ISO 3166 code, or null for a list of dates.</summary>
    public string? Country { get; }

    /// <summary>The listed dates, in order.</summary>
    public IReadOnlyList<DateOnly> Dates { get; }

    // What version 1 lacks is left out of the JSON, whose hash names checkpoints.

    /// <summary>The part of the country, such as BY, or null for its national holidays.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public string? Region { get; }

    /// <summary>Whether a holiday counts on its own date as well as on the day that is given off for it. Version 1 had the latter alone.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    internal bool CountsBothDays { get; }

    /// <summary>How the holidays of a model's training went. With none, every holiday is like a Sunday.</summary>
    [JsonInclude]
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    internal IReadOnlyList<SeenHoliday>? Seen { get; }

    /// <summary>The holidays of a country such as DE, or of a region such as DE-BY. A holiday and the day that is given off for it both count.</summary>
    /// <exception cref="BadInputException">The code is not known; the message lists those that are.</exception>
    public static HolidayCalendar OfCountry(string code)
    {
        ArgumentNullException.ThrowIfNull(code);
        string[] parts = code.Trim().Split(['-', '_'], 2);
        return new(parts[0], [], parts.ElementAtOrDefault(1), countsBothDays: true);
    }

    /// <summary>These dates and no others.</summary>
    public static HolidayCalendar OfDates(IEnumerable<DateOnly> dates)
    {
        ArgumentNullException.ThrowIfNull(dates);
        return new(null, [.. dates]);
    }

    /// <summary>The same holidays and some more, such as a city's own.</summary>
    public HolidayCalendar With(IEnumerable<DateOnly> dates)
    {
        ArgumentNullException.ThrowIfNull(dates);
        return new(Country, [.. Dates, .. dates], Region, CountsBothDays);
    }

    /// <summary>Whether a time falls on a holiday.</summary>
    public bool Contains(DateTime time) =>
        _known.GetOrAdd(DateOnly.FromDateTime(time), static (day, calendar) => calendar.IsHoliday(day), this);

    /// <summary>The country or region, and the number of listed dates.</summary>
    public override string ToString()
    {
        string? code = Region is null ? Country : $"{Country}-{Region}";
        string listed = Words.Count(Dates.Count, "listed date");
        return code is null ? listed
            : Dates.Count == 0 ? code
            : $"{code} and {listed}";
    }

    /// <summary>A public holiday's name; null for a listed date, or where none is known.</summary>
    internal string? NameOf(DateTime time) => _public?.NameOf(DateOnly.FromDateTime(time));

    /// <summary>The same days, with a record of how they went.</summary>
    internal HolidayCalendar Having(IReadOnlyList<SeenHoliday>? seen) => new(Country, Dates, Region, CountsBothDays, seen);

    /// <summary>How far a day's traffic should lie from its weekday's toward a Sunday's: from 0 to 1, and 0 if it is no holiday.</summary>
    internal double EffectOn(DateTime time) =>
        !Contains(time) ? 0
        : Seen is null ? 1
        : _effects.GetOrAdd(DateOnly.FromDateTime(time), HolidayEffects.On, Seen);

    /// <summary>Whether it is a holiday whose traffic is more like a Sunday's than like its weekday's.</summary>
    internal bool IsDayOff(DateTime time) => EffectOn(time) >= DayOffEffect;

    /// <summary>A holiday at a weekend counts only on the day that is given off for it. Stored hashes are taken of this form.</summary>
    internal HolidayCalendar OfDaysOffAlone() => new(Country, Dates, Region);

    private bool IsHoliday(DateOnly day) =>
        Dates.Contains(day) || (_public is not null && (_public.IsDayOff(day) || (CountsBothDays && _public.IsMovedFrom(day))));
}
