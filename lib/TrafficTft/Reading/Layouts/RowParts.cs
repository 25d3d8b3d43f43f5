namespace TrafficTft;

/// <summary>Finds the columns in which the rows of one sensor and time differ, such as a direction or a mode.</summary>
internal static class RowParts
{
    private const int MostParts = 64;

    public static Column[] Among(RawTable table, Partition moments, Column[] sensor, IEnumerable<Column> others)
    {
        static bool MayBePart(Column column) =>
            ColumnNames.IsPart(column.Name)
                ? !column.IsNumeric || column.IsWhole
                : (!column.IsNumeric || ColumnNames.IsId(column.Name))
                    && !ColumnNames.MentionsAside(column.Name)
                    && !ColumnNames.IsPartOfDay(column.Name);

        Partition cells = moments.And(Partition.Of(table.Rows, sensor));
        List<Column> parts = [];
        foreach (
            Column column in others
                .Where(MayBePart)
                .OrderBy(column => !ColumnNames.IsPart(column.Name))
                .TakeWhile(_ => cells.Count < table.Rows)
        )
        {
            Partition own = column.Partition();
            if (
                own.Count <= Math.Min(MostParts, Math.Max(2, table.Rows / 2))
                && cells.And(own) is var finer
                && finer.Count > cells.Count
            )
            {
                parts.Add(column);
                cells = finer;
            }
        }

        return [.. parts];
    }

    /// <summary>For --sum. Where rows repeat throughout and no column tells them apart, they are numbered.</summary>
    public static Column[] ToAddUp(RawTable table, Partition moments, Column[] sensor, IEnumerable<Column> others)
    {
        Column[] parts = Among(table, moments, sensor, others);
        Partition cells = moments.And(Partition.Of(table.Rows, [.. sensor, .. parts]));
        var seen = new int[cells.Count];
        return 4 * (table.Rows - cells.Count) < table.Rows
            ? parts
            : [.. parts, Column.Of(table.Columns.Count, "the order of the rows", table.Rows, row => ++seen[cells.Groups[row]])];
    }

    /// <summary>Where rows are added up and no sensor is named: the columns that name whole sites.</summary>
    public static Column[] Sites(RawTable table, IEnumerable<Column> others) =>
        [
            .. others
                .Where(column =>
                    ColumnNames.IsSite(column.Name)
                    && !column.IsEmpty
                    && (column.IsConstant || 4 * column.Partition().Count <= table.Rows)
                )
                .OrderByDescending(column => column.Partition().Count)
                .Take(1),
        ];
}
