using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Dates such as 16-May or 05/16 07:00, which take their year from the first row's date.</summary>
internal static partial class YearlessDates
{
    /// <summary>A year in which every date exists.</summary>
    private const int LeapYear = 2000;

    /// <summary>Null unless a column holds such dates.</summary>
    public static TimeColumns? TimesOf(RawTable table, IEnumerable<Column> candidates, ReadOptions options)
    {
        // A label such as 3-4 could as well name a link.
        Column? column = candidates.FirstOrDefault(column =>
            !column.IsNumeric
            && column.Mostly(label =>
                Parse(label) is not null
                && (ColumnNames.IsTime(column.Name) || label.Any(character => character == ':' || char.IsLetter(character)))
            )
        );
        if (column is null)
        {
            return null;
        }

        Partition labels = column.Partition();
        Stamp?[] stamps = [.. labels.FirstRows.Select(row => Parse(column.LabelAt(row)))];
        string first = $"'{Words.Excerpt(column.LabelAt(0))}' in the column '{column.Name}'";
        DateTime start = options.Start?.Date
            ?? throw table.Error($"{first} is a date with no year. Give the first row's date with --start.");
        FieldOrder[] given = options.DateOrder is { } named
            ? [named == DateOrder.Mdy ? FieldOrder.Mdy : FieldOrder.Dmy]
            : [FieldOrder.Dmy, FieldOrder.Mdy];
        bool IsStart(Stamp? stamp, FieldOrder order) =>
            stamp?.Day(order) is { } day && (day.Month, day.Day) == (start.Month, start.Day);
        FieldOrder[] fitting =
        [
            .. given.Where(order =>
                stamps.Any(stamp => IsStart(stamp, order)) && stamps.All(stamp => stamp is null || stamp.Day(order) is not null)
            ),
        ];
        if (fitting.Length == 0 || start.Year >= ReadingLimits.LastYear)
        {
            throw table.Error($"{first} has no year, and --start names none of its days. Give the earliest row's date.");
        }

        // A start such as 1 January fits both orders, and the one with the shorter span is meant.
        DateTime? From(DateTime earliest, Stamp? stamp, FieldOrder order) =>
            stamp?.Day(order)?.AddYears(earliest.Year - LeapYear) is { } day
                ? (day < earliest ? stamp.Day(order)!.Value.AddYears(earliest.Year + 1 - LeapYear) : day)
                : null;
        FieldOrder chosen = fitting.MinBy(order => stamps.Max(stamp => From(start, stamp, order)));

        // Where rows run forward and name no sensor, each follows the one before, for any number of years.
        bool runsOn =
            IsStart(stamps[0], chosen)
            && options.Sensor.Count == 0
            && table.Columns.All(other =>
                other == column || other.IsConstant || (other.IsNumeric && !ColumnNames.IsId(other.Name))
            );
        var days = new DateTime?[table.Rows];
        DateTime latest = start;
        for (int row = 0; row < table.Rows; row++)
        {
            days[row] = From(
                runsOn && latest > start.AddMonths(6) ? latest.AddMonths(-6) : start,
                stamps[labels.Groups[row]],
                chosen
            );
            latest = days[row] is { Year: <= ReadingLimits.LastYear } day ? day : latest;
        }

        if (!runsOn && days[0] > start.AddMonths(6) && days[^1] != start)
        {
            throw table.Error($"{first} has no year, and seems to come before --start. Give the earliest row's date.");
        }

        Stamp? StampAt(int row) =>
            days[row] is { } day ? Stamp.Of(day, null) with { Clock = stamps[labels.Groups[row]]!.Clock } : null;
        return new([column], labels.And(Partition.Of(table.Rows, row => days[row]?.Year ?? 0)), StampAt);
    }

    private static Stamp? Parse(string label)
    {
        GroupCollection parts = Yearless().Match(label).Groups;
        string date = parts["named"].Success ? $"{parts["named"]} {LeapYear}" : $"{parts["first"]}/{parts["second"]}/{LeapYear}";
        return parts[0].Success && Stamp.Parse($"{date} {parts["clock"]}".Trim()) is { Date: not null } stamp ? stamp : null;
    }

    [GeneratedRegex(
        """
            ^(?:\p{L}{2,9}\.?,?\s+)??
            (?: (?<first>[0-9]{1,2}) [-/.] (?<second>[0-9]{1,2}) \.?
              | (?<named> [0-9]{1,2} \.?[-/\ ]? \p{L}{3,}\.? | \p{L}{3,}\.? [-/\ ] [0-9]{1,2} ) )
            (?: ,?\s+ (?<clock> [0-9]{1,2}:[0-9]{2}.* ) )? $
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Yearless();
}
