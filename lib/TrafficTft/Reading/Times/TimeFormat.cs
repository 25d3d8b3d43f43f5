using System.Globalization;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Reads times by a pattern that the user gives, in .NET's letters or in those of strftime.</summary>
internal sealed partial class TimeFormat
{
    private static readonly Dictionary<char, string> Strftime = new()
    {
        ['Y'] = "yyyy",
        ['y'] = "yy",
        ['m'] = "MM",
        ['d'] = "dd",
        ['H'] = "HH",
        ['I'] = "hh",
        ['M'] = "mm",
        ['S'] = "ss",
        ['f'] = "FFFFFFF",
        ['p'] = "tt",
        ['b'] = "MMM",
        ['B'] = "MMMM",
        ['a'] = "ddd",
        ['A'] = "dddd",
        ['z'] = "zzz",
    };

    private readonly string[] _patterns;
    private readonly string _letters;

    public TimeFormat(string given)
    {
        string pattern = !given.Contains('%')
            ? given
            : Directive()
                .Replace(given, part =>
                    part.Length > 1 && Strftime.TryGetValue(part.Value[^1], out string? own) ? own : $"\\{part.Value[^1]}"
                );
        _letters = Literal().Replace(pattern, "");
        bool hasHalves = !_letters.Contains('h') || _letters.Contains('t');
        BadInputException.ThrowUnless(
            "yMd".All(_letters.Contains) && hasHalves,
            $"--time-format '{given}' needs a year (yyyy), a month (MM) and a day (dd). Hours are HH, or hh with tt, and minutes are mm. An example is \"dd.MM.yyyy HH:mm\"."
        );

        // Where the fields are separated, one digit will do for two.
        _patterns = [pattern, TwoDigits().Replace(pattern, "$1")];
    }

    public Stamp? Parse(string text)
    {
        const DateTimeStyles Styles = DateTimeStyles.AllowWhiteSpaces | DateTimeStyles.AssumeUniversal;
        return DateTimeOffset.TryParseExact(text, _patterns, CultureInfo.InvariantCulture, Styles, out DateTimeOffset time)
            ? Stamp.Of(time.DateTime, _letters.AsSpan().ContainsAny("zKZ") ? time.Offset : null)
            : null;
    }

    [GeneratedRegex("%-?.|[^ ]")]
    private static partial Regex Directive();

    [GeneratedRegex(@"\\.|'[^']*'|""[^""]*""")]
    private static partial Regex Literal();

    [GeneratedRegex(@"(?<![A-Za-z])([MdHh])\1(?![A-Za-z])")]
    private static partial Regex TwoDigits();
}
