using System.Runtime.CompilerServices;
using System.Text;
using nietras.SeparatedValues;

namespace TrafficTft;

/// <summary>The rows of delimited text, in any usual encoding and with any usual separator.</summary>
internal sealed class DelimitedRows : RowReader
{
    private const int SampleBytes = 1 << 16;
    private readonly Encoding _encoding;
    private readonly StreamReader _text;
    private readonly SepReader _reader;

    /// <summary>Where runs of spaces separate cells: the columns that are not empty.</summary>
    private readonly List<int>? _filled;
    private int _count;
    private int _line;

    /// <param name="source">What messages call the file.</param>
    /// <param name="open">Opens the bytes from their start; it is called twice.</param>
    /// <param name="decoding">Chooses the encoding from the first bytes.</param>
    public DelimitedRows(string source, Func<Stream> open, TextDecoding decoding)
        : base(source)
    {
        var start = new byte[SampleBytes];
        using (Stream stream = open())
        {
            start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        }

        string sample = decoding.Of(start).GetString(start).TrimStart('\uFEFF');
        RefuseWhatIsNoTable(sample);
        char separator = Separators.Detect(sample);
        Separator = separator;
        _encoding = decoding.Of(start);
        _filled = separator == ' ' ? [] : null;
        _text = new StreamReader(open(), _encoding, detectEncodingFromByteOrderMarks: false, bufferSize: 1 << 16);
        _reader = Guarded(() =>
            Sep.New(separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true }).From(_text)
        );
    }

    public override string Description =>
        $"{(TextDecoding.FellBack(_encoding) ? "Windows-1252" : _encoding.WebName.ToUpperInvariant())} text, separated by "
        + Separator switch
        {
            ',' => "commas",
            ';' => "semicolons",
            '\t' => "tabs",
            '|' => "bars",
            _ => "spaces",
        };

    public override Diagnostic? Warning =>
        TextDecoding.FellBack(_encoding)
            ? new(
                Finding.GuessedLayout,
                $"{Source} is not UTF-8, and was read as Windows-1252. If names look wrong, give its code page with {Setting.Encoding}, such as windows-1250 or shift_jis."
            )
            : null;

    public override char? Separator { get; }

    public override int Line => _line;

    public override int Count => _count;

    public override ReadOnlySpan<char> this[int column]
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        get
        {
            ReadOnlySpan<char> cell =
                column >= _count ? default : _reader.Current[_filled is null ? column : _filled[column]].Span;
            return cell.IsEmpty || (char.IsAsciiDigit(cell[0]) && char.IsAsciiDigit(cell[^1])) ? cell : Clean(cell);
        }
    }

    public override void Dispose()
    {
        _reader.Dispose();
        _text.Dispose();
    }

    protected override bool Advance()
    {
        if (!Guarded(_reader.MoveNext))
        {
            return false;
        }

        SepReader.Row row = _reader.Current;
        // Sep reads the first row ahead, and then misreports its line.
        (_line, _count) = (_line == 0 ? 1 : row.LineNumberFrom, row.ColCount);
        if (row.Span.Contains('"') && row.Span.ContainsAny('\n', '\r'))
        {
            RefuseStrayQuote(row);
        }

        if (_filled is not null)
        {
            _filled.Clear();
            for (int column = 0; column < row.ColCount; column++)
            {
                if (!row[column].Span.IsEmpty)
                {
                    _filled.Add(column);
                }
            }

            _count = _filled.Count;
        }

        return true;
    }

    private static ReadOnlySpan<char> Clean(ReadOnlySpan<char> cell)
    {
        // Beside white space: a byte-order mark, a zero-width space, NUL padding and DOS's end-of-file mark. Excel protects leading zeros as ="007".
        cell = cell.Trim().Trim("\uFEFF\u200B\0\u001A").Trim();
        cell = cell is ['=', '"', .., '"'] ? cell[1..] : cell;
        if (cell is not ['"', .. var inner, '"'])
        {
            return cell;
        }

        return (inner.Contains('"') ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : inner).Trim('\0').Trim();
    }

    // A lone quotation mark would swallow the rows after it without a word.
    private void RefuseStrayQuote(SepReader.Row row)
    {
        for (int column = 0; column < row.ColCount; column++)
        {
            ReadOnlySpan<char> cell = row[column].Span;
            if (
                cell.ContainsAny('\n', '\r')
                && (cell.Trim().TrimStart('\uFEFF') is not ['"', .., '"'] || cell.Count('"') % 2 == 1)
            )
            {
                throw Error(
                    "a quotation mark is not closed on this line. Remove it, or put the whole cell in quotation marks and double it."
                );
            }
        }
    }

    private void RefuseWhatIsNoTable(string sample)
    {
        string start = sample.Trim('\0').TrimStart();
        string? problem =
            start.Length == 0 ? "the file is empty. Export it again"
            : sample.Count(character =>
                char.IsControl(character) && !char.IsWhiteSpace(character) && character is not ('\0' or '\u001A' or '\u001B')
            ) * 100
            > sample.Length
                ? "the file is not text. Save it as CSV, Excel or Parquet"
            : null;
        if (problem is not null)
        {
            throw start.Length == 0 ? BadInputException.NoReadings(Error($"{problem}.", line: 1)) : Error($"{problem}.", line: 1);
        }
    }

    private TResult Guarded<TResult>(Func<TResult> read)
    {
        try
        {
            return read();
        }
        catch (NotSupportedException)
        {
            throw Error(
                "the row is longer than 16 million characters. Check for a quotation mark that is not closed.",
                _line + 1
            );
        }
    }
}
