namespace TrafficTft;

/// <summary>
/// Decides which files hold the same sensors, where their rows name no site. They do unless their headers, titles or folders name them
/// apart, or their times overlap.
/// </summary>
internal static class FileSensors
{
    public static void TellApart(IReadOnlyList<PlacedTable> tables, IReadOnlySet<string> known, ReadingLog log)
    {
        PlacedTable[] unlabelled = [.. tables.Where(table => table.Layout.Key.Count == 0)];
        PlacedTable[] byPart =
        [
            .. tables.Except(unlabelled).Where(table => table.Layout.Sensor.All(column => ColumnNames.IsPart(column.Name))),
        ];
        bool single = unlabelled.All(table => table.Names.Length == 1);
        foreach (
            PlacedTable[] alike in unlabelled
                .GroupBy(table => single ? "" : table.Names[0])
                .Select(group => group.ToArray())
                .Where(group => group.Length > 1)
        )
        {
            Name(alike, single, known, log);
        }

        if (byPart.Length > 1)
        {
            Name(byPart, single: false, known, log);
        }
    }

    private static void Name(PlacedTable[] tables, bool single, IReadOnlySet<string> known, ReadingLog log)
    {
        Dictionary<PlacedTable, FileMarks> marks = tables.ToDictionary(table => table, FileMarks.Of);
        string[] shared =
        [
            .. marks.Values.Select(mark => mark.Folders.AsEnumerable()).Aggregate((first, second) => first.Intersect(second)),
        ];
        string Folder(PlacedTable table) => string.Join(' ', marks[table].Folders.Except(shared));
        bool overlap = Overlap(tables);
        Place[] places = [new("", tables)];

        // A model that learned these files as one sensor goes on reading them so.
        if (
            overlap
            || !tables.All(table => table.Names.Any(known.Contains))
            || tables.DistinctBy(table => table.Names[0]).Count() > 1
        )
        {
            Func<PlacedTable, string>[] naming =
            [
                table => single ? marks[table].Header : "",
                table => marks[table].Site,
                table => marks[table].Title,
                Folder,
            ];
            places = naming.Aggregate(places, (sofar, mark) => [.. sofar.SelectMany(place => place.SplitBy(mark))]);
        }

        Func<PlacedTable, string>[] lastResorts =
        [
            table => marks[table].Stem,
            table => table.FileName,
            table => table.Layout.Table.Source,
        ];
        places = lastResorts.Aggregate(places, (sofar, mark) =>
            [.. sofar.SelectMany(place => Overlap(place.Tables) ? place.SplitBy(mark) : [place])]
        );
        log.Note(
            places.Length == 1
                ? "Files: their times follow each other, and no header, title or folder tells them apart, so they are taken to hold the same sensors."
            : overlap ? $"Files: their times overlap, and they hold the sensors of {places.Length} places."
            : $"Files: their headers, titles or folders name {places.Length} places."
        );
        if (overlap && places.Length == tables.Length)
        {
            places = EachByItsFile(tables, single);
        }

        foreach (Place place in places)
        {
            string[] first = place.Tables[0].Names;
            foreach (PlacedTable table in place.Tables)
            {
                table.Names = single
                    ? place.Name.Length > 0
                        ? [place.Name]
                        : first
                    : [.. table.Names.Select(name => $"{place.Name} {name}".TrimStart())];
            }
        }
    }

    private static Place[] EachByItsFile(PlacedTable[] tables, bool single)
    {
        bool byHeader = single && tables.DistinctBy(table => table.Names[0]).Count() == tables.Length;
        bool byFile = tables.DistinctBy(table => table.FileName).Count() == tables.Length;
        return
        [
            .. tables.Select(table => new Place(
                byHeader ? table.Names[0]
                    : byFile ? table.FileName
                    : table.Layout.Table.Source,
                [table]
            )),
        ];
    }

    /// <summary>Exports of one sensor may share a few rows at their ends, but then with the same values.</summary>
    private static bool Overlap(PlacedTable[] tables)
    {
        var earlier = new Dictionary<(string, int), double>();
        foreach (PlacedTable table in tables.Length > 1 ? tables : [])
        {
            var readings = table.SomeReadings().DistinctBy(reading => reading.Cell).ToArray();
            var shared = readings.Where(reading => earlier.ContainsKey(reading.Cell)).ToArray();
            int differing = shared.Count(reading => earlier[reading.Cell] != reading.Value);
            if (
                table.Layout.CountsRows
                    ? shared.DistinctBy(reading => reading.Cell.Step).Count() > 1
                    : 2 * differing > shared.Length && (differing > 1 || readings.Length < 10)
            )
            {
                return true;
            }

            Array.ForEach(readings, reading => earlier[reading.Cell] = reading.Value);
        }

        return false;
    }

    /// <summary>Files that are taken to be of one place so far.</summary>
    private sealed record Place(string Name, PlacedTable[] Tables)
    {
        public Place[] SplitBy(Func<PlacedTable, string> mark)
        {
            IGrouping<string, PlacedTable>[] groups = [.. Tables.GroupBy(mark, StringComparer.OrdinalIgnoreCase)];
            return groups.Length == 1 ? [this] : [.. groups.Select(group => new Place($"{Name} {group.Key}".Trim(), [.. group]))];
        }
    }
}
