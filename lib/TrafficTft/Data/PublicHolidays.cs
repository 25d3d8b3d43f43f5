using System.Globalization;
using System.Reflection;
using PublicHoliday;

namespace TrafficTft;

/// <summary>The rules of one country or region, from the library PublicHoliday.</summary>
internal sealed class PublicHolidays
{
    /// <summary>The ISO 3166-2 codes of the regions that the library calls by name.</summary>
    private static readonly Dictionary<string, string> Names = new()
    {
        ["GB-ENG"] = "England",
        ["GB-WLS"] = "Wales",
        ["GB-SCT"] = "Scotland",
        ["GB-NIR"] = "NorthernIreland",
        ["FR-57"] = "AlsaceMoselle",
        ["FR-67"] = "AlsaceMoselle",
        ["FR-68"] = "AlsaceMoselle",
        ["FR-6AE"] = "AlsaceMoselle",
        ["PT-20"] = "Acores",
        ["PT-30"] = "Madeira",
        ["NZ-AUK"] = "Auckland",
        ["NZ-WGN"] = "Wellington",
        ["NZ-CAN"] = "Canterbury",
        ["NZ-OTA"] = "Otago",
    };

    private static readonly string[] Provinces = ["AB", "BC", "MB", "NB", "NL", "NS", "NT", "NU", "ON", "PE", "QC", "SK", "YT"];

    private readonly IPublicHolidays _rules;
    private readonly string _code;

    /// <exception cref="BadInputException">There is no such country or region.</exception>
    public PublicHolidays(string country, string? region)
    {
        _code = region is null ? country : $"{country}-{region}";
        string[] codes = [.. Enum.GetNames<PublicHolidayCountryCode>().Select(code => code.ToUpperInvariant()).Order()];
        BadInputException.ThrowUnless(
            codes.Contains(country),
            $"There are no holidays for '{country}'. Give a file of dates, or one of these countries: {string.Join(' ', codes)}."
        );
        _rules = PublicHolidayFactory.GetPublicHolidayForCountry(Enum.Parse<PublicHolidayCountryCode>(country, ignoreCase: true));
        if (region is not null)
        {
            _rules = InRegion(_rules.GetType(), country, region);
        }
    }

    /// <summary>Whether the day is given off, which for a holiday at a weekend may be the Friday or Monday beside it.</summary>
    public bool IsDayOff(DateOnly day) => HolidayMends.IsDayOff(_code, day, IsInLibrary) ?? IsInLibrary(day);

    /// <summary>Whether a holiday falls on this day of a weekend, and another day is given off for it.</summary>
    public bool IsMovedFrom(DateOnly day)
    {
        static bool IsWeekend(DateOnly date) => date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;

        // Such a holiday has a fixed date, so it is a day off in the years in which that is a working day.
        bool HoldsIn(int direction) =>
            Enumerable
                .Range(1, 6)
                .Select(years => day.AddYears(direction * years))
                .Where(date => !IsWeekend(date))
                .Take(3)
                .All(IsDayOff);
        return IsWeekend(day)
            && day.Year is > 1900 and < 9000
            && (HoldsIn(1) || HoldsIn(-1))
            && Enumerable.Range(-2, 6).Any(later => IsDayOff(day.AddDays(later)));
    }

    /// <summary>As the library has it; null if it has none.</summary>
    public string? NameOf(DateOnly day)
    {
        lock (_rules)
        {
            return _rules
                .PublicHolidayNames(day.Year, CultureInfo.InvariantCulture)
                .TryGetValue(day.ToDateTime(default), out string[]? names)
                ? names.FirstOrDefault(name => !string.IsNullOrWhiteSpace(name))
                : null;
        }
    }

    private bool IsInLibrary(DateOnly day)
    {
        lock (_rules)
        {
            return _rules.IsPublicHoliday(day.ToDateTime(default));
        }
    }

    /// <summary>Each country's class has its own property for the region.</summary>
    private static IPublicHolidays InRegion(Type type, string country, string region)
    {
        PropertyInfo? property = type.GetProperties()
            .FirstOrDefault(property => property.CanWrite && (property.PropertyType.IsEnum || property.Name == "Province"));
        string[] regions =
            property is null ? []
            : property.PropertyType.IsEnum
                ?
                [
                    .. Enum.GetNames(property.PropertyType)
                        .Where(name => name.ToUpperInvariant() is not ("ALL" or "ONLYOFFICIAL")),
                ]
            : Provinces;
        static string Plain(string name) => string.Concat(name.Where(char.IsLetterOrDigit)).ToUpperInvariant();
        string? found = regions.FirstOrDefault(name =>
            Plain(name) == Plain(Names.GetValueOrDefault($"{country}-{region}", region))
        );
        BadInputException.ThrowUnless(
            found is not null,
            $"There are no holidays for '{country}-{region}'. "
                + (
                    regions.Length > 0
                        ? $"The regions are {string.Join(' ', regions)}."
                        : $"Give the region's own days in a file, as in --holidays {country},days.txt."
                )
        );
        // The factory's own instance is shared. Some constructors have optional parameters alone.
        var rules = (IPublicHolidays)
            Activator.CreateInstance(type, BindingFlags.OptionalParamBinding, binder: null, args: [], culture: null)!;
        property!.SetValue(rules, property.PropertyType.IsEnum ? Enum.Parse(property.PropertyType, found) : found);
        return rules;
    }
}
