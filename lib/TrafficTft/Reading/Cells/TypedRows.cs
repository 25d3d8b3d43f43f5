using System.Globalization;
using System.Text;
using ExcelDataReader;
using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>The rows of a source whose cells have types: a workbook, a Parquet file or a DataFrame. Cells become text in one spelling.</summary>
internal sealed class TypedRows(string source, string description, IEnumerable<IEnumerable<object?>> rows, bool startsWithHeader)
    : RowReader(source)
{
    private readonly IEnumerator<IEnumerable<object?>> _rows = rows.GetEnumerator();
    private string[] _row = [];
    private int _line;

    public override int Line => _line;

    public override int Count => _row.Length;

    public override string Description => description;

    public override bool StartsWithHeader => startsWithHeader;

    public override ReadOnlySpan<char> this[int column] => column < _row.Length ? _row[column] : default;

    public static TypedRows OfFrame(DataFrame frame) =>
        new(
            "The DataFrame",
            "a DataFrame",
            frame.Rows.Select(row => row.Cast<object?>()).Prepend(frame.Columns.Select(column => column.Name)),
            startsWithHeader: true
        );

    public static TypedRows OfWorkbook(string source, Func<Stream> open, string? sheet) =>
        new(source, "an Excel workbook", SheetRows(source, open, sheet), startsWithHeader: false);

    public static TypedRows OfParquet(string path) => new(path, "a Parquet file", ParquetRows.Of(path), startsWithHeader: true);

    public override void Dispose() => _rows.Dispose();

    protected override bool Advance()
    {
        try
        {
            _line++;
            _row = _rows.MoveNext() ? [.. _rows.Current.Select(TextOf)] : [];
            return _row.Length > 0;
        }
        catch (Exception error) when (error is not BadInputException)
        {
            // The libraries that parse these formats throw nearly any kind of exception on a damaged file.
            throw Error($"it cannot be read as {description}: {error.Message.TrimEnd('.')}. Export it again, or save it as CSV.");
        }
    }

    private static string TextOf(object? cell) =>
        cell switch
        {
            // Excel holds a time of day as a time on the last day of 1899, and every time as a fraction that may fall just short.
            DateTime { Year: < 1900 } time => Rounded(time).ToString("HH:mm:ss", CultureInfo.InvariantCulture),
            DateTime time => Rounded(time).ToString("s", CultureInfo.InvariantCulture)
                + (time.Kind == DateTimeKind.Utc ? "Z" : ""),
            DateTimeOffset time => time.ToString("yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture),
            DateOnly day => day.ToString("O", CultureInfo.InvariantCulture),
            TimeOnly time => time.ToString("HH:mm:ss", CultureInfo.InvariantCulture),
            TimeSpan span => FormattableString.Invariant($"{(int)span.TotalHours}:{span.Minutes:00}:{span.Seconds:00}"),
            bool flag => flag ? "1" : "0",
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture)?.Trim() ?? "",
        };

    private static DateTime Rounded(DateTime time) => time.AddTicks(TimeSpan.TicksPerSecond / 2);

    private static IEnumerable<IEnumerable<object?>> SheetRows(string source, Func<Stream> open, string? sheet)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        using Stream stream = open();
        using IExcelDataReader workbook = ExcelReaderFactory.CreateReader(stream);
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
            $"{source}: the sheets {Words.List(large)} all hold tables. Choose one with --sheet."
        );
        int index = sheets.FindIndex(other => other.Name.Equals(sheet ?? large[0], StringComparison.OrdinalIgnoreCase));
        BadInputException.ThrowUnless(
            index >= 0,
            $"{source}: there is no sheet '{sheet}'. The sheets are {Words.List(sheets.Select(other => other.Name))}."
        );
        workbook.Reset();
        for (int passed = 0; passed < index; passed++)
        {
            workbook.NextResult();
        }

        while (workbook.Read())
        {
            yield return Enumerable.Range(0, workbook.FieldCount).Select(workbook.GetValue);
        }
    }
}
