namespace TrafficTft;

/// <summary>A table with a row for each detector and whole times in its header, read as if it had a row for each reading.</summary>
internal sealed class TimesAcross(RawTable table, Column[] key, Column[] covariates, (Column Column, string Time)[] readings)
    : RowReader(table.Source)
{
    private const int LeastTimes = 3;

    private string[] _cells = [];
    private long _next = -1;

    public override int Line => table.LineOf((int)Math.Clamp((_next - 1) / readings.Length, 0, table.Rows - 1));

    public override int Count => _cells.Length;

    public override string Description => $"{table.Description}, with times across";

    public override bool StartsWithHeader => true;

    public override ReadOnlySpan<char> this[int column] => column < _cells.Length ? _cells[column] : default;

    /// <summary>The longer table, whose first columns are the sensor, the time and the value. Null if the table is not laid out so.</summary>
    public static RawTable? Unfolded(RawTable table, ReadOptions options, ReadingLog log)
    {
        Func<string, Stamp?> parse = (options.TimeFormat ?? options.Remembered?.TimeFormat) is { } format
            ? new TimeFormat(format).Parse
            : Stamp.Parse;
        string? TimeOf(Column column) =>
            column
                .Headings.Prepend(string.Join(' ', column.Headings))
                .FirstOrDefault(text =>
                    parse(text) is { Date: not null } stamp && stamp.Day(FieldOrder.Dmy)?.Year is null or > 1950
                );
        if (
            table.IsArray
            || options.Time.Count > 0
            || table.Columns.TakeLast(2 * LeastTimes).All(column => TimeOf(column) is null)
        )
        {
            return null;
        }

        (Column Column, string Time)[] readings =
        [
            .. from column in table.Columns let time = TimeOf(column) where time is not null select (column, time),
        ];
        Column[] others = [.. table.Columns.Except(readings.Select(reading => reading.Column)).Where(column => !column.IsEmpty)];
        bool rowsAreDated = others.Any(column =>
            !column.IsNumeric && column.Mostly(label => Stamp.Parse(label) is { Date: not null })
        );
        if (
            readings.Length < LeastTimes
            || (rowsAreDated && readings.DistinctBy(reading => parse(reading.Time)!.Date).Count() <= 2)
        )
        {
            return null;
        }

        Column[] covariates = table.Find([.. options.Covariates.Select(entry => entry.Column)], "a covariate");
        Column[] key = options.Sensor.Count > 0 ? table.Find(options.Sensor, "--sensor") : KeyAmong(table, others);
        foreach (Column column in others)
        {
            Fate fate =
                covariates.Contains(column) ? Fate.Covariate
                : key.Contains(column) || ColumnNames.IsId(column.Name) ? Fate.Label
                : Fate.NotChosen;
            log.Account.PassOver(fate, column.NumberCells, column.Name);
        }

        return RawTable.Load(() => new TimesAcross(table, key, covariates, readings), DecimalMark.Point, log, default);
    }

    public override void Dispose() { }

    protected override bool Advance()
    {
        if (_next < 0)
        {
            _cells = ["sensor", "time", "value", .. covariates.Select(column => column.Name)];
        }
        else if (_next < (long)table.Rows * readings.Length)
        {
            int row = (int)(_next / readings.Length);
            (Column column, string time) = readings[_next % readings.Length];
            string sensor = key.Length == 0 ? "value" : string.Join(' ', key.Select(part => part.LabelAt(row))).Trim();
            _cells =
            [
                sensor,
                time,
                double.IsNaN(column[row]) ? column.LabelAt(row) : Csv.Number(column[row]),
                .. covariates.Select(other => other.LabelAt(row)),
            ];
        }
        else
        {
            return false;
        }

        _next++;
        return true;
    }

    /// <summary>The first label that tells all rows apart, or else the labels together.</summary>
    private static Column[] KeyAmong(RawTable table, Column[] others)
    {
        Column[] labels =
        [
            .. others
                .Where(column =>
                    (!column.IsNumeric || ColumnNames.IsId(column.Name) || column.Index == 0) && !ColumnNames.IsTotal(column.Name)
                )
                .OrderBy(ValueColumns.NumbersRows),
        ];
        if (labels.FirstOrDefault(column => column.Partition().Count == table.Rows) is { } single)
        {
            return [single];
        }

        return Partition.Of(table.Rows, labels).Count == table.Rows
            ? labels
            : throw table.Error(
                "it has times across its header, and no column names each row's sensor. Name one or more with --sensor, or add one."
            );
    }
}
