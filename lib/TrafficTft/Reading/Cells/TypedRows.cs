using System.Globalization;

namespace TrafficTft;

/// <summary>The rows of a source whose cells have types: a workbook, a Parquet file or a DataFrame. Cells become text in one spelling.</summary>
internal abstract class TypedRows(string source) : RowReader(source)
{
    private IEnumerator<object?[]>? _rows;
    private string[] _texts = [];
    private int _line;

    public override int Line => _line;

    public override int Count => _texts.Length;

    public override bool StartsWithHeader => true;

    public override ReadOnlySpan<char> this[int column] => column < _texts.Length ? _texts[column] : default;

    public override bool IsStoredFraction(int column) => this[column].Contains('.') && _rows!.Current[column] is not string;

    public override void Dispose() => _rows?.Dispose();

    protected abstract IEnumerable<object?[]> Rows();

    protected override bool Advance()
    {
        try
        {
            _line++;
            _rows ??= Rows().GetEnumerator();
            _texts = _rows.MoveNext() ? Array.ConvertAll(_rows.Current, TextOf) : [];
            return _texts.Length > 0;
        }
        catch (Exception error) when (error is not BadInputException)
        {
            // The libraries that parse these formats throw nearly any kind of exception on a damaged file.
            throw Error(
                $"it cannot be read as {Description}: {error.Message.Trim().TrimEnd('.')}. Export it again, or save it as CSV."
            );
        }
    }

    // Excel holds every time as a fraction that may fall just short.
    private static string TextOf(object? cell) =>
        cell switch
        {
            DateTime { Year: < 1900 } time => TextOf(time.TimeOfDay),
            DateTime time => time.AddSeconds(0.5).ToString("s", CultureInfo.InvariantCulture)
                + (time.Kind == DateTimeKind.Utc ? "Z" : ""),
            DateTimeOffset time => time.AddSeconds(0.5).ToString("yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture),
            DateOnly day => day.ToString("O", CultureInfo.InvariantCulture),
            TimeOnly time => TextOf(time.ToTimeSpan()),
            TimeSpan span when TimeSpan.FromSeconds(Math.Round(span.TotalSeconds)) is var whole => FormattableString.Invariant(
                $"{(int)whole.TotalHours:00}:{whole.Minutes:00}:{whole.Seconds:00}"
            ),
            bool flag => flag ? "1" : "0",
            _ => Convert.ToString(cell, CultureInfo.InvariantCulture)?.Trim('\0').Trim() ?? "",
        };
}
