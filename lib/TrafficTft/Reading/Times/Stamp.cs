using System.Globalization;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>How the three numbers of a date are ordered.</summary>
internal enum FieldOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>A date, a time of day or both, as one cell spells them. The order of a date's numbers may still be open.</summary>
/// <param name="Date">The three numbers as written; null for a time of day alone.</param>
/// <param name="Order">Null if the cell itself does not settle it.</param>
/// <param name="Clock">The time of day, up to 24:00.</param>
/// <param name="Offset">From UTC.</param>
internal sealed partial record Stamp((int, int, int)? Date, FieldOrder? Order, TimeSpan? Clock, TimeSpan? Offset)
{
    /// <summary>The words of a date whose month is named, by which its language is settled.</summary>
    public string[] Words { get; init; } = [];

    /// <summary>Null if the text is neither a date nor a time of day. Of an interval such as 7:00-7:15 it takes the start.</summary>
    public static Stamp? Parse(string text) =>
        text.Length is < 3 or > 100 || !text.AsSpan().ContainsAnyInRange('0', '9')
            ? null
            : ParseOne(text) ?? OddSpellings.StartOfInterval(text, ParseOne);

    public static Stamp Of(DateTime time, TimeSpan? offset) =>
        new((time.Year, time.Month, time.Day), FieldOrder.Ymd, time.TimeOfDay, offset);

    /// <summary>The day under an order, unless the cell has its own; null if there is no such day.</summary>
    public DateTime? Day(FieldOrder order)
    {
        (int first, int second, int third) = Date!.Value;
        (int year, int month, int day) = (Order ?? order) switch
        {
            FieldOrder.Dmy => (third, second, first),
            FieldOrder.Mdy => (third, first, second),
            _ => (first, second, third),
        };
        year +=
            year < 69 ? 2000
            : year < 100 ? 1900
            : 0;
        return year <= 9999 && month is >= 1 and <= 12 && day >= 1 && day <= DateTime.DaysInMonth(year, month)
            ? new DateTime(year, month, day)
            : null;
    }

    private static Stamp? ParseOne(string text)
    {
        // The commonest spelling is read without the patterns, which take ten times as long.
        if (
            text.Length == 19
            && DateTime.TryParseExact(
                text.Replace(' ', 'T'),
                "s",
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out DateTime iso
            )
        )
        {
            return Of(iso, null);
        }

        text = OddSpellings.WithHalfOfDayLast(text);
        return ParseUsual(text) ?? (OddSpellings.WithUsualSeparators(text) is { } usual ? ParseUsual(usual) : null);
    }

    private static Stamp? ParseUsual(string text)
    {
        text = BareRange()
            .Replace(Compact().Replace(text, "$1-$2-$3 $4:$5:0$6"), range =>
                $"{range.Groups[1]}{range.Groups[3]}:{range.Groups[2].Value.PadLeft(2, '0')}"
            );
        Match time = TimeOfDay().Match(text);
        TimeSpan? clock = time.Success ? ClockOf(time) : null;
        TimeSpan? offset = time.Groups["zone"].Success ? OffsetOf(time) : null;
        string rest = time.Success ? text.Remove(time.Index, time.Length) : text;
        if ((time.Success && clock is null) || offset?.Duration() > TimeSpan.FromHours(14))
        {
            return null;
        }

        return clock is not null && string.IsNullOrWhiteSpace(rest)
            ? new(null, null, clock, offset)
            : DateOf(rest, clock, offset);
    }

    private static int Number(Capture digits) =>
        digits.Length > 0 ? int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture) : 0;

    private static TimeSpan? ClockOf(Match time)
    {
        (int hour, int minute) = (Number(time.Groups["hour"]), Number(time.Groups["minute"]));
        double second = time.Groups["second"].Success
            ? double.Parse(time.Groups["second"].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
            : 0;
        Group half = time.Groups["half"].Success ? time.Groups["half"] : time.Groups["endHalf"];
        if (half.Success && hour <= 12)
        {
            // In 11:00-12:00PM the letters belong to the end, which lies in the other half of the day.
            bool crosses = !time.Groups["half"].Success && Number(time.Groups["endHour"]) % 12 < hour % 12;
            hour = (hour % 12) + (half.Value is "p" or "P" != crosses ? 12 : 0);
        }

        var clock = new TimeSpan(hour, minute, (int)Math.Round(second));
        return minute < 60 && second < 61 && clock <= TimeSpan.FromDays(1) ? clock : null;
    }

    private static TimeSpan OffsetOf(Match time) =>
        new TimeSpan(Number(time.Groups["offsetHour"]), Number(time.Groups["offsetMinute"]), 0)
        * (time.Groups["sign"].Value == "-" ? -1 : 1);

    private static Stamp? DateOf(string text, TimeSpan? clock, TimeSpan? offset)
    {
        if (NumericDate().Match(text) is { Success: true } date)
        {
            (Group first, Group second, Group third) = (date.Groups["first"], date.Groups["second"], date.Groups["third"]);
            return first.Length == 4
                ? third.Length <= 2
                    ? new((Number(first), Number(second), Number(third)), FieldOrder.Ymd, clock, offset)
                    : null
                : first.Length <= 2 && third.Length is 2 or 4
                    ? new((Number(first), Number(second), Number(third)), null, clock, offset)
                    : null;
        }

        // With the month in words there are two numbers.
        Match named = NamedDate().Match(text);
        CaptureCollection numbers = named.Groups["number"].Captures;
        string[] words = [.. named.Groups["word"].Captures.Select(word => word.Value.ToLowerInvariant())];
        if (numbers.Count != 2 || words.Length is 0 or > 6)
        {
            return null;
        }

        (Capture day, Capture year) = numbers[0].Length == 4 ? (numbers[1], numbers[0]) : (numbers[0], numbers[1]);
        if (year.Length is not (2 or 4) || day.Length > 2)
        {
            return null;
        }

        // Some language has a month like nearly any word, so the less common ones need more signs of a date.
        bool isLikely =
            clock is not null || year.ValueSpan is ['1', '9', _, _] or ['2', '0', _, _] || DayMonthYear().IsMatch(text);
        int month = MonthNames.Guess(words, inAnyLanguage: isLikely);
        return month == 0 ? null : new((Number(year), month, Number(day)), FieldOrder.Ymd, clock, offset) { Words = words };
    }

    [GeneratedRegex(@"^[0-9]{2}-\p{L}{3,}\.?-[0-9]{2}$")]
    private static partial Regex DayMonthYear();

    [GeneratedRegex(@"^((?:19|20|21)[0-9]{2})-?([01][0-9])-?([0-3][0-9])[T _]?([0-2][0-9])([0-5][0-9])([0-5][0-9])?(?![0-9:])")]
    private static partial Regex Compact();

    /// <summary>0700-0715 or 07-08.</summary>
    [GeneratedRegex(
        @"^(?:([01][0-9]|2[0-3])([0-5][0-9])\s*-\s*[0-2][0-9][0-5][0-9]|([01]?[0-9]|2[0-3])\s*-\s*[0-2]?[0-9]\s?h?)$"
    )]
    private static partial Regex BareRange();

    [GeneratedRegex(
        """
            (?: (?<=[0-9])[T_] | (?<![0-9.:/-]) )
            (?<hour>[0-9]{1,2})
            (?: (?: [:h] | (?<=[0-9],?\s[0-9]{1,2})\.(?![0-9]{2}\.[0-9]{4}) ) (?<minute>[0-9]{2}) (?: [:.] (?<second>[0-9]{1,3}(?:[.,][0-9]+)?) )? | (?=\s*(?:-\s*[0-9:]{1,5}\s*)?[ap]\.?\s?m\b) )
            (?: \s* (?<half>[ap]) \.?\s?m\b\.? )?
            (?: (?: (?<=^[^/]{0,11}) \s*(?:-|–|to)\s* | \s+(?:-|–|to)\s+ ) (?<endHour>[0-9]{1,2}) (?: [:h][0-9]{2}(?::[0-9]{2})? )? (?: \s*(?<endHalf>[ap])\.?\s?m\b\.? )? )?
            (?<zone> \s* (?:UTC|GMT)? (?<sign>[+-]) (?<offsetHour>[0-9]{1,2}) :? (?<offsetMinute>[0-9]{2})? (?![0-9]) | \s* (?:Z|UTC|GMT)\b )?
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex TimeOfDay();

    [GeneratedRegex(
        @"^(?:[\p{L}\p{M}-]{1,14}\.?,?\s+)?(?<first>[0-9]{1,4})[-/._年년]\s?(?<second>[0-9]{1,2})[-/._月월]\s?(?<third>[0-9]{1,4})[.,日일]?\s*(?:\(?\p{L}{1,12}\.?\)?)?\s*$"
    )]
    private static partial Regex NumericDate();

    [GeneratedRegex(
        @"^(?>(?<number>[0-9]{1,4})(?![0-9])(?:st|nd|rd|th|er)?|(?<word>[\p{L}\p{M}]+)|[-/.,_'’\s])+$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex NamedDate();
}
