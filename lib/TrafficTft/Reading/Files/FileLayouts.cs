namespace TrafficTft;

/// <summary>Loads each file and finds its layout. Notes that lie beside the tables are passed over with a warning.</summary>
internal static class FileLayouts
{
    /// <summary>A table of readings is mostly digits, and prose has fewer than this share.</summary>
    private const double ProseDigits = 0.15;

    public static TableLayout[] Of(InputFile[] files, ReadOptions options, ReadingLog log, CancellationToken cancellation)
    {
        List<TableLayout> layouts = [];
        List<(InputFile File, BadInputException Cause)> notes = [];
        foreach (InputFile file in files)
        {
            var own = new ReadingLog();
            try
            {
                RawTable table = InputFile.Guard(file.Source, () => Load(file, options, own, cancellation));
                if (file.WasFound && files.Length > 1)
                {
                    RefuseNote(table);
                }

                ReadOptions settled = options.Feed is { } feed ? FeedColumns.Settle(table, options, feed.Columns) : options;
                TableLayout layout = TableLayout.Find(table, table.UsedStart ? settled with { Start = null } : settled, own);
                layouts.Add(layout with { EndsMidLine = file.EndsMidLine() });
                log.Append(own);
            }
            catch (BadInputException error) when (file.WasFound && (error.HoldsNoReadings || IsProse(file)))
            {
                notes.Add((file, error));
            }
        }

        if (layouts.Count == 0)
        {
            throw notes.MaxBy(note => new FileInfo(note.File.Path).Length).Cause;
        }

        if (notes.Count > 0)
        {
            log.Warn(
                Finding.LeftOut,
                $"Passed over, as they hold no readings by time: {Words.List(notes.Select(note => Path.GetFileName(note.File.Source)))}. Give one alone to see why."
            );
        }

        WarnOfIdleOptions(files, options, log);
        return [.. layouts];
    }

    private static RawTable Load(InputFile file, ReadOptions options, ReadingLog log, CancellationToken cancellation)
    {
        if (file.HoldsArrays)
        {
            return ArrayFiles.Load(file, options, log);
        }

        if (file.Kind is FileKind.Text or FileKind.Gzip && new TextFile(file, options) is { Format: TextFormat.Tsf } series)
        {
            using TextReader text = series.Open();
            return new TsfFile(file.Source).Load(text, options, cancellation);
        }

        return RawTable.Load(file.Rows(options), options.DecimalMark, isOfFeed: options.Feed is not null, log, cancellation);
    }

    /// <summary>A line such as the date of the export, or a list of sites with their coordinates.</summary>
    private static void RefuseNote(RawTable table)
    {
        bool listsSites =
            table.Columns.Any(column => ColumnNames.Is(column.Name, "lat latitude"))
            && !table.Columns.Any(column => ColumnNames.IsCount(column.Name) && column.IsNumeric)
            && table.Columns.Any(column =>
                ColumnNames.Is(column.Name, "lat latitude") && 2 * column.Partition().Count > table.Rows
            )
            && table.Columns.Count(column => column.IsNumeric) < 24;
        if (listsSites || (table.Rows == 1 && !table.HasHeader))
        {
            throw BadInputException.NoReadings(table.Error("it holds no readings by time. Give the files that do."));
        }
    }

    private static bool IsProse(InputFile file)
    {
        using Stream stream = file.OpenBytes();
        var start = new byte[1 << 16];
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        bool isSmallText =
            file.Kind == FileKind.Text
            && stream.Length == start.Length
            && !file.Source.EndsWith("sv", StringComparison.OrdinalIgnoreCase);
        return isSmallText && start.Count(code => char.IsAsciiDigit((char)code)) <= ProseDigits * start.Count(code => code > ' ');
    }

    private static void WarnOfIdleOptions(InputFile[] files, ReadOptions options, ReadingLog log)
    {
        if (options.Sheet is not null && !files.Any(file => file.Kind == FileKind.Workbook))
        {
            log.Warn(Finding.IdleOption, $"{Setting.Sheet} has no effect: no file is a workbook.");
        }

        if (options.Encoding is not null && !files.Any(file => file.Kind is FileKind.Text or FileKind.Gzip))
        {
            log.Warn(Finding.IdleOption, $"{Setting.Encoding} has no effect: no file is text.");
        }

        if ((options.Array is not null || options.Channel is not null) && !files.Any(file => file.HoldsArrays))
        {
            log.Warn(
                Finding.IdleOption,
                $"{(options.Array is null ? Setting.Channel : Setting.Array)} has no effect: no file holds arrays."
            );
        }
    }
}
