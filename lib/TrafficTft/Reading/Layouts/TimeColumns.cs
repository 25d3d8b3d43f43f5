namespace TrafficTft;

/// <summary>The columns that give each row's time, and the stamp that each distinct combination of them spells.</summary>
internal sealed class TimeColumns(Column[] columns, Partition moments, Func<int, Stamp?> stampAt)
{
    private Stamp?[] _stamps = [.. moments.FirstRows.Select(stampAt)];

    private TimeColumns(RawTable table, Column[] columns, Func<int, Stamp?> stampAt)
        : this(columns, Partition.Of(table.Rows, columns), stampAt) { }

    /// <summary>None where the times come from outside the rows.</summary>
    public IReadOnlyList<Column> Columns => columns;

    /// <summary>Rows grouped by the text of their time.</summary>
    public Partition Moments { get; } = moments;

    /// <summary>One for each group; null where the text is no time.</summary>
    public IReadOnlyList<Stamp?> Stamps => _stamps;

    /// <summary>Whether the table is a bare matrix, whose rows follow each other by a given step.</summary>
    public bool IsCounted { get; init; }

    /// <summary>Whether the heading says that each time is the end of its interval.</summary>
    public bool AreEnds => HasClock && !AreStarts && columns.Length > 0 && ColumnNames.NamesEnd(columns[^1].Name);

    public bool AreStarts { get; set; }

    public bool HasClock => _stamps.Any(stamp => stamp?.Clock > TimeSpan.Zero);

    public static TimeColumns Find(RawTable table, ReadOptions options, ReadingLog log)
    {
        Column[] given = table.Find(options.Time, "--time");
        bool named = given.Length > 0;
        IReadOnlyList<Column> candidates = named ? given : [.. table.Columns.Except(TableLayout.LatestOf(table, options))];
        TimeColumns? ByFormat(string? format) =>
            format is null ? null : FromFormat(table, candidates, new TimeFormat(format), named);
        TimeColumns? found =
            table.IsArray ? null
            : options.TimeFormat is not null ? ByFormat(options.TimeFormat)
            : ByFormat(options.Remembered?.TimeFormat)
                ?? FromDate(table, candidates, named, options.CountRows)
                ?? FromParts(table, candidates);
        // Seconds from 20,000 to 80,000 would pass for a spreadsheet's days.
        bool mayLackDates =
            !table.IsArray && options.TimeFormat is null && (found is null || ElapsedSeconds.IsHeading(found.Columns[0].Name));
        if (mayLackDates && ElapsedSeconds.TimesOf(table, candidates, options, log) is { } elapsed)
        {
            return elapsed;
        }

        if (found is null && options.Feed is not null && given is [var ofFeed])
        {
            // Its sieve refuses the rows that have no time.
            return new(table, given, row => Stamp.Parse(ofFeed.LabelAt(row)));
        }

        if (found is null)
        {
            return mayLackDates && YearlessDates.TimesOf(table, candidates, options) is { } yearless
                ? WithClock(table, yearless, candidates, named)
                : UndatedTable.TimesOf(table, given, options, log);
        }

        if (options.Start is not null)
        {
            throw table.Error(
                $"it has times in '{found.Columns[0].Name}', and --start is for a file with none. Leave --start out."
            );
        }

        found._stamps = MonthNames.Settle(found._stamps, problem =>
            table.Error($"in the column '{found.Columns[0].Name}', {problem}")
        );
        EndStamps.ReadRangesOfHours(found);
        return found;
    }

    public static Stamp? Join(Stamp? date, Stamp? clock) =>
        date is null || clock?.Clock is null ? null : date with { Clock = clock.Clock, Offset = clock.Offset };

    public void Revise(Func<Stamp, Stamp> change) =>
        _stamps = Array.ConvertAll(_stamps, stamp => stamp is null ? null : change(stamp));

    private static TimeColumns? FromFormat(RawTable table, IReadOnlyList<Column> candidates, TimeFormat format, bool named)
    {
        // The pattern may span columns that stand side by side.
        IEnumerable<Column[]> choices =
            from width in Enumerable.Range(1, Math.Min(6, candidates.Count))
            from first in Enumerable.Range(0, Math.Min(40, candidates.Count - width + 1))
            select candidates.Skip(first).Take(width).ToArray();
        Stamp? Read(Column[] columns, int row) => format.Parse(string.Join(' ', columns.Select(column => column.LabelAt(row))));
        int[] sample = Statistics.Thinned([.. Enumerable.Range(0, table.Rows)], 20);
        Column[]? date = choices.FirstOrDefault(columns =>
            2 * sample.Count(row => Read(columns, row) is not null) > sample.Length
        );
        return date is null ? null : WithClock(table, new(table, date, row => Read(date, row)), candidates, named);
    }

    private static TimeColumns? FromDate(RawTable table, IReadOnlyList<Column> candidates, bool named, bool areVehicles)
    {
        // A number is a date only under a name that says so: a reading may well be 20240101.
        Stamp? Read(Column column, string label) =>
            column.IsNumeric ? NumberStamps.Parse(label, table.DayZero) : Stamp.Parse(label);
        Column[] dated =
        [
            .. candidates
                .Where(column =>
                    (!column.IsNumeric || named || ColumnNames.IsTime(column.Name))
                    && column.Mostly(label => Read(column, label) is { Date: not null })
                )
                .OrderBy(column => (ColumnNames.IsArrival(column.Name), ColumnNames.IsEnd(column.Name)))
                .ThenByDescending(column => column.Partition().Count),
        ];
        Column? date = dated.Skip(1).FirstOrDefault(other => !areVehicles && ArrivalColumns.Precedes(other, dated[0], Read))
            ?? dated.FirstOrDefault();
        return date is null
            ? null
            : WithClock(table, new(table, [date], row => Read(date, date.LabelAt(row))), candidates, named);
    }

    private static TimeColumns? FromParts(RawTable table, IReadOnlyList<Column> candidates)
    {
        Column? Part(string names, bool mayBeNamed = false) =>
            candidates.FirstOrDefault(column =>
                ColumnNames.Is(column.Name, names) && (column.IsWhole || (mayBeNamed && !column.IsEmpty))
            );
        if (
            Part(ColumnNames.Years) is not { } year
            || Part(ColumnNames.Months, mayBeNamed: true) is not { } month
            || Part(ColumnNames.Days) is not { } day
        )
        {
            return null;
        }

        Stamp? DateAt(int row) =>
            !month.IsNumeric ? Stamp.Parse($"{day.LabelAt(row)} {month.LabelAt(row)} {year.LabelAt(row)}")
            : year[row] >= 0 && month[row] >= 0 && day[row] >= 0
                ? new(((int)year[row], (int)month[row], (int)day[row]), FieldOrder.Ymd, null, null)
            : null;
        return WithClock(table, new(table, [year, month, day], DateAt), candidates, named: false);
    }

    private static TimeColumns WithClock(RawTable table, TimeColumns dates, IEnumerable<Column> candidates, bool named) =>
        !dates.HasClock && ClockColumns.Find(candidates.Except(dates.Columns), named) is { } clock
            ? new TimeColumns(
                [.. dates.Columns, .. clock.Columns],
                dates.Moments.And(Partition.Of(table.Rows, clock.Columns)),
                row => Join(dates.Stamps[dates.Moments.Groups[row]], clock.At(row))
            )
            {
                AreStarts = clock.AreStarts,
            }
            : dates;
}
