namespace TrafficTft;

/// <summary>Turns the columns that the user named into covariates. A column of numbers is real, and any other categorical.</summary>
internal static class CovariateColumns
{
    /// <summary>Of rows that repeat a time, the first in <paramref name="rows"/> counts.</summary>
    public static Covariate Gather(
        IReadOnlyList<PlacedTable> tables,
        IEnumerable<(PlacedTable Table, int Row)> rows,
        int position,
        IReadOnlyList<string> sensors,
        int steps,
        ReadingLog log
    )
    {
        Column ColumnOf(PlacedTable table) => table.Layout.Covariates[position].Column;
        (Column first, CovariateRole role) = tables[0].Layout.Covariates[position];
        bool isStatic = role == CovariateRole.Static;
        string[]? categories = tables.All(table => ColumnOf(table).IsNumeric || ColumnOf(table).IsEmpty)
            ? null
            :
            [
                .. tables
                    .SelectMany(table => ColumnOf(table).Partition().FirstRows.Select(ColumnOf(table).LabelAt))
                    .Where(label => label.Length > 0)
                    .Distinct()
                    .Order(StringComparer.Ordinal),
            ];

        // A table with a column for each sensor gives one value to them all.
        bool shared = tables.All(table => table.Layout.IsColumnPerSensor && !sensors.Except(table.Names).Any());
        Series.Builder[] series =
        [
            .. Enumerable.Range(0, shared ? 1 : sensors.Count).Select(_ => new Series.Builder(isStatic ? 1 : steps)),
        ];
        Dictionary<string, int> index = sensors.Index().ToDictionary(sensor => sensor.Item, sensor => shared ? 0 : sensor.Index);
        foreach (PlacedTable table in tables)
        {
            (Column column, RawTable raw) = (ColumnOf(table), table.Layout.Table);
            if (categories is null && column.FirstTextRow is { } text && table.StepOf(text, 0) >= 0)
            {
                throw raw.Error(text, NumberReader.NotANumber(column.LabelAt(text), column.Name));
            }
        }

        bool isRevised = false;
        foreach ((PlacedTable table, int row) in rows)
        {
            Column column = ColumnOf(table);
            double value =
                categories is null ? column[row]
                : Array.BinarySearch(categories, column.LabelAt(row), StringComparer.Ordinal) is >= 0 and int code ? code
                : double.NaN;
            for (int source = 0; source < (shared ? 1 : table.Layout.Values.Count) && !double.IsNaN(value); source++)
            {
                if (
                    table.StepOf(row, source) is >= 0 and int step
                    && index.TryGetValue(table.Names[table.NameOf(row, source)], out int sensor)
                )
                {
                    ref double cell = ref series[sensor][isStatic ? 0 : step];
                    cell = double.IsNaN(cell) ? value : cell;
                    if (isStatic && cell != value)
                    {
                        throw table.Layout.Table.Error(
                            row,
                            $"'{column.Name}' is given as static, and changes within one sensor. Give it with --known or --observed."
                        );
                    }

                    isRevised |=
                        cell != value && table.Layout.Latest is null && double.IsNaN(table.Layout.Values[source].Column[row]);
                }
            }
        }

        if (isRevised && role == CovariateRole.Known)
        {
            log.Warn(
                Finding.ConflictingReadings,
                $"Rows with no reading give different values of '{first.Name}' for one time, and the first is used. To use the newest, name their time of arrival with {Setting.Latest}."
            );
        }

        return new Covariate(first.Name, role, [.. series.Select(builder => builder.Build())], categories);
    }
}
