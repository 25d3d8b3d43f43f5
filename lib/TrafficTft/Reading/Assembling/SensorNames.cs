using System.Globalization;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Names the sensors of one table or several.</summary>
internal static partial class SensorNames
{
    /// <summary>Stands between a sensor's name and that of its part, until the parts are added up.</summary>
    public const char PartMark = '\u001F';

    /// <summary>Sets each table's names, and returns them all: columns in their order, and labels with their numbers in numeric order.</summary>
    public static string[] Assign(IReadOnlyList<PlacedTable> tables, IReadOnlySet<string> known, ReadingLog log)
    {
        Dictionary<PlacedTable, string[]> own = tables.ToDictionary(table => table, table => table.Names = OwnNames(table));
        FileSensors.TellApart(tables, known, log);
        PaddedIds.Join(tables, log);
        if (known.Count > 0)
        {
            Recognise(own, known);
        }

        string[] names = [.. tables.SelectMany(table => table.Names).Distinct()];
        WarnOfLookAlikes(names, log);
        static string Padded(string name) => Digits().Replace(name, run => run.Value.PadLeft(20, '0'));
        return tables.All(table => table.Layout.Sensor.Count == 0)
            ? names
            : [.. names.OrderBy(Padded, StringComparer.Ordinal).ThenBy(name => name, StringComparer.Ordinal)];
    }

    /// <summary>Ids may differ in case on purpose, so such names are not joined.</summary>
    private static void WarnOfLookAlikes(string[] names, ReadingLog log)
    {
        var loosely = StringComparer.Create(CultureInfo.InvariantCulture, CompareOptions.IgnoreCase | CompareOptions.IgnoreWidth);
        string[] alike =
        [
            .. names
                .GroupBy(name => name.TrimEnd('.', ',').TrimStart('0'), loosely)
                .Where(group => group.Count() > 1)
                .SelectMany(group => group),
        ];
        if (alike.Length > 0)
        {
            log.Warn(
                Finding.GuessedLayout,
                $"The names {Words.List(alike)} differ only in spelling, and were kept apart. If they are one sensor, spell them alike."
            );
        }
    }

    private static string[] OwnNames(PlacedTable table)
    {
        TableLayout layout = table.Layout;
        string NameOf(ValueColumn value) =>
            layout.IsRowPerDay ? "value"
            : layout.Table.HasHeader || layout.CountsRows ? value.Column.Name
            : Csv.Number(value.Column.Index + 1 - layout.Time.Columns.Count);
        static string LabelOf(IEnumerable<Column> columns, int row) =>
            string.Join(' ', columns.Select(column => column.LabelAt(row))).Trim();
        string NameAt(int row)
        {
            string sensor = layout.Sensor.Count > 0 ? LabelOf(layout.Sensor, row) : NameOf(layout.Values[0]);
            return layout.Parts.Count == 0 || sensor.Length == 0 ? sensor : $"{sensor}{PartMark}{LabelOf(layout.Parts, row)}";
        }

        return layout.IsColumnPerSensor ? [.. layout.Values.Select(NameOf)] : [.. table.Sensors.FirstRows.Select(NameAt)];
    }

    /// <summary>A sensor that a model does not know takes another name that it could have had, if the model knows that one.</summary>
    private static void Recognise(Dictionary<PlacedTable, string[]> own, IReadOnlySet<string> known)
    {
        Dictionary<string, string> bySpelling = known
            .DistinctBy(name => Labels.Tidy(name).Trim())
            .ToDictionary(name => Labels.Tidy(name).Trim());
        foreach (string name in known)
        {
            bySpelling.TryAdd(PaddedIds.Unpadded(name), name);
        }

        HashSet<string> taken = [.. own.Keys.SelectMany(table => table.Names)];
        Dictionary<string, string> renamed = [];
        foreach ((PlacedTable table, string[] names) in own)
        {
            string[] places = [.. FileMarks.Of(table).Places, table.Layout.Table.Source];
            IEnumerable<string> OthersOf(int index) =>
                [
                    names[index],
                    .. table.Layout.IsColumnPerSensor ? [table.Layout.Values[index].Column.FormerName] : Array.Empty<string>(),
                    .. places.Select(place => $"{place} {names[index]}"),
                    .. names.Length == 1 ? places : [],
                ];
            foreach (
                (int index, string name) in table
                    .Names.Index()
                    .Where(name => !known.Contains(name.Item) && !renamed.ContainsKey(name.Item))
            )
            {
                if (
                    OthersOf(index)
                        .Select(other => bySpelling.GetValueOrDefault(other))
                        .OfType<string>()
                        .FirstOrDefault(taken.Add) is
                    { } familiar
                )
                {
                    renamed[name] = familiar;
                }
            }

            table.Names = [.. table.Names.Select(name => renamed.GetValueOrDefault(name, name))];
        }
    }

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
