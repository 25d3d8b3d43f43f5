namespace TrafficTft;

internal sealed class AbsentColumnException(string message) : BadInputException(message);

/// <summary>A whole file as columns, before any of them has a role.</summary>
internal sealed class RawTable
{
    private const int MostFooterRows = 5;
    private readonly Chunks<int> _lines = new();
    private readonly List<string> _warnings = [];

    private RawTable(RowReader reader, Header header, NumberReader numbers, CancellationToken cancellation)
    {
        (Source, Columns, HasHeader) = (reader.Source, header.NewColumns(), header.Rows.Count > 0);
        for (int row = 0; row < header.FirstRow; row++)
        {
            reader.Read();
        }

        ReadBody(reader, header, numbers, cancellation);
        Description = reader.Description + (reader.Separator is not null && numbers.Mark == ',' ? ", with decimal commas" : "")
            + (HasHeader ? "" : ", with no header") + (header.FirstRow > header.Rows.Count ? $", under {Words.Count(header.FirstRow - header.Rows.Count, "line")} of titles" : "");
    }

    public string Source { get; }

    public string Description { get; }

    public bool HasHeader { get; }

    public IReadOnlyList<Column> Columns { get; }

    public int Rows => _lines.Count;

    public static RawTable Load(Func<RowReader> open, DecimalMark? mark, ReadingLog log, CancellationToken cancellation)
    {
        Header header;
        using (RowReader reader = open())
        {
            header = Header.Find(reader);
        }

        RawTable table = NumberReader.Read(open, mark switch { DecimalMark.Point => '.', DecimalMark.Comma => ',', _ => null }, (reader, numbers) => new RawTable(reader, header, numbers, cancellation));
        table._warnings.ForEach(log.Warn);
        return table.Rows > 0 ? table : throw table.Error("there is no whole row of readings. Export the file again with its data.");
    }

    public BadInputException Error(string causeAndRemedy) => new($"{Source}: {causeAndRemedy}");

    public BadInputException Error(int row, string causeAndRemedy) => new($"{Source}, line {_lines[row]}: {causeAndRemedy}");

    /// <summary>By name, or else by number from 1. A name that the flag's commas split is put together again.</summary>
    public Column[] Find(IReadOnlyList<string> names, string flag)
    {
        Column? Named(string name) => Columns.FirstOrDefault(column => column.Name == name.Trim())
            ?? Columns.FirstOrDefault(column => column.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
        return names.Count > 1 && Named(string.Join(',', names)) is { } whole ? [whole] :
        [
            .. names.Select(name => Named(name)
                ?? (int.TryParse(name, out int number) ? Columns.ElementAtOrDefault(number - 1) : null)
                ?? throw new AbsentColumnException($"{Source}: there is no column '{name}' for {flag}. The columns are {Words.List(Columns.Select(column => column.Name), most: 20)}.")).Distinct(),
        ];
    }

    private void ReadBody(RowReader reader, Header header, NumberReader numbers, CancellationToken cancellation)
    {
        Column[] columns = [.. Columns];
        // Short rows wait, until it is known whether they end the file. There they are a footer, or a download that broke off.
        var waiting = new Queue<(int Line, string[] Cells)>();
        (int shortRows, int fullWidth) = (0, 0);
        void AddWaiting()
        {
            (int line, string[] cells) = waiting.Dequeue();
            Array.ForEach(columns, column => column.Add(cells.ElementAtOrDefault(column.Index), line, numbers));
            _lines.Add(line);
            if (shortRows++ == 0)
            {
                _warnings.Add($"{Source}, line {line}: the row has {cells.Length} of {fullWidth} cells. In this and any such row, the rest count as missing.");
            }
        }

        while (reader.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            if (header.Rows.Count > 0 && IsRepeat(reader, header.Rows[0]))
            {
                continue;
            }

            RefuseExtraCells(reader, columns.Length);
            fullWidth = Math.Max(fullWidth, Math.Min(reader.Count, columns.Length));
            bool isShort = reader.Count < fullWidth;
            while (waiting.Count > (isShort ? MostFooterRows : 0))
            {
                AddWaiting();
            }

            if (isShort)
            {
                waiting.Enqueue((reader.Line, reader.ToArray()));
                continue;
            }

            foreach (Column column in columns)
            {
                column.Add(reader[column.Index], reader.Line, numbers);
            }

            _lines.Add(reader.Line);
        }

        // In a file that leaves off empty cells all along, or where readings are yet to come, short rows are rows like any other.
        while (waiting.Count > 0 && (shortRows > 0 || (waiting.Count > 1 && waiting.Peek().Cells.Any(cell => Stamp.Parse(cell) is not null))))
        {
            AddWaiting();
        }

        _warnings.AddRange(waiting.Select(row => $"{Source}, line {row.Line}: the file ends with a row of {row.Cells.Length} of {fullWidth} cells, as if it was cut off. That row is left out."));
    }

    private static bool IsRepeat(RowReader reader, string[] names)
    {
        for (int column = 0; column < names.Length; column++)
        {
            if (!reader[column].SequenceEqual(names[column]))
            {
                return false;
            }
        }

        return true;
    }

    private static void RefuseExtraCells(RowReader reader, int width)
    {
        for (int column = width; column < reader.Count; column++)
        {
            if (!reader[column].IsEmpty)
            {
                throw reader.Error($"the row has {reader.Count} cells, and the table has {width} columns. If a value holds the separator, put it in quotation marks.");
            }
        }
    }
}
