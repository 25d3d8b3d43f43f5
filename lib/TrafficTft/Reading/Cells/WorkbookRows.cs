using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace TrafficTft;

/// <summary>The rows of one sheet of an Excel workbook, with merged cells filled in.</summary>
internal sealed partial class WorkbookRows(InputFile file, string? sheet) : TypedRows(file.Source)
{
    /// <summary>Where ExcelDataReader puts a time of day with no date, in either date system.</summary>
    private static readonly DateTime[] TimeOnlyDays = [new(1899, 12, 31), new(1904, 1, 1)];

    public override string Description => "an Excel workbook";

    public override bool StartsWithHeader => false;

    protected override IEnumerable<object?[]> Rows()
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        DayZero = CountsFrom1904() ? new DateTime(1904, 1, 1) : DayZero;
        using Stream stream = file.OpenBytes();
        using IExcelDataReader workbook = ExcelReaderFactory.CreateReader(stream);
        MoveToSheet(workbook);
        ILookup<int, CellRange> starting = (workbook.MergeCells ?? []).ToLookup(range => range.FromRow);
        List<(CellRange Range, object? Value)> merged = [];
        for (int row = 0; workbook.Read(); row++)
        {
            object?[] cells =
            [
                .. Enumerable.Range(0, workbook.FieldCount).Select(column => WithoutDayZero(workbook.GetValue(column))),
            ];
            merged.RemoveAll(cell => cell.Range.ToRow < row);
            merged.AddRange(starting[row].Select(range => (range, cells.ElementAtOrDefault(range.FromColumn))));
            Fill(cells, merged);
            yield return cells;
        }
    }

    /// <summary>A label holds for each cell that it spans, unless it is a title alone in its row. A number is not spread sideways.</summary>
    private static void Fill(object?[] cells, List<(CellRange Range, object? Value)> merged)
    {
        bool isTitle = cells.Count(cell => cell is not null) <= 1;
        foreach ((CellRange range, object? value) in merged)
        {
            int last = isTitle || value is double or int ? range.FromColumn : range.ToColumn;
            for (int column = Math.Max(0, range.FromColumn); column <= last && column < cells.Length; column++)
            {
                cells[column] = value;
            }
        }
    }

    /// <summary>A time within a day of day zero is a time of day, up to 24:00.</summary>
    private static object? WithoutDayZero(object? cell) =>
        cell is DateTime time
        && TimeOnlyDays
            .Select(day => (TimeSpan?)(time - day))
            .FirstOrDefault(span => span >= TimeSpan.Zero && span <= TimeSpan.FromDays(1, seconds: 1))
            is { } clock
            ? clock
            : cell;

    [GeneratedRegex("date1904=.(1|true)")]
    private static partial Regex Date1904();

    /// <summary>The library converts cells that are formatted as dates, and does not tell the system for those that are not.</summary>
    private bool CountsFrom1904()
    {
        using Stream stream = file.OpenBytes();
        if (stream.ReadByte() != 'P')
        {
            return false;
        }

        using var archive = new ZipArchive(stream);
        using var settings = new StreamReader(archive.GetEntry("xl/workbook.xml")?.Open() ?? Stream.Null);
        var start = new char[1 << 16];
        return Date1904().IsMatch(start.AsSpan(0, settings.ReadBlock(start)));
    }

    private void MoveToSheet(IExcelDataReader workbook)
    {
        var sheets = new List<(string Name, long Cells)>();
        do
        {
            sheets.Add((workbook.Name, (long)workbook.RowCount * workbook.FieldCount));
        } while (workbook.NextResult());

        // A sheet of notes is small beside a sheet of readings. Two of a size are two tables, and the user must choose.
        string[] large =
        [
            .. sheets.Where(other => other.Cells * 10 >= sheets.Max(largest => largest.Cells)).Select(other => other.Name),
        ];
        BadInputException.ThrowUnless(
            sheet is not null || large.Length == 1,
            $"{Source}: the sheets {Words.List(large)} all hold tables. Choose one with --sheet."
        );
        int index = sheets.FindIndex(other => other.Name.Equals(sheet ?? large[0], StringComparison.OrdinalIgnoreCase));
        BadInputException.ThrowUnless(
            index >= 0,
            $"{Source}: there is no sheet '{sheet}'. The sheets are {Words.List(sheets.Select(other => other.Name))}."
        );
        workbook.Reset();
        for (int passed = 0; passed < index; passed++)
        {
            workbook.NextResult();
        }
    }
}
