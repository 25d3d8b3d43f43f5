namespace TrafficTft;

internal readonly record struct NegativeCode(int Table, int Column, int Row, double Value);

/// <summary>Makes missing the readings that are codes: those of --missing, and negative counts.</summary>
internal static class MissingCodes
{
    /// <summary>A quantity with more negative values than this, and a name that does not say what it is, is truly signed.</summary>
    private const int MostNegativeCodes = 3;

    /// <summary>Before the columns get their roles, since words would make a column of readings look like one of labels.</summary>
    public static void ExcuseWords(RawTable table, ReadOptions options)
    {
        foreach (Column column in CodesOf(options).Count > 0 ? table.Columns : [])
        {
            column.Excuse(CodesOf(options));
        }
    }

    /// <summary>Returns the negative codes, by table, column of readings and row, for <see cref="Report"/>.</summary>
    public static NegativeCode[] Mask(IReadOnlyList<TableLayout> layouts, ReadOptions options, ReadingLog log)
    {
        Column[] columns = [.. layouts.SelectMany(layout => layout.Values, (_, value) => value.Column)];
        HashSet<double> codes = [.. CodesOf(options).Select(code => NumberReader.Peek(code)).Where(double.IsFinite)];
        if (codes.Count > 0)
        {
            long coded = columns.Sum(column => (long)column.Mask(codes.Contains));
            log.Account.Book(Fate.MissingCode, coded);
            log.Note(
                $"Codes: {Words.Count(coded, "reading")} of {Words.List(codes.Select(Csv.Number))} count as missing, as --missing asks."
            );
        }

        Column[] signed = [.. columns.Where(column => column.NegativeCells > 0)];
        if (signed.Length == 0)
        {
            return [];
        }

        double[] negatives =
        [
            .. signed.SelectMany(column => column.Numbers()).Where(value => value < 0).Distinct().Take(MostNegativeCodes + 1),
        ];
        bool areNamed = signed.All(column => ColumnNames.IsCount(column.Name) || ColumnNames.QuantityOf(column.Name) is not null);
        bool areRare = 50 * signed.Sum(column => (long)column.NegativeCells) < columns.Sum(column => (long)column.NumberCells);
        bool areWhole = signed.All(column => column.Mostly(label => double.IsInteger(NumberReader.Peek(label))));
        bool areCodes = options.Quantity is { } quantity
            ? quantity != Quantity.Other
            : areNamed || (areWhole && (areRare || negatives.Length <= MostNegativeCodes));
        if (areCodes)
        {
            NegativeCode[] masked =
            [
                .. from table in layouts.Index()
                from value in table.Item.Values.Index()
                where value.Item.Column.NegativeCells > 0
                from row in Enumerable.Range(0, value.Item.Column.Rows)
                where value.Item.Column[row] < 0
                select new NegativeCode(table.Index, value.Index, row, value.Item.Column[row]),
            ];
            log.Account.Book(Fate.MissingCode, signed.Sum(column => (long)column.Mask(value => value < 0)));
            return masked;
        }

        if (options.Quantity is null)
        {
            log.Warn(
                Finding.NegativeReadings,
                $"Some readings are negative, and are kept. If {Csv.Number(negatives[0])} marks a missing reading, name it with {Setting.Missing}."
            );
        }

        return [];
    }

    /// <summary>Once the rows have their times, so that only those of the chosen dates are counted.</summary>
    public static void Report(NegativeCode[] codes, PlacedTable[] tables, TimeAxis axis, ChosenDates chosen, ReadingLog log)
    {
        (double Value, int Step)[] placed =
        [
            .. codes.Select(code => (code.Value, Step: tables[code.Table].StepOf(code.Row, code.Column))),
        ];

        // A row before the first reading has no step.
        placed = [.. placed.Where(code => chosen.Has(Math.Max(0, code.Step)))];
        if (placed.Length > 0)
        {
            var diagnostic = new Diagnostic(
                Finding.NegativeReadings,
                $"{Words.Count(placed.Length, "negative reading")}, such as {Csv.Number(placed[0].Value)}, count as missing. If the quantity can be negative, give {Setting.QuantityOf(nameof(Quantity.Other))}."
            );
            log.Warn(
                axis.Dated(
                    diagnostic,
                    StepRange.Between(Math.Max(0, placed.Min(code => code.Step)), Math.Max(0, placed.Max(code => code.Step)))
                )
            );
        }
    }

    private static IReadOnlyList<string> CodesOf(ReadOptions options) => [.. options.Missing.Select(code => code.Trim())];
}
