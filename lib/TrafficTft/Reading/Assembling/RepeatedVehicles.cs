namespace TrafficTft;

/// <summary>Exports of single vehicles may overlap, and a vehicle that two of them list passed once.</summary>
internal static class RepeatedVehicles
{
    /// <summary>Two counters see some vehicles in the same second by chance. An overlap repeats nearly every row of its stretch.</summary>
    private const double RepeatedShare = 0.9;

    private const int LeastRepeats = 3;

    public static void LeaveOut(PlacedTable[] tables, ReadingLog log)
    {
        // For each kind of row, the most that any one file has: alike rows within a file are different vehicles.
        Dictionary<string, int> earlier = [];
        int leftOut = 0;
        foreach (PlacedTable table in tables.Length > 1 ? tables : [])
        {
            string[] rows = RowsOf(table);
            Dictionary<string, int> own = [];
            List<int> repeats = [];
            foreach ((int row, string text) in rows.Index())
            {
                own[text] = own.GetValueOrDefault(text) + 1;
                if (own[text] <= earlier.GetValueOrDefault(text))
                {
                    repeats.Add(row);
                }
            }

            if (FillTheirSteps(table, repeats))
            {
                repeats.ForEach(table.LeaveOut);
                leftOut += repeats.Count;
            }

            foreach ((string text, int count) in own)
            {
                earlier[text] = Math.Max(count, earlier.GetValueOrDefault(text));
            }
        }

        if (leftOut > 0)
        {
            log.Note(
                $"Repeats: the files overlap, and {Words.Count(leftOut, "vehicle")} that two of them list are counted once."
            );
        }
    }

    private static string[] RowsOf(PlacedTable table)
    {
        RawTable raw = table.Layout.Table;
        Column[] columns =
        [
            .. raw
                .Columns.Where(column => !ValueColumns.NumbersRows(column))
                .OrderBy(column => column.Name, StringComparer.Ordinal),
        ];
        return [.. Enumerable.Range(0, raw.Rows).Select(row => string.Join('\t', columns.Select(column => column.LabelAt(row))))];
    }

    /// <summary>The first and the last step of an overlap may be shared only in part.</summary>
    private static bool FillTheirSteps(PlacedTable table, List<int> repeats)
    {
        if (repeats.Count < LeastRepeats)
        {
            return false;
        }

        (int Sensor, int Step) CellOf(int row) => (table.Sensors.Groups[row], table.StepOf(row, 0));
        HashSet<int> sensors = [.. repeats.Select(row => CellOf(row).Sensor)];
        int[] steps = [.. repeats.Select(row => CellOf(row).Step)];
        int first = steps.Min();
        int last = steps.Max();
        bool IsInside(int row) => CellOf(row) is var (sensor, step) && step > first && step < last && sensors.Contains(sensor);

        int inside = Enumerable.Range(0, table.Layout.Table.Rows).Count(IsInside);
        return inside > 0 ? repeats.Count(IsInside) >= RepeatedShare * inside : AreOneRun(repeats);
    }

    private static bool AreOneRun(List<int> rows) => rows.Count >= RepeatedShare * (rows[^1] - rows[0] + 1);
}
