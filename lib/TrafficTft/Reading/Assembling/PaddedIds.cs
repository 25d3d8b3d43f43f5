namespace TrafficTft;

/// <summary>A spreadsheet saves the id 000071 as 71. The two are one sensor, unless they give different readings for one time.</summary>
internal static class PaddedIds
{
    public static void Join(IReadOnlyList<PlacedTable> tables, ReadingLog log)
    {
        string[][] alike =
        [
            .. tables
                .SelectMany(table => table.Names)
                .Distinct()
                .GroupBy(Unpadded)
                .Where(names => names.Count() == 2 && names.Contains(names.Key))
                .Select(names => names.ToArray()),
        ];
        if (alike.Length == 0)
        {
            return;
        }

        HashSet<string> apart = Contradicting(tables, [.. alike.SelectMany(names => names)]);
        Dictionary<string, string> padded = alike
            .Where(names => !apart.Contains(Unpadded(names[0])))
            .ToDictionary(names => Unpadded(names[0]), names => names.MaxBy(name => name.Length)!);
        foreach (PlacedTable table in tables)
        {
            table.Names = [.. table.Names.Select(name => padded.GetValueOrDefault(name, name))];
        }

        log.Warn(
            Finding.GuessedLayout.For(padded.Values.Select(name => name.Replace(SensorNames.PartMark, ' ')), names =>
                $"In some rows, {names} have lost their leading zeros. They were taken for the same sensors."
            )
        );
    }

    /// <summary>With no leading zeros in any word that is a number.</summary>
    public static string Unpadded(string name) =>
        !name.Contains('0')
            ? name
            : string.Join(
                SensorNames.PartMark,
                name.Split(SensorNames.PartMark).Select(part => string.Join(' ', part.Split(' ').Select(WithoutZeros)))
            );

    private static string WithoutZeros(string word) =>
        word.Length > 1 && word.All(char.IsAsciiDigit) ? word[..^1].TrimStart('0') + word[^1] : word;

    /// <summary>The plain ids whose two spellings have different readings at one step.</summary>
    private static HashSet<string> Contradicting(IReadOnlyList<PlacedTable> tables, HashSet<string> names)
    {
        var cells =
            from table in tables
            from value in table.Layout.Values.Index()
            from row in Enumerable.Range(0, table.Layout.Table.Rows)
            let name = table.Names[table.NameOf(row, value.Index)]
            where names.Contains(name) && !double.IsNaN(value.Item.Column[row])
            group (Name: name, Value: value.Item.Column[row]) by (Id: Unpadded(name), Step: table.StepOf(row, value.Index));
        return
        [
            .. from cell in cells
            where cell.DistinctBy(reading => reading.Name).Count() > 1
            where tables[0].Layout.CountsRows || cell.DistinctBy(reading => reading.Value).Count() > 1
            select cell.Key.Id,
        ];
    }
}
