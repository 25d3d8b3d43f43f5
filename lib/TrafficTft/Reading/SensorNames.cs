using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Names the sensors of one table or several.</summary>
internal static partial class SensorNames
{
    /// <summary>Sets each table's names, and returns them all: columns in their order, and labels with their numbers in numeric order.</summary>
    public static string[] Assign(IReadOnlyList<PlacedTable> tables, ReadingLog log)
    {
        foreach (PlacedTable table in tables)
        {
            TableLayout layout = table.Layout;
            table.Names =
                layout.Sensor.Count > 0
                    ?
                    [
                        .. table.Sensors.FirstRows.Select(row =>
                            string.Join(' ', layout.Sensor.Select(column => column.LabelAt(row))).Trim()
                        ),
                    ]
                : layout.IsRowPerDay ? ["value"]
                :
                [
                    .. layout.Values.Select(value =>
                        layout.Table.HasHeader
                            ? value.Column.Name
                            : Csv.Number(value.Column.Index + 1 - layout.Time.Columns.Count)
                    ),
                ];
        }

        PlacedTable[] unlabelled = [.. tables.Where(table => table.Layout.Sensor.Count == 0)];
        bool single = unlabelled.All(table => table.Names.Length == 1);
        foreach (
            PlacedTable[] alike in unlabelled
                .GroupBy(table => single ? "" : table.Names[0])
                .Select(group => group.ToArray())
                .Where(group => group.Length > 1)
        )
        {
            bool apart = Overlap(alike);
            bool namedByHeader = single && alike.DistinctBy(table => table.Names[0]).Count() == alike.Length;
            bool byFile = alike.DistinctBy(table => table.FileName).Count() == alike.Length;
            log.Note(
                apart
                    ? "Files: their times overlap, so each holds its own sensors."
                    : "Files: their times follow each other, so they hold the same sensors."
            );
            foreach (PlacedTable table in alike)
            {
                string file = byFile ? table.FileName : table.Layout.Table.Source;
                table.Names = !apart
                    ? single
                        ? alike[0].Names
                        : table.Names
                    : namedByHeader
                        ? table.Names
                        : single
                            ? [file]
                            : [.. table.Names.Select(name => $"{file} {name}")];
            }
        }

        IEnumerable<string> names = tables.SelectMany(table => table.Names).Distinct();
        static string Padded(string name) => Digits().Replace(name, run => run.Value.PadLeft(20, '0'));
        return unlabelled.Length == tables.Count
            ? [.. names]
            : [.. names.OrderBy(Padded, StringComparer.Ordinal).ThenBy(name => name, StringComparer.Ordinal)];
    }

    /// <summary>Exports of one sensor may share a few rows at their ends, but then with the same values.</summary>
    private static bool Overlap(PlacedTable[] tables)
    {
        var earlier = new Dictionary<int, double>();
        foreach (PlacedTable table in tables)
        {
            (int Step, double Value)[] readings = [.. table.FirstSensor()];
            (int Step, double Value)[] shared = [.. readings.Where(reading => earlier.ContainsKey(reading.Step))];
            int differing = shared.Count(reading => earlier[reading.Step] != reading.Value);
            if (2 * differing > shared.Length && (differing > 1 || readings.Length < 10))
            {
                return true;
            }

            Array.ForEach(readings, reading => earlier[reading.Step] = reading.Value);
        }

        return false;
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
