using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>Reads the rows under a header into some of the table's columns, and deals with rows that are repeated headers, too long or cut short.</summary>
internal sealed class TableBody(Header header, Column[] columns, Func<int, NumberReader> numbersOf)
{
    private const int MostFooterRows = 5;

    /// <summary>The line of each row that was kept.</summary>
    public Chunks<int> Lines { get; } = new();

    public List<Diagnostic> Warnings { get; } = [];

    /// <summary>In the rows that were left out as cut off.</summary>
    public int NumbersLeftOut { get; private set; }

    // This loop and what it calls run once, over millions of cells, so they are optimised at once and not after a warm-up.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(RowReader reader, CancellationToken cancellation)
    {
        for (int row = 0; row < header.FirstRow; row++)
        {
            reader.Read();
        }

        NumberReader[] numbers = [.. Enumerable.Range(0, header.Width).Select(numbersOf)];
        NumberReader? stored = reader.Separator is null ? NumberReader.OfStored() : null;

        // Short rows wait, until it is known whether they end the file. There they are a footer, or a download that broke off.
        var waiting = new Queue<(int Line, string[] Cells)>();
        (int shortRows, int fullWidth) = (0, 0);
        void AddWaiting()
        {
            (int line, string[] cells) = waiting.Dequeue();
            Array.ForEach(columns, column => column.Add(cells.ElementAtOrDefault(column.Index), line, numbers[column.Index]));
            Lines.Add(line);
            if (shortRows++ == 0)
            {
                Warnings.Add(
                    new(
                        Finding.LeftOut,
                        $"{reader.Source}, line {line}: the row has {cells.Length} of {fullWidth} cells. "
                            + $"In this and any other short row, the absent cells count as missing."
                    )
                );
            }
        }

        while (reader.Read())
        {
            cancellation.ThrowIfCancellationRequested();
            if (header.Rows.Count > 0 && IsRepeat(reader, header.Rows[0]))
            {
                continue;
            }

            RefuseExtraCells(reader, header.Width);
            fullWidth = Math.Max(fullWidth, Math.Min(reader.Count, header.Width));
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
                column.Add(
                    reader[column.Index],
                    reader.Line,
                    stored is not null && reader.IsStoredFraction(column.Index) ? stored : numbers[column.Index]
                );
            }

            Lines.Add(reader.Line);
        }

        // In a file that leaves off empty cells all along, or where readings are yet to come, short rows are rows like any other.
        while (
            waiting.Count > 0
            && (shortRows > 0 || (waiting.Count > 1 && waiting.Peek().Cells.Any(cell => Stamp.Parse(cell) is not null)))
        )
        {
            AddWaiting();
        }

        // Spaces leave no trace of an empty cell, so the names may stand over the wrong columns.
        if (reader.Separator == ' ' && fullWidth < header.Width)
        {
            Warnings.Add(
                new(
                    Finding.NotLikeTraffic,
                    $"{reader.Source}: the header has {header.Width} words, and no row has more than {fullWidth} cells. Check that each column got its own name."
                )
            );
        }

        NumbersLeftOut = waiting.Sum(row => NumberReader.CountIn(row.Cells));
        Warnings.AddRange(
            waiting.Select(row => new Diagnostic(
                Finding.LeftOut,
                $"{reader.Source}, line {row.Line}: the file ends with a row of {row.Cells.Length} of {fullWidth} cells, as if it was cut off. That row is left out."
            ))
        );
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
                throw reader.Error(
                    $"the row has {reader.Count} cells, and the table has {width} columns. If a value holds the separator, put it in quotation marks."
                );
            }
        }
    }
}
