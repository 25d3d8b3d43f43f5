namespace TrafficTft;

/// <summary>Finds the columns that name the sensor: those that leave each time with one value.</summary>
internal sealed class SensorColumns(
    RawTable table,
    Partition moments,
    IReadOnlyList<Column> measures,
    bool mayBeCorrected = false
)
{
    /// <summary>A clock change or a re-sent row repeats a few of a sensor's times. More than this share is a second sensor.</summary>
    private const double IncidentalShare = 0.02;

    /// <summary>A second sensor repeats half of the rows, and corrections may come close to that.</summary>
    private const double CorrectedShare = 0.4;

    private const int MostCandidates = 40;

    /// <summary>None if the table holds one sensor, or a column for each.</summary>
    public Column[] Choose(IEnumerable<Column> others)
    {
        Column[] labels =
        [
            .. others.Where(column =>
                !column.IsEmpty && (!column.IsNumeric || ColumnNames.IsId(column.Name)) && !ColumnNames.IsArrival(column.Name)
            ),
        ];

        // A time of day that was not understood also makes dates unique, and must not become the sensor.
        Column[] key = Conflicts([]).Incidental
            ? []
            : TellingApart([.. others.Where(column => !ColumnNames.IsPartOfDay(column.Name))], labels);

        // Short counts at different sites may never share a time, and a file of one site may still name it.
        Column[] places =
        [
            .. labels.Where(column =>
                ColumnNames.IsPlace(column.Name) && (2 * column.Partition().Count <= table.Rows || column.IsConstant)
            ),
        ];
        foreach (Column place in places.OrderByDescending(column => column.Partition().Count))
        {
            bool splits = Partition.Of(table.Rows, [.. key, place]).Count > Partition.Of(table.Rows, key).Count;
            key = splits ? [.. key.Append(place).OrderBy(column => column.Index)] : key;
        }

        return key.Length > 0 ? [.. key.Where(column => !IsMisspeltName(column, key))] : [.. places.Take(1)];
    }

    /// <summary>Whether a column tells apart only a stray row or two that the others of a key do not, as a name beside an id does.</summary>
    private bool IsMisspeltName(Column column, Column[] key)
    {
        Column[] others = [.. key.Except([column])];
        if (others.Length == 0 || column.IsNumeric || !others.Any(other => other.IsNumeric) || !Conflicts(others).Incidental)
        {
            return false;
        }

        var sensors = Partition.Of(table.Rows, others);
        Partition finer = sensors.And(column.Partition());
        int agreeing = finer
            .Groups.CountBy(group => group)
            .GroupBy(group => sensors.Groups[finer.FirstRows[group.Key]])
            .Sum(spellings => spellings.Max(spelling => spelling.Value));
        return agreeing < table.Rows && table.Rows - agreeing <= IncidentalShare * table.Rows / sensors.Count;
    }

    /// <summary>Refuses rows that repeat a sensor and time because they are its parts, which a mean would blur.</summary>
    public void RefuseParts(Column[] sensor, IEnumerable<Column> others)
    {
        (int rows, bool incidental) = Conflicts(sensor);
        Column[] parts = rows == 0 ? [] : RowParts.Among(table, moments, sensor, others);
        if (
            parts.Length > 0
            && 10 * Conflicts([.. sensor, .. parts]).Rows <= rows
            && (!incidental || parts.Any(part => ColumnNames.IsPart(part.Name)))
        )
        {
            throw table.Error(
                ConflictingRows(sensor).First(),
                $"rows of one sensor and time differ in {Words.List(parts.Select(part => part.Name))}. "
                    + $"Keep them apart with --sensor \"{string.Join(',', sensor.Concat(parts).Select(column => column.Name))}\", or add them up with --sum."
            );
        }
    }

    private Column[] TellingApart(Column[] others, Column[] labels)
    {
        // A column with a new value in nearly every row makes times unique without being a sensor.
        Column[] candidates =
        [
            .. others
                .Where(column => labels.Contains(column) || column.IsWhole)
                .Take(MostCandidates)
                .Where(column =>
                    !column.IsConstant
                    && (2 * column.Partition().Count <= table.Rows || (moments.Count == 1 && labels.Contains(column)))
                )
                .OrderBy(column => (!labels.Contains(column), !ColumnNames.IsPlace(column.Name), column.Partition().Count)),
        ];
        (Column Column, (int Rows, bool Incidental) Left)[] singles =
        [
            .. candidates.Select(column => (column, Conflicts([column]))),
        ];
        if (
            singles.FirstOrDefault(single => single.Left.Incidental).Column is { } plain
            && (labels.Contains(plain) || !candidates.Any(labels.Contains))
        )
        {
            return [plain];
        }

        Column[] named = [.. candidates.Where(labels.Contains)];
        int before = Conflicts([]).Rows;
        Column[] helpful = [.. singles.Where(single => single.Left.Rows < before).Select(single => single.Column)];
        Column[][] pairs =
            named.Length > 3
                ? []
                : [.. from first in named from second in named where first.Index < second.Index select new[] { first, second }];
        return pairs.Where(pair => Conflicts(pair).Incidental).ToArray() is [var onlyPair] ? onlyPair
            : helpful.Length == 0 && 2 * before < table.Rows ? []
            : named is [var only] && helpful.Contains(only) && 4 * Conflicts([only]).Rows < before ? [only]
            : throw Ambiguity(helpful);
    }

    private BadInputException Ambiguity(Column[] helpful) =>
        table.Error(
            ConflictingRows([]).First(),
            helpful.Length == 0
                ? "times repeat with different values, and no column tells the rows apart. If a column holds the time of day, name it with --time DATE,TIME; if one names the sensor, with --sensor; and if one tells when a row was corrected, with --latest."
                : $"times repeat with different values, and no single column plainly names the sensor. The candidates are {Words.List(helpful.Select(column => column.Name))}. "
                    + "Name one or more with --sensor, separated by commas, and give --sum to add up the rows that are left."
        );

    private (int Rows, bool Incidental) Conflicts(Column[] key)
    {
        int[] rows = [.. ConflictingRows(key)];
        if (rows.Length == 0)
        {
            return (0, true);
        }

        var sensors = Partition.Of(table.Rows, key);
        Dictionary<int, int> sizes = sensors.Groups.CountBy(sensor => sensor).ToDictionary();
        return (
            rows.Length,
            rows.CountBy(row => sensors.Groups[row])
                .All(sensor =>
                    sensor.Value
                    <= Math.Max(
                        (mayBeCorrected ? CorrectedShare : IncidentalShare) * sizes[sensor.Key],
                        sizes[sensor.Key] >= 12 ? 1 : 0
                    )
                )
        );
    }

    /// <summary>Rows whose sensor and time an earlier row has, with another value.</summary>
    private IEnumerable<int> ConflictingRows(Column[] key)
    {
        Partition cells = key.Length == 0 ? moments : moments.And(Partition.Of(table.Rows, key));
        Column[] compared = [.. measures.Except(key)];
        return Enumerable
            .Range(0, table.Rows)
            .Where(row =>
                cells.FirstRows[cells.Groups[row]] is var first
                && first != row
                && compared.Any(column => Math.Abs(column[row] - column[first]) > 0)
            );
    }
}
