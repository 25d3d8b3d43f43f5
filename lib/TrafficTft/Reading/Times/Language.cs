using System.Globalization;

namespace TrafficTft;

/// <summary>One language's names of months and weekdays, in lower case and with letters alone.</summary>
internal sealed class Language
{
    private readonly Dictionary<string, int> _months;
    private readonly Dictionary<string, int> _monthStarts;
    private readonly Dictionary<string, int> _weekdays;

    private Language(string name, DateTimeFormatInfo format)
    {
        Name = name;
        _months = Numbered(
            Whole,
            format.MonthNames,
            format.MonthGenitiveNames,
            format.AbbreviatedMonthNames,
            format.AbbreviatedMonthGenitiveNames
        );
        _monthStarts = Numbered(
            word => Enumerable.Range(3, Math.Max(0, word.Length - 3)).Select(length => word[..length]),
            format.MonthNames
        );
        _weekdays = Numbered(Whole, format.DayNames, format.AbbreviatedDayNames);
    }

    public string Name { get; }

    /// <summary>Every language that .NET knows here. Without ICU that is English alone.</summary>
    public static Language[] All() =>
        [
            .. from culture in CultureInfo.GetCultures(CultureTypes.NeutralCultures)
            let calendar = culture.OptionalCalendars.OfType<GregorianCalendar>().FirstOrDefault()
            where calendar is not null
            select new Language(culture.EnglishName, WithCalendar(culture, calendar)),
        ];

    /// <summary>From 1, or 0 if there is none. A name may be two words.</summary>
    public int MonthOf(string[] words) =>
        ExactMonthOf(words) is > 0 and int exact
            ? exact
            : words.Select(word => _monthStarts.GetValueOrDefault(word)).LastOrDefault(month => month > 0);

    public DateTime? DayOf(Stamp stamp) =>
        (stamp with { Date = (stamp.Date!.Value.Item1, MonthOf(stamp.Words), stamp.Date.Value.Item3) }).Day(FieldOrder.Ymd);

    /// <summary>How many dates have their weekday named rightly, and their month in full or as this language shortens it.</summary>
    public int Evidence(Stamp[] stamps, DateTime?[] days) =>
        stamps
            .Zip(days)
            .Sum(pair =>
                (pair.First.Words.Any(word => _weekdays.GetValueOrDefault(word) == 1 + (int)pair.Second!.Value.DayOfWeek) ? 2 : 0)
                + (ExactMonthOf(pair.First.Words) > 0 ? 1 : 0)
            );

    private static string[] Whole(string word) => [word];

    private static DateTimeFormatInfo WithCalendar(CultureInfo culture, Calendar calendar)
    {
        var format = (DateTimeFormatInfo)culture.DateTimeFormat.Clone();
        format.Calendar = calendar;
        return format;
    }

    /// <summary>Each spelling with its place in its list, from 1. One that stands for two places, or has a digit, is left out.</summary>
    private static Dictionary<string, int> Numbered(Func<string, IEnumerable<string>> spellings, params string[][] lists) =>
        (
            from names in lists
            from name in names.Index()
            where name.Item.Length > 0 && !name.Item.Any(char.IsDigit)
            from spelling in spellings(
                string.Concat(
                    name.Item.ToLowerInvariant().Where(letter => !char.IsPunctuation(letter) && !char.IsWhiteSpace(letter))
                )
            )
            group name.Index + 1 by spelling
        )
            .Where(places => places.Distinct().Count() == 1)
            .ToDictionary(places => places.Key, places => places.First());

    private int ExactMonthOf(string[] words) =>
        words
            .Concat(words.Zip(words.Skip(1), string.Concat))
            .Select(word => _months.GetValueOrDefault(word))
            .LastOrDefault(month => month > 0);
}
