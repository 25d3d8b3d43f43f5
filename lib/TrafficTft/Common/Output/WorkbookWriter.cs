using MiniExcelLibs;
using MiniExcelLibs.OpenXml;

namespace TrafficTft;

/// <summary>Writes tables as the sheets of an Excel workbook. Excel has no offsets, so times that have one stay text.</summary>
internal static class WorkbookWriter
{
    public const int MostRows = 1_048_575;

    public static void Write<TRow>(Stream stream, IEnumerable<TRow> rows, IReadOnlyList<OutputColumn<TRow>> columns)
    {
        BadInputException.ThrowUnless(
            !rows.Skip(MostRows).Any(),
            $"A workbook holds at most {Words.Count(MostRows, "row")}, and this table has more. Write it as .csv or .parquet."
        );

        // The default style stays, since openpyxl cannot open what the library writes without one.
        var layout = new OpenXmlConfiguration { DynamicColumns = [.. columns.Select(LayoutOf)] };
        stream.SaveAs(CellsOf(rows, columns), excelType: ExcelType.XLSX, configuration: layout);
    }

    /// <summary>A sheet for each table. None may be longer than <see cref="MostRows"/>.</summary>
    public static void Write(Stream stream, IEnumerable<(string Name, OutputTable Table)> sheets)
    {
        Dictionary<string, object> cells = sheets.ToDictionary(sheet => sheet.Name, object (sheet) => sheet.Table.ToCells());
        var layout = new OpenXmlConfiguration { DynamicColumns = [new("sensor") { Width = 24 }] };
        stream.SaveAs(cells, excelType: ExcelType.XLSX, configuration: layout);
    }

    public static IEnumerable<Dictionary<string, object?>> CellsOf<TRow>(
        IEnumerable<TRow> rows,
        IReadOnlyList<OutputColumn<TRow>> columns
    ) => rows.Select(row => columns.ToDictionary(column => column.Name, column => CellOf(column, row)));

    private static MiniExcelLibs.Attributes.DynamicExcelColumn LayoutOf<TRow>(OutputColumn<TRow> column, int index) =>
        new(column.Name) { Index = index, Width = column is TimeOutput<TRow> or TextOutput<TRow> ? 24 : 12 };

    private static object? CellOf<TRow>(OutputColumn<TRow> column, TRow row) =>
        column switch
        {
            TextOutput<TRow> text => text.Cell(row),
            NumberOutput<TRow> number when number.Cell(row) is var value && double.IsFinite(value) => value,
            WholeOutput<TRow> whole => whole.Cell(row),
            TimeOutput<TRow> time => time.Labels.HasOffsets ? time.TextAt(row) : time.StampAt(row),
            _ => null,
        };
}
