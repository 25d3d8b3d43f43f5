using System.Globalization;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Time zones as pandas and Arrow store them: a name, a name from dateutil, or a fixed offset, which pandas pickles.</summary>
internal static partial class StoredZones
{
    /// <summary>Null for UTC and for a fixed offset.</summary>
    /// <exception cref="BadInputException">It is neither, nor a zone that is known.</exception>
    public static string? NameOf(string stored)
    {
        string name = Dateutil().Replace(stored, "");
        return OffsetOf(stored) is not null ? null
            : TimeZones.Find(name) is not null ? name
            : throw new BadInputException(
                $"The file's times are in the zone '{Words.Excerpt(name.ReplaceLineEndings(" "))}', which is not known. Save them in UTC, or in a zone such as Europe/Paris."
            );
    }

    /// <summary>Null unless the offset is fixed. A pickle is matched as text, and never run.</summary>
    public static TimeSpan? OffsetOf(string stored)
    {
        static int Number(Group digits) => digits.Success ? int.Parse(digits.Value, CultureInfo.InvariantCulture) : 0;

        GroupCollection parts = Offset().Match(stored).Groups;
        var written = new TimeSpan(Number(parts["hours"]), Number(parts["minutes"]), 0);
        TimeSpan offset =
            parts["sign"].Value == "-" ? -written : written + new TimeSpan(Number(parts["days"]), 0, 0, Number(parts["seconds"]));
        return parts[0].Success && offset.Duration() <= TimeSpan.FromHours(14) && offset.Seconds == 0 ? offset : null;
    }

    [GeneratedRegex(@"^dateutil/(?:.*/zoneinfo/)?")]
    private static partial Regex Dateutil();

    [GeneratedRegex(
        """
              ^(?:UTC|GMT)? (?<sign>[+-]) (?<hours>[0-9]{2}) :? (?<minutes>[0-9]{2})? $
            | ^(?:dateutil/)? (?:.*/)? (?:UTC|utc|Z) $
            | ^cpytz\n_UTC | \ntzutc\n
            | ^cpytz\nFixedOffset\n[^I]* I(?<minutes>-?[0-9]{1,4})\n
            | \ntimedelta\n[^I]* I(?<days>-?[01])\nI(?<seconds>[0-9]{1,5})\n
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Offset();
}
