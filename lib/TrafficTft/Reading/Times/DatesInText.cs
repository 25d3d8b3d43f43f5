using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Finds dates within titles, headings and the names of files.</summary>
internal static partial class DatesInText
{
    public static IEnumerable<Stamp> Find(string text) => Texts(text).Select(date => Stamp.Parse(date)!);

    /// <summary>Each as a cell would spell it.</summary>
    public static IEnumerable<string> Texts(string text) =>
        WholeDate()
            .Matches(text)
            .Select(match =>
                match.Groups["year"].Success
                    ? $"{match.Groups["year"]}-{match.Groups["month"]}-{match.Groups["day"]}"
                    : match.Value
            )
            .Where(date => Stamp.Parse(date) is { Date: not null });

    /// <summary>What is left without its dates, months, weeks and times, so that two exports of one counter are called alike.</summary>
    public static string Without(string text)
    {
        text = NamedPeriod()
            .Replace(text, match => MonthNames.InCommonLanguages(match.Groups["word"].Value) > 0 ? " " : match.Value);
        return Gaps().Replace(NumberedPeriod().Replace(text, " "), " ").Trim(' ', '-', '.', ',', '/', ':');
    }

    /// <summary>Whether it names a month and no day, as 2022-05 and May 2022 do.</summary>
    public static bool IsMonth(string text) =>
        Month().Match(text) is { Success: true } match
        && (
            !match.Groups["word"].Success
            || MonthNames.Guess([match.Groups["word"].Value.ToLowerInvariant()], inAnyLanguage: true) > 0
        );

    [GeneratedRegex(
        """
(?<![0-9]) (?: (?<year>(?:19|20)[0-9]{2}) [-_./\\]? (?<month>0[1-9]|1[0-2]) [-_./\\]? (?<day>[0-3][0-9])
| [0-9]{1,2} [-_./] [0-9]{1,2} [-_./] (?:19|20)[0-9]{2} | [0-9]{1,2} \.?[-_\ ]? \p{L}{3,}\.? [-_\ ]? (?:19|20)[0-9]{2}
| \p{L}{3,} \ [0-9]{1,2},\ (?:19|20)[0-9]{2} ) (?![0-9])
""",
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex WholeDate();

    [GeneratedRegex(
        @"(?:(?<![0-9])[0-9]{1,2}(?:st|nd|rd|th|\.)?[-_ ]?)?(?<!\p{L})(?<word>\p{L}{3,})(?:[-_ ]?[0-9]{1,2}(?![0-9]))?"
    )]
    private static partial Regex NamedPeriod();

    [GeneratedRegex(
        """
(?<![0-9]) (?: (?:19[89]|20[0-4])[0-9] (?: [-_./\ ]? (?:0[1-9]|1[0-2]) (?: [-_./]?[0-3][0-9] (?:[-_T]?[0-9]{4,6})? )? | [-_./][1-9](?:[-_./][0-9]{1,2})? )?
| (?:[0-9]{1,2}[-_./]){1,2} (?:19|20)[0-9]{2} | [0-9]{1,2}[./][0-9]{1,2}[./][0-9]{2} | [0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?(?:\ ?[AP]M)? ) (?![0-9])
| (?<!\p{L}) (?: (?:q|h|w|kw|wk|week|month|year|day|part|page)[-_=\ ]?[0-9]{1,2}(?![0-9]) | (?:mon|tues|wednes|thurs|fri|satur|sun)day )
""",
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex NumberedPeriod();

    [GeneratedRegex(@"(?:\s|_|(?<=\s)[-./,])+")]
    private static partial Regex Gaps();

    [GeneratedRegex(
        @"^(?:(?:19|20)[0-9]{2}[-/.M]?(?:0?[1-9]|1[0-2])|(?:0?[1-9]|1[0-2])[-/.](?:19|20)[0-9]{2}|(?<word>\p{L}{3,})\.?[- /](?:19|20)[0-9]{2}|(?:19|20)[0-9]{2}[- /](?<word>\p{L}{3,}))$"
    )]
    private static partial Regex Month();
}
