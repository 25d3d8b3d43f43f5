using System.Globalization;

namespace TrafficTft;

/// <summary>The columns that give each row's time, and the stamp that each distinct combination of them spells.</summary>
internal sealed class TimeColumns
{
    private TimeColumns(RawTable table, Column[] columns, Func<int, Stamp?> stampAt)
    {
        (Columns, Moments) = (columns, Partition.Of(table.Rows, columns));
        Stamps = [.. Moments.FirstRows.Select(stampAt)];
    }

    private TimeColumns(int rows, DateTime start, TimeSpan step)
    {
        int[] each = [.. Enumerable.Range(0, rows)];
        (Columns, Moments) = ([], new Partition(each, each));
        Stamps = [.. each.Select(row => Stamp.Of(start + (step * row), null))];
    }

    public IReadOnlyList<Column> Columns { get; }

    /// <summary>Rows grouped by the text of their time.</summary>
    public Partition Moments { get; }

    /// <summary>One for each group; null where the text is no time.</summary>
    public IReadOnlyList<Stamp?> Stamps { get; }

    public bool HasClock => Stamps.Any(stamp => stamp?.Clock > TimeSpan.Zero);

    public static TimeColumns Find(RawTable table, ReadOptions options)
    {
        Column[] given = table.Find(options.Time, "--time");
        IReadOnlyList<Column> candidates = given.Length > 0 ? given : table.Columns;
        TimeColumns? found = FromDate(table, candidates, given.Length > 0) ?? FromParts(table, candidates);
        if (found is not null)
        {
            return options.Start is null
                ? found
                : throw table.Error(
                    $"it has times in '{found.Columns[0].Name}', and --start is for a file with none. Leave --start out."
                );
        }

        if (given.Length > 0 || options is not { Start: { } start, Step: { } step })
        {
            throw table.Error(
                given.Length > 0
                    ? $"'{given[0].Sample(1).FirstOrDefault()}' in the column '{given[0].Name}' is not a date. Name another column with --time."
                    : "no column holds dates. Name one with --time, or for a bare matrix give the first row's time with --start and the step with --step, such as --step 5min."
            );
        }

        BadInputException.ThrowUnless(
            start.Year + (step.TotalDays * table.Rows / 365) < ReadingLimits.LastYear,
            $"{table.Source}: with that --start and --step, its rows run past the year {ReadingLimits.LastYear}."
        );
        return new TimeColumns(table.Rows, start, step);
    }

    private static bool Mostly(Column column, Func<string, bool> test) =>
        column.Sample().ToArray() is { Length: > 0 } labels && 2 * labels.Count(test) > labels.Length;

    private static TimeColumns? FromDate(RawTable table, IReadOnlyList<Column> candidates, bool named)
    {
        // A number is a date only under a name that says so: a reading may well be 20240101.
        Stamp? Read(Column column, string label) => !column.IsNumeric ? Stamp.Parse(label) : FromNumber(label);
        Column? date = candidates
            .Where(column =>
                (!column.IsNumeric || named || ColumnNames.IsTime(column.Name))
                && Mostly(column, label => Read(column, label) is { Date: not null })
            )
            .OrderBy(column => ColumnNames.IsEnd(column.Name))
            .ThenByDescending(column => column.Partition().Count)
            .FirstOrDefault();
        if (date is null)
        {
            return null;
        }

        var alone = new TimeColumns(table, [date], row => Read(date, date.LabelAt(row)));
        return !alone.HasClock && FindClock(candidates.Except([date]), named) is { } clock
            ? new TimeColumns(table, [date, .. clock.Columns], row =>
                Join(alone.Stamps[alone.Moments.Groups[row]], clock.At(row))
            )
            : alone;
    }

    private static TimeColumns? FromParts(RawTable table, IReadOnlyList<Column> candidates)
    {
        Column? Part(string names) => candidates.FirstOrDefault(column => ColumnNames.Is(column.Name, names) && column.IsWhole);
        if (
            Part("year yr yyyy jahr année") is not { } year
            || Part("month mon m mo monat mois") is not { } month
            || Part("day d dd tag jour") is not { } day
        )
        {
            return null;
        }

        Clock? clock = FindClock(candidates.Except([year, month, day]), named: false);
        Stamp? DateAt(int row) =>
            year[row] >= 0 && month[row] >= 0 && day[row] >= 0
                ? new(((int)year[row], (int)month[row], (int)day[row]), FieldOrder.Ymd, null, null)
                : null;
        return new TimeColumns(table, [year, month, day, .. clock?.Columns ?? []], row =>
            clock is null ? DateAt(row) : Join(DateAt(row), clock.At(row))
        );
    }

    private static Stamp? Join(Stamp? date, Stamp? clock) =>
        date is null || clock?.Clock is null ? null : date with { Clock = clock.Clock, Offset = clock.Offset };

    private static Clock? FindClock(IEnumerable<Column> candidates, bool named)
    {
        // A label such as 12-3 could as well name a site, so with no colon or letter it needs a name that says otherwise.
        bool IsClock(Column column, string label) =>
            Stamp.Parse(label) is { Date: null }
            && (
                named
                || label.Any(character => character == ':' || char.IsLetter(character))
                || ColumnNames.IsPartOfDay(column.Name)
            );
        Column? text = candidates
            .Where(column => !column.IsNumeric && Mostly(column, label => IsClock(column, label)))
            .OrderBy(column => (column.IsConstant, ColumnNames.IsEnd(column.Name)))
            .FirstOrDefault();
        if (text is not null)
        {
            return new([text], row => Stamp.Parse(text.LabelAt(row)));
        }

        Column? hour = candidates.FirstOrDefault(column =>
            (named || ColumnNames.Is(column.Name, "hour hours hr hh h stunde heure hora uur time")) && column.IsWhole
        );
        if (hour is null)
        {
            return null;
        }

        // Hours 1 to 24 name the end of their interval. Larger numbers are hours and minutes run together, such as 1415.
        Column? minute = candidates.FirstOrDefault(column =>
            column != hour && (named || ColumnNames.Is(column.Name, "minute minutes min mm")) && column.IsWhole
        );
        (double least, double most) = (hour.Numbers().Min(), hour.Numbers().Max());
        Stamp? At(int row)
        {
            (double hours, double minutes) =
                most > 24
                    ? (Math.Floor(hour[row] / 100), hour[row] % 100)
                    : (hour[row] - (least >= 1 && most == 24 ? 1 : 0), minute?[row] ?? 0);
            return hours is >= 0 and <= 24 && minutes is >= 0 and < 60
                ? new(null, null, new TimeSpan((int)hours, (int)minutes, 0), null)
                : null;
        }

        return new(minute is null ? [hour] : [hour, minute], At);
    }

    /// <summary>20240304, with or without the time run on; Unix time in seconds or milliseconds; or a spreadsheet's count of days.</summary>
    private static Stamp? FromNumber(string label)
    {
        string? format = label.Length switch
        {
            6 => "yyMMdd",
            8 => "yyyyMMdd",
            10 => "yyyyMMddHH",
            12 => "yyyyMMddHHmm",
            14 => "yyyyMMddHHmmss",
            _ => null,
        };
        if (
            format is not null
            && DateTime.TryParseExact(label, format, CultureInfo.InvariantCulture, DateTimeStyles.None, out DateTime time)
            && time.Year is >= 1980 and < 2100
        )
        {
            return Stamp.Of(time, null);
        }

        return NumberReader.Peek(label) switch
        {
            >= 20_000 and < 80_000 and var days => Stamp.Of(
                new DateTime(1899, 12, 30).AddSeconds(Math.Round(days * 86_400)),
                null
            ),
            >= 3e8 and < 5e9 and var seconds => Stamp.Of(DateTime.UnixEpoch.AddSeconds(Math.Round(seconds)), TimeSpan.Zero),
            >= 3e11 and < 5e12 and var milliseconds => Stamp.Of(
                DateTime.UnixEpoch.AddSeconds(Math.Round(milliseconds / 1000)),
                TimeSpan.Zero
            ),
            _ => null,
        };
    }

    private sealed record Clock(Column[] Columns, Func<int, Stamp?> At);
}
