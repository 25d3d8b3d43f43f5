namespace TrafficTft;

/// <summary>Says why each column of a table that holds numbers, and no readings, was not read.</summary>
internal static class ColumnFates
{
    /// <summary>Over a whole file, a total and its parts may differ by this share, through gaps in one part.</summary>
    private const double SumSlack = 0.1;

    public static (Column Column, Fate Fate)[] Of(TableLayout layout)
    {
        Column[] read = [.. layout.Values.Select(value => value.Column)];
        Column[] unread = [.. layout.Table.Columns.Except(read).Where(column => column.NumberCells > 0)];
        Fate?[] plain = Array.ConvertAll(unread, column => ByRole(layout, column));
        Column[] open = [.. unread.Where((_, place) => plain[place] is null)];
        Dictionary<Column, Fate> added = open.Length == 0 ? [] : ByArithmetic(read, open);
        return
        [
            .. unread.Select((column, place) => (column, plain[place] ?? added.GetValueOrDefault(column, ByName(column, read)))),
        ];
    }

    private static Fate? ByRole(TableLayout layout, Column column) =>
        layout.Time.Columns.Contains(column) || NumberStamps.Fill(column) ? Fate.Time
        : layout.Covariates.Any(covariate => covariate.Column == column) ? Fate.Covariate
        : layout.Key.Contains(column) || column == layout.Latest || !column.IsNumeric ? Fate.Label
        : ValueColumns.NumbersRows(column) ? Fate.RowNumber
        : ColumnNames.IsId(column.Name) || (column.IsConstant && column[0] != 0) ? Fate.Label
        : layout.CountsRows ? Fate.OtherMeasure
        : null;

    private static Fate ByName(Column column, Column[] read) =>
        ColumnNames.MentionsAside(column.Name) || BesideCounts.IsOtherMeasure(column) ? Fate.OtherMeasure
        : BesideCounts.IsClassOf(read, column) ? Fate.Part
        : Fate.NotChosen;

    /// <summary>The parts of columns that were read, and the totals of such columns and parts.</summary>
    private static Dictionary<Column, Fate> ByArithmetic(Column[] read, Column[] open)
    {
        static bool AddsUpOverall(Column total, Column[] parts) =>
            Math.Abs(parts.Sum(part => part.PositiveSum) - total.PositiveSum) <= SumSlack * total.PositiveSum;

        Dictionary<Column, Column[]> sums = Totals
            .SumsAmong([.. read.Concat(open).OrderBy(column => column.Index)])
            .Where(sum => AddsUpOverall(sum.Key, sum.Value))
            .ToDictionary();
        Dictionary<Column, Fate> fates = read.ToDictionary(column => column, _ => Fate.Reading);
        var wholes = new Queue<Column>(read);
        while (wholes.TryDequeue(out Column? whole))
        {
            foreach (Column part in sums.GetValueOrDefault(whole, []).Where(part => fates.TryAdd(part, Fate.Part)))
            {
                wholes.Enqueue(part);
            }
        }

        foreach ((Column total, Column[] parts) in sums.OrderBy(sum => sum.Key.PositiveSum))
        {
            if (parts.All(fates.ContainsKey))
            {
                fates.TryAdd(total, Fate.Total);
            }
        }

        return fates;
    }
}
