namespace TrafficTft;

/// <summary>Chooses the columns that hold readings. Row numbers and ids are never readings, and a total beats its parts.</summary>
internal static class ValueColumns
{
    /// <summary>The numeric columns that could be readings: those named as counts if others are named as something else.</summary>
    public static Column[] Candidates(IEnumerable<Column> columns)
    {
        static bool IsId(Column column) =>
            ColumnNames.IsId(column.Name)
            && !(ColumnNames.IsBarePlace(column.Name) && 2 * column.Partition().Count > column.Rows);
        Column[] numeric =
        [
            .. columns.Where(column =>
                column.IsNumeric && !IsId(column) && !ColumnNames.IsAside(column.Name) && !NumberStamps.Fill(column)
            ),
        ];
        numeric = numeric.Length > 1 ? [.. numeric.Where(column => !NumbersRows(column))] : numeric;
        numeric = BesideCounts.Without(numeric);
        if (
            numeric.Where(column => ColumnNames.IsPlainMeasure(column.Name)).ToArray() is [var plain]
            && !numeric.Any(other => other != plain && ColumnNames.IsCount(other.Name))
        )
        {
            return [plain];
        }

        // Among names that say nothing, one that mentions a day or a speed is likelier a road.
        Column[] rest = [.. numeric.Where(column => !ColumnNames.MentionsAside(column.Name) && !IsLabel(column))];
        return 2 * rest.Count(column => ColumnNames.IsCount(column.Name)) > rest.Length ? rest : numeric;
    }

    /// <summary>With no column for the sensor, each candidate is one, but for totals and their parts. A model keeps the columns that it knows.</summary>
    public static Column[] OnePerSensor(Column[] candidates, IEnumerable<Column> all, IReadOnlySet<string> known)
    {
        Column[] chosen = Totals.Resolve(candidates);
        Column[] familiar =
        [
            .. all.Where(column =>
                column.IsNumeric
                && column.Headings.Count > 0
                && (known.Contains(column.Name) || known.Contains(column.FormerName))
            ),
        ];
        return familiar.Except(chosen).Any() ? familiar : chosen;
    }

    /// <summary>With a column for the sensor, there is one column of readings.</summary>
    public static Column One(RawTable table, Column[] candidates, Partition sensors)
    {
        bool Varies(Column column) =>
            Enumerable.Range(0, table.Rows).Any(row => !column[row].Equals(column[sensors.FirstRows[sensors.Groups[row]]]));
        Column[] varied = candidates.Length > 1 && candidates.Any(Varies) ? [.. candidates.Where(Varies)] : candidates;
        if (DayIntervals.MayBeHours(varied))
        {
            throw table.Error(
                $"the columns from '{varied[0].Name}' on seem to be hours, but not which ones. Head them with times of day, such as 07:00."
            );
        }

        Column[] counts = [.. varied.Where(column => ColumnNames.IsCount(column.Name))];
        return varied is [var only]
            ? only
            : Totals.OfAll(varied)
                ?? (counts is [var count] ? count : null)
                ?? (varied.Where(column => ColumnNames.IsTotal(column.Name)).ToArray() is [var total] ? total : null)
                ?? throw table.Error(
                    $"the readings could be in {Words.List(varied.Select(column => column.Name))}. Name their column with --value."
                );
    }

    /// <summary>Whether it holds 0, 1, 2 and so on, in any order, under a name or in a place that a row number has.</summary>
    public static bool NumbersRows(Column column)
    {
        bool named = ColumnNames.IsIndex(column.Name) && column.Headings.Count > 0;
        if (!(named || column.Index == 0) || column.Rows <= 2 || !column.IsWhole)
        {
            return false;
        }

        // Under such a name, a filter may have left gaps in the numbers.
        (int distinct, double least, double span) = (
            column.Partition().Count,
            column.Numbers().Min(),
            column.Numbers().Max() - column.Numbers().Min()
        );
        return 10 * distinct >= 9 * column.Rows && (named ? span < 2.0 * distinct : least is 0 or 1 && span == distinct - 1);
    }

    /// <summary>A number that never changes describes the site. A counter that has died reads zero.</summary>
    private static bool IsLabel(Column column) => column.IsConstant && column[0] != 0 && !ColumnNames.IsCount(column.Name);
}
