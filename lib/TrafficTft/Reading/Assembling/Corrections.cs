namespace TrafficTft;

/// <summary>Orders the rows of feeds that correct themselves, by the column that <see cref="ReadOptions.Latest"/> names.</summary>
internal static class Corrections
{
    /// <summary>Of rows that rank alike, the later in the files comes first. An empty cell ranks below all.</summary>
    public static (PlacedTable Table, int Row)[] LatestFirst(PlacedTable[] tables, DateOrder? given)
    {
        Dictionary<PlacedTable, Stamp?[]> stamps = tables.ToDictionary(table => table, StampsOf);
        FieldOrder order = DateOrders.Settle(
            from table in tables
            from row in stamps[table].Index()
            where row.Item is not null
            select (row.Item, (Func<string, BadInputException>)(message => table.Layout.Table.Error(row.Index, message))),
            given,
            new ReadingLog()
        );
        double RankOf(PlacedTable table, int row)
        {
            Column column = table.Layout.Latest!;
            return stamps[table][row] is { Date: not null } stamp && stamp.Day(order) is { } day
                    ? (day - DateTime.UnixEpoch + (stamp.Clock ?? default) - (stamp.Offset ?? default)).TotalSeconds
                : !double.IsNaN(column[row]) ? column[row]
                : NumberReader.IsMissing(column.LabelAt(row)) ? double.NegativeInfinity
                : throw table.Layout.Table.Error(
                    row,
                    $"'{Words.Excerpt(column.LabelAt(row))}' in the column '{column.Name}' is neither a time nor a number, so --latest cannot rank it. Correct it."
                );
        }

        return [.. InFileOrder(tables).OrderBy(cell => RankOf(cell.Table, cell.Row)).Reverse()];
    }

    public static IEnumerable<(PlacedTable Table, int Row)> InFileOrder(IEnumerable<PlacedTable> tables) =>
        tables.SelectMany(table => Enumerable.Range(0, table.Layout.Table.Rows), (table, row) => (table, row));

    private static Stamp?[] StampsOf(PlacedTable table)
    {
        Column column = table.Layout.Latest!;
        Partition labels = column.Partition();
        Stamp?[] distinct =
        [
            .. labels.FirstRows.Select(row => double.IsNaN(column[row]) ? Stamp.Parse(column.LabelAt(row)) : null),
        ];
        return Array.ConvertAll(labels.Groups, label => distinct[label]);
    }
}
