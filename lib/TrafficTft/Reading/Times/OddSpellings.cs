using System.Text;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Brings rarer spellings of a time to those that <see cref="Stamp"/> reads.</summary>
internal static partial class OddSpellings
{
    /// <summary>The start of an interval such as [2022-05-16 00:00, 2022-05-16 00:20) or 2022-05-16T00:00/PT20M.</summary>
    public static Stamp? StartOfInterval(string text, Func<string, Stamp?> parse)
    {
        text = text is ['[' or '(' or ']', .. var inner, ']' or ')' or '['] ? inner : text;
        foreach (Match divider in Divider().Matches(text))
        {
            string end = text[(divider.Index + divider.Length)..].Trim(' ', '"');
            if (
                divider.Index >= 4
                && parse(text[..divider.Index].Trim(' ', '"')) is { } start
                && (
                    end.StartsWith("PT", StringComparison.Ordinal)
                    || (parse(end) is { } last && (last.Date is null ? start.Clock is not null : start.Date is not null))
                )
            )
            {
                return start;
            }
        }

        return null;
    }

    /// <summary>For 2022-03-26-00-15-00, 16MAY2022:07:15 or 2022-05-16 07. Null if the text is not of that kind.</summary>
    public static string? WithUsualSeparators(string text) =>
        Separated().Match(text) is { Success: true } match
            ? $"{match.Groups["date"].Value.Replace(' ', '-')} {match.Groups["hour"]}:{match.Groups["minute"].Value.PadLeft(2, '0')}:{match.Groups["second"].Value.PadLeft(2, '0')}{match.Groups["zone"]}"
            : null;

    /// <summary>East Asian and Greek words for the half of the day become AM and PM.</summary>
    public static string WithHalfOfDayLast(string text) =>
        Ascii.IsValid(text)
            ? text
            : HalfOfDay().Replace(text, match => $" {match.Groups["clock"]} {(match.Groups["am"].Success ? "AM" : "PM")}");

    [GeneratedRegex(@"->|--|[,;/~–—→]|\s(?:-|to|bis|à|au|a|tot)\s|(?<=:[0-9]{2})-(?=[0-9]{1,4}[-/.])")]
    private static partial Regex Divider();

    [GeneratedRegex(
        """
^(?<date> [0-9]{4}[-_./\ ][0-9]{1,2}[-_./\ ][0-9]{1,2} | [0-9]{1,2}[-_./][0-9]{1,2}[-_./][0-9]{4} | [0-9]{1,2}[-/]?\p{L}{3}[-/]?[0-9]{4} )
[-_.:T\ ]{1,3} (?<hour>[0-9]{1,2}) (?: [-_.:h\ ]? (?<minute>[0-9]{2}) (?: [-_.:m\ ]? (?<second>[0-9]{2}) (?:\.[0-9]+)? )? )?
(?: \s?(?:h|Uhr) | (?<zone> Z | \s?\+[0-9:]{2,5} | \s-[0-9:]{4,5} ) )? $
""",
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Separated();

    [GeneratedRegex(@"(?:(?<am>오전|上午|午前)|오후|下午|午後)\s*(?<clock>[0-9:]+)|(?<clock>[0-9:]{4,})\s*(?:(?<am>π)|μ)\.?μ\.?")]
    private static partial Regex HalfOfDay();
}
