namespace TrafficTft;

/// <summary>A whole file as columns, before any of them has a role.</summary>
internal sealed class RawTable
{
    /// <summary>Splitting a line into cells costs little beside reading them, so each core goes through a wide file for its own columns.</summary>
    private const int LeastColumnsPerCore = 64;
    private readonly Chunks<int> _lines;
    private readonly List<Diagnostic> _warnings;
    private readonly long _numbersOutside;

    /// <summary>A table whose columns are at hand. Messages count its rows from 1.</summary>
    public RawTable(string source, string description, Column[] columns)
    {
        Source = source;
        Description = description;
        Columns = columns;
        HasHeader = true;
        _warnings = [];
        _lines = new();
        for (int row = 0; row < columns[0].Rows; row++)
        {
            _lines.Add(row + 1);
        }
    }

    private RawTable(
        RowReader reader,
        Func<RowReader> open,
        Header header,
        NumberReader numbers,
        Func<int, NumberReader> numbersOf,
        CancellationToken cancellation
    )
    {
        Source = reader.Source;
        Columns = header.NewColumns();
        HasHeader = header.Rows.Count > 0;
        Titles = header.Titles;
        int cores = reader.Separator is null
            ? 1
            : Math.Clamp(Columns.Count / LeastColumnsPerCore, 1, Math.Min(4, Parallelism.Threads));
        TableBody[] parts =
        [
            .. Columns.Chunk((Columns.Count + cores - 1) / cores).Select(columns => new TableBody(header, columns, numbersOf)),
        ];
        void ReadPart(int part)
        {
            // By the last part, the parsing has all the threads that it will get.
            if (part == parts.Length - 1)
            {
                Rehearsal.BeginOnce();
            }
            using RowReader? own = part == 0 ? null : open();
            parts[part].Read(own ?? reader, cancellation);
        }

        Cores.For(parts.Length, cores, ReadPart, cancellation);
        (_lines, _warnings) = (parts[0].Lines, parts[0].Warnings);
        _numbersOutside = parts[0].NumbersLeftOut + reader.NumbersLeftOut + header.Titles.Sum(NumberReader.CountIn);
        Zone = reader.Zone;
        DayZero = reader.DayZero;
        SensorColumns = reader.SensorColumns;
        _warnings.AddRange(reader.Warning is { } warning ? [warning] : []);
        // Commas between cells leave no doubt of a point.
        if (numbers.Unproved is { } cell && reader.Separator is not (',' or ' '))
        {
            _warnings.Add(
                new(
                    Finding.GuessedLayout,
                    $"{Source}: '{cell}' and its like were read as decimals, though they could be thousands. {Setting.Decimal} settles it."
                )
            );
        }

        Description =
            reader.Description
            + (reader.Separator is not null && numbers.Mark == ',' ? ", with decimal commas" : "")
            + (HasHeader ? "" : ", with no header")
            + (
                header.FirstRow > header.Rows.Count
                    ? $", under {Words.Count(header.FirstRow - header.Rows.Count, "line")} of titles"
                    : ""
            );
    }

    public string Source { get; }

    public string Description { get; private set; }

    public bool HasHeader { get; }

    public IReadOnlyList<Column> Columns { get; private set; }

    public int Rows => _lines.Count;

    /// <summary>The rows above the header.</summary>
    public IReadOnlyList<string[]> Titles { get; } = [];

    /// <summary>The time zone that the file itself names.</summary>
    public string? Zone { get; init; }

    /// <summary>The day from which its dates count, where they are numbers.</summary>
    public DateTime DayZero { get; } = new(1899, 12, 30);

    /// <summary>Whether every column is known to be a sensor, and every row a step.</summary>
    public bool IsArray { get; init; }

    /// <summary>Whether every column but the first is known to be a sensor.</summary>
    public bool HasSensorColumns { get; init; }

    /// <summary>Whether its times were made from the start that was given.</summary>
    public bool UsedStart { get; init; }

    /// <summary>The columns that name the sensor, where the format fixes them.</summary>
    public IReadOnlyList<string> SensorColumns { get; } = [];

    public static RawTable Load(Func<RowReader> open, DecimalMark? mark, ReadingLog log, CancellationToken cancellation) =>
        Load(open, mark, isOfFeed: false, log, cancellation);

    public static RawTable Load(
        Func<RowReader> open,
        DecimalMark? mark,
        bool isOfFeed,
        ReadingLog log,
        CancellationToken cancellation
    )
    {
        Header header;
        using (RowReader reader = open())
        {
            (List<string[]> sample, List<int> lines) = Header.Sample(reader);
            if (reader is { StartsWithHeader: false } and not DayBlockRows && DayBlockRows.AreIn(sample))
            {
                return Load(() => new DayBlockRows(open()), mark, log, cancellation);
            }

            header = Header.Find(reader, sample, lines, isOfFeed);
            if (reader.Separator == ' ' && header.Width < header.BodyWidth && reader is not JoinedStampRows)
            {
                return Load(() => new JoinedStampRows(open()), mark, log, cancellation);
            }
        }

        // A column that shows thousands by itself keeps them, even where another column has the same mark for its decimals.
        MarkEvidence[] marks = [];
        NumberReader NumbersOf(int column, NumberReader shared) =>
            marks.ElementAtOrDefault(column) is { ShowsThousands: true } own ? NumberReader.GroupedBy(own.Doubted) : shared;

        RawTable table = NumberReader.Read(
            open,
            mark switch
            {
                DecimalMark.Point => '.',
                DecimalMark.Comma => ',',
                _ => null,
            },
            (reader, numbers) => new RawTable(reader, open, header, numbers, column => NumbersOf(column, numbers), cancellation),
            read => marks = [.. read.Columns.Select(column => MarkEvidence.Of(column, read.Columns))]
        );
        log.Warn(table._warnings);
        log.Account.PassOver(Fate.OutsideTable, table._numbersOutside);
        return table.Rows > 0
            ? table
            : throw table.Error("there is no whole row of readings. Export the file again with its data.");
    }

    /// <summary>The same rows with other columns.</summary>
    public RawTable With(Column[] columns, string remark)
    {
        var other = (RawTable)MemberwiseClone();
        other.Columns = columns;
        other.Description = $"{Description}, {remark}";
        return other;
    }

    public int LineOf(int row) => _lines[row];

    public BadInputException Error(string causeAndRemedy) => new($"{Source}: {causeAndRemedy}");

    public BadInputException Error(int row, string causeAndRemedy) => new($"{Source}, line {_lines[row]}: {causeAndRemedy}");

    /// <summary>By name, or else by number from 1. A name that the flag's commas split is put together again.</summary>
    public Column[] Find(IReadOnlyList<string> names, string flag)
    {
        Column? Named(string name) =>
            Columns.FirstOrDefault(column => column.Name == name.Trim())
            ?? Columns.FirstOrDefault(column => column.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase));
        return names.Count > 1 && Named(string.Join(',', names)) is { } whole
            ? [whole]
            :
            [
                .. names
                    .Select(name =>
                        Named(name)
                        ?? (int.TryParse(name, out int number) ? Columns.ElementAtOrDefault(number - 1) : null)
                        ?? throw new BadInputException(
                            $"{Source}: there is no column '{name}' for {flag}. The columns are {Words.List(Columns.Select(column => column.Name), most: 20)}."
                                + (
                                    flag is "--known" or "--observed" or "--static"
                                        ? " If it is in a second file, give that with --join."
                                        : ""
                                )
                        )
                        {
                            IsAbsentColumn = true,
                        }
                    )
                    .Distinct(),
            ];
    }
}
