namespace TrafficTft;

/// <summary>A small table beside the readings, in any format that they may have, without its titles.</summary>
internal sealed class SideTable
{
    /// <summary>A header lies within so many rows of the top.</summary>
    private const int MostTitles = 30;

    private SideTable(string source, string[]? header, (int Line, string[] Cells)[] rows)
    {
        Source = source;
        Header = header;
        Rows = [.. rows.Select(row => new Row(source, row.Line, row.Cells))];
    }

    public string Source { get; }

    /// <summary>Null if the table has none.</summary>
    public string[]? Header { get; }

    public IReadOnlyList<Row> Rows { get; }

    /// <param name="path">The file.</param>
    /// <param name="isHeader">Whether a row's cells are the names. With no such row, the table begins at the first with two cells.</param>
    public static SideTable Read(string path, Func<string[], bool> isHeader)
    {
        BadInputException.ThrowUnless(File.Exists(path), $"There is no file '{path}'. Check the path.");
        List<(int Line, string[] Cells)> rows = InputFile.Guard(path, () => RowsOf(path));
        static bool IsTitle(string[] cells) => cells.Count(cell => cell.Length > 0) < 2;

        int names = rows.FindIndex(0, Math.Min(rows.Count, MostTitles), row => !IsTitle(row.Cells) && isHeader(row.Cells));
        if (names >= 0)
        {
            string[] header = rows[names].Cells;
            return new(path, header, [.. rows.Skip(names + 1).Where(row => !row.Cells.SequenceEqual(header))]);
        }

        // A lone cell that looks like the rows below it is one of them, and incomplete.
        bool IsProse(string[] cells) => IsTitle(cells) && string.Concat(cells).AsSpan().ContainsAny(" =:");
        return new(path, null, [.. rows.SkipWhile(row => IsProse(row.Cells))]);
    }

    /// <summary>The column with the first of these headings that a row has, or -1.</summary>
    public static int Find(string[] cells, params string[] headings) =>
        headings
            .Select(heading => Array.FindIndex(cells, cell => cell.Equals(heading, StringComparison.OrdinalIgnoreCase)))
            .FirstOrDefault(column => column >= 0, -1);

    /// <summary>Names the columns that hold something and are none of those given.</summary>
    public void WarnOfUnused(ReadingLog log, params int[] used)
    {
        string[] unused =
        [
            .. from column in Enumerable.Range(0, Rows.Select(row => row.Cells.Length).DefaultIfEmpty().Max()).Except(used)
            where Rows.Any(row => row[column].Length > 0)
            select Header?.ElementAtOrDefault(column) is { Length: > 0 } name ? name : $"column {column + 1}",
        ];
        if (unused.Length > 0)
        {
            log.Warn(Finding.LeftOut, $"{Source}: not used: {Words.List(unused)}.");
        }
    }

    private static List<(int Line, string[] Cells)> RowsOf(string path)
    {
        using RowReader reader = new InputFile(path).OpenRows();
        List<(int Line, string[] Cells)> rows = [];
        while (reader.Read())
        {
            rows.Add((reader.Line, reader.ToArray()));
        }

        return rows;
    }

    internal sealed record Row(string Source, int Line, string[] Cells)
    {
        /// <summary>Empty for a column that the row lacks.</summary>
        public string this[int column] => Labels.Tidy(Cells.ElementAtOrDefault(column));

        public BadInputException Error(string causeAndRemedy) => new($"{Source}, line {Line}: {causeAndRemedy}");
    }
}
