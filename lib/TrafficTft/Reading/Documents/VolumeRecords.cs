using System.Globalization;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>The FHWA's hourly volume records, of the Traffic Monitoring Guides of 2001 and 2013. They differ in the digits of the year.</summary>
internal sealed partial class VolumeRecords(string source, Func<TextReader> open)
    : ListedRows(source, "the FHWA's hourly volume records", RowsOf(source, open))
{
    private const int DateStart = 13;
    private const int HourWidth = 5;
    private const int Hours = 24;

    public override bool StartsWithHeader => true;

    public override IReadOnlyList<string> SensorColumns => ["station", "direction", "lane"];

    /// <summary>Whether most of a file's first lines are such records.</summary>
    public static bool AreIn(string[] lines) => 2 * lines.Count(Record().IsMatch) > lines.Length;

    private static IEnumerable<(int Line, string[] Cells)> RowsOf(string source, Func<TextReader> open)
    {
        yield return (
            1,
            [
                "state",
                "station",
                "direction",
                "lane",
                "date",
                .. Enumerable.Range(0, Hours).Select(hour => FormattableString.Invariant($"{hour:00}:00")),
            ]
        );

        using TextReader text = open();
        int? yearDigits = null;
        int line = 0;
        while (text.ReadLine()?.TrimEnd('\u001A') is { } record)
        {
            line++;
            if (!string.IsNullOrWhiteSpace(record))
            {
                yearDigits ??= YearDigitsOf(record);
                yield return (
                    line,
                    CellsOf(record, yearDigits.Value)
                        ?? throw new BadInputException(
                            $"{source}, line {line}: this is no whole hourly volume record with a date and its weekday, as the others are. Correct it or remove it."
                        )
                );
            }
        }
    }

    /// <summary>A record of 2001 has 141 columns at most, and one of 2013 begins its date with a century.</summary>
    private static int YearDigitsOf(string record) =>
        DateOf(record, 4) is not null && (DateOf(record, 2) is null || record.TrimEnd().Length > 141) ? 4 : 2;

    /// <summary>Null unless the date exists and the weekday after it, from Sunday as 1, is its own or left out.</summary>
    private static DateTime? DateOf(string record, int yearDigits)
    {
        string fields = record.PadRight(DateStart + 9)[DateStart..].Replace(' ', '0');
        string format = yearDigits == 4 ? "yyyyMMdd" : "yyMMdd";
        return
            DateTime.TryParseExact(
                fields[..format.Length],
                format,
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out DateTime date
            )
            && date.Year is >= ReadingLimits.FirstYear and <= ReadingLimits.LastYear
            && fields[format.Length] - '0' is var weekday
            && (weekday == 0 || weekday == (int)date.DayOfWeek + 1)
            ? date
            : null;
    }

    private static string[]? CellsOf(string record, int yearDigits)
    {
        int first = DateStart + yearDigits + 5;
        int hoursEnd = first + (Hours * HourWidth);
        int length = record.TrimEnd().Length;

        // An editor may trim the blanks of missing hours, but only a cut ends within one.
        bool isWhole = length <= hoursEnd + 1 && (length >= hoursEnd || (length >= first && (length - first) % HourWidth == 0));
        if (!isWhole || record[0] != '3' || DateOf(record, yearDigits) is not { } date)
        {
            return null;
        }

        record = record.PadRight(hoursEnd);
        return
        [
            $"state {record[1..3]}",
            record[5..11].Trim(),
            record[11..12],
            record[12..13],
            date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
            .. Enumerable.Range(0, Hours).Select(hour => record.Substring(first + (hour * HourWidth), HourWidth).Trim()),
        ];
    }

    [GeneratedRegex(@"^3[0-9 ][0-9][0-9 ][0-9A-Za-z][^,;|\t]{6}[0-9]{2}[0-9 ]{7}[-0-9 ]{60,123}\s*$")]
    private static partial Regex Record();
}
