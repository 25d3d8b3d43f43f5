namespace TrafficTft;

/// <summary>What could name a file's place apart from that of others, each without its dates. A mark that it lacks is empty.</summary>
/// <param name="Header">The heading of its one column of readings, unless that only says "count".</param>
/// <param name="Site">From a column that names one site throughout, or a line of the titles such as "Location: Elm Street".</param>
/// <param name="Title">The lines of the titles that have no label.</param>
/// <param name="Folders">From the root down.</param>
/// <param name="File">Its name, dates included.</param>
internal sealed record FileMarks(string Header, string Site, string Title, string[] Folders, string File)
{
    public string Stem => DatesInText.Without(File);

    public IEnumerable<string> Places =>
        new[] { Site, Title, File, Stem, Folders.LastOrDefault("") }.Where(place => place.Length > 0);

    public static FileMarks Of(PlacedTable table)
    {
        TableLayout layout = table.Layout;
        string header = layout is { IsColumnPerSensor: true, Values: [var only], Table.HasHeader: true }
            ? DatesInText.Without(only.Column.Name)
            : "";
        bool saysNoPlace =
            ColumnNames.IsPlainMeasure(header) || (ColumnNames.IsTotal(header) && ColumnNames.Tokens(header).Length == 1);
        IEnumerable<string> constants = layout
            .Free.Where(column => ColumnNames.IsSite(column.Name) && column.IsConstant)
            .Select(column => column.LabelAt(0));
        string[][] titles = [.. layout.Table.Titles.Select(row => row.Where(cell => cell.Length > 0).ToArray())];
        IEnumerable<string> unlabelled = titles
            .Where(row => row.Length == 1)
            .Select(row => DatesInText.Without(row[0]))
            .Where(title => title.Length > 0 && !title.Contains(':'));

        // An archive's name is a file's name, and not a folder's.
        IEnumerable<string> folders = layout
            .Table.Source.Split('/', '\\')
            .SkipLast(1)
            .Where(folder =>
                folder != "." && Path.GetExtension(folder).ToLowerInvariant() is not (".zip" or ".tar" or ".gz" or ".tgz")
            );
        return new(
            saysNoPlace ? "" : header,
            string.Join(' ', constants.Concat(LabelledPlaces(titles)).Distinct()),
            string.Join(' ', unlabelled),
            Undated([.. folders]),
            table.FileName
        );
    }

    /// <summary>A short number under a folder that is a date is its month or day.</summary>
    private static string[] Undated(string[] folders)
    {
        List<string> names = [];
        bool followsDate = false;
        foreach (string folder in folders)
        {
            string name = followsDate && folder.Length <= 2 && folder.All(char.IsAsciiDigit) ? "" : DatesInText.Without(folder);
            followsDate = name is "" or "year=" or "date=";
            names.AddRange(followsDate ? [] : [name]);
        }

        return [.. names];
    }

    /// <summary>The value may stand beside its label, after a colon, or in the row below.</summary>
    private static IEnumerable<string> LabelledPlaces(string[][] titles)
    {
        foreach ((int index, string[] cells) in titles.Index())
        {
            string[] row = cells is [var line] ? line.Split(':', 2, StringSplitOptions.TrimEntries) : cells;
            int place = Array.FindLastIndex(row, ColumnNames.LabelsPlace);
            if (
                row.Length >= 3
                && place >= 0
                && row.All(cell => !cell.EndsWith(':') && !cell.Any(char.IsDigit))
                && titles.ElementAtOrDefault(index + 1)?.Length == row.Length
            )
            {
                yield return titles[index + 1][place];
            }
            else if (row.Length >= 2 && ColumnNames.LabelsPlace(row[0]) && !ColumnNames.Tokens(row[0]).Contains("file"))
            {
                yield return row[1];
            }
        }
    }
}
