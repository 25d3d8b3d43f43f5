namespace TrafficTft;

/// <summary>Chooses the columns that hold readings. Row numbers and ids are never readings, and a total beats its parts.</summary>
internal static class ValueColumns
{
    private const int MostParts = 64;

    /// <summary>The numeric columns that could be readings: those named as counts if others are named as something else.</summary>
    public static Column[] Candidates(IEnumerable<Column> columns)
    {
        Column[] numeric = [.. columns.Where(column => column.IsNumeric && !ColumnNames.IsId(column.Name) && !ColumnNames.IsAside(column.Name))];
        numeric = numeric.Length > 1 ? [.. numeric.Where(column => !NumbersRows(column))] : numeric;
        if (numeric.Where(column => ColumnNames.IsPlainMeasure(column.Name)).ToArray() is [var plain] && !numeric.Any(other => other != plain && ColumnNames.IsCount(other.Name)))
        {
            return [plain];
        }

        return numeric.Any(column => ColumnNames.IsCount(column.Name)) ? [.. numeric.Where(column => !ColumnNames.MentionsAside(column.Name))] : numeric;
    }

    /// <summary>With no column for the sensor, each candidate is one.</summary>
    public static Column[] OnePerSensor(Column[] candidates) => TotalOf(candidates) is { } total ? [total] : candidates;

    /// <summary>With a column for the sensor, there is one column of readings.</summary>
    public static Column One(RawTable table, Column[] candidates, Partition sensors)
    {
        bool Varies(Column column) => Enumerable.Range(0, table.Rows).Any(row => !column[row].Equals(column[sensors.FirstRows[sensors.Groups[row]]]));
        Column[] varied = candidates.Length > 1 && candidates.Any(Varies) ? [.. candidates.Where(Varies)] : candidates;
        Column[] counts = [.. varied.Where(column => ColumnNames.IsCount(column.Name))];
        return varied is [var only] ? only
            : TotalOf(varied) ?? (counts is [var count] ? count : null)
            ?? (varied.Where(column => ColumnNames.IsTotal(column.Name)).ToArray() is [var total] ? total : null)
            ?? throw table.Error($"the readings could be in {Words.List(varied.Select(column => column.Name))}. Name their column with --value.");
    }

    /// <summary>Whether it holds 0, 1, 2 and so on, in any order, under a name or in a place that a row number has.</summary>
    public static bool NumbersRows(Column column) => (column.Index == 0 || ColumnNames.IsIndex(column.Name))
        && column.Rows > 2 && column.IsWhole && column.Partition().Count is var distinct && 10 * distinct >= 9 * column.Rows
        && (ColumnNames.IsIndex(column.Name) && column.Headings.Count > 0 ? column.Numbers().Max() - column.Numbers().Min() < 2.0 * distinct : column.Numbers().Min() is 0 or 1 && column.Numbers().Max() - column.Numbers().Min() == distinct - 1);

    private static Column? TotalOf(Column[] candidates)
    {
        Column[] counts = [.. candidates.Where(column => ColumnNames.IsCount(column.Name))];
        Column[] suspects = [.. candidates.Where(column => candidates.Length <= MostParts || ColumnNames.IsTotal(column.Name))];
        return suspects.FirstOrDefault(total => IsSum(total, [.. candidates.Except([total])]) || IsSum(total, [.. counts.Except([total])]));
    }

    // A class that the counter could not tell, or a gap in one part, puts a few rows out.
    private static bool IsSum(Column total, Column[] parts)
    {
        int[] rows = [.. Enumerable.Range(0, total.Rows).Where(row => total[row] > 0).Take(2000)];
        double slack = ColumnNames.IsTotal(total.Name) ? 0.02 : 1e-9;
        bool Adds(int row) => Math.Abs(parts.Sum(part => double.IsNaN(part[row]) ? 0 : part[row]) - total[row]) <= slack * total[row];
        return parts.Count(part => part.Numbers().Any(value => value != 0)) >= 2 && rows.Length > 0 && 10 * rows.Count(Adds) >= 9 * rows.Length;
    }
}
