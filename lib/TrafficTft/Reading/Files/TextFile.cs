using System.Text;

namespace TrafficTft;

/// <summary>A file of text, packed or not, with its encoding and its format.</summary>
internal sealed class TextFile
{
    private const int SampleBytes = 1 << 16;

    private readonly InputFile _file;
    private readonly TextDecoding _decoding;
    private readonly Encoding _encoding;
    private readonly string _start;

    public TextFile(InputFile file, ReadOptions? options)
    {
        _file = file;
        _decoding = new(options?.Encoding, options?.Remembered?.Encoding);
        var start = new byte[SampleBytes];
        using Stream stream = file.OpenContent();
        start = start[..stream.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        _encoding = _decoding.Of(start);
        _start = _encoding.GetString(start);
        Format = TextFormats.Of(_start);
    }

    public TextFormat Format { get; }

    public TextReader Open()
    {
        var text = new StreamReader(_file.OpenContent(), _encoding, detectEncodingFromByteOrderMarks: false);
        if (text.Peek() == '\uFEFF')
        {
            text.Read();
        }

        return text;
    }

    public Func<RowReader> Rows()
    {
        string source = _file.Source;
        switch (Format)
        {
            case TextFormat.Json:
                Node json = JsonNodes.Read(source, ReadWhole());
                return () => new RecordRows(source, "JSON", json);
            case TextFormat.Xml:
                Node xml = XmlNodes.Read(source, new StringReader(ReadWhole().TrimStart()));
                return () => new RecordRows(source, "XML", xml);
            case TextFormat.Html:
                List<(int Line, string[] Cells)> rows = HtmlTables.Read(source, ReadWhole());
                return () => new ListedRows(source, "an HTML table", rows);
            case TextFormat.VolumeRecords:
                return () => new VolumeRecords(source, Open);
            default:
                RefuseHeadedDocument();
                return () => new DelimitedRows(source, _file.OpenContent, _decoding);
        }
    }

    private void RefuseHeadedDocument()
    {
        if (HeadedDocument.FirstLine(_start) is { } line)
        {
            throw BadInputException.NoReadings(
                new($"{_file.Source}, line {line}: JSON, XML or HTML begins here, under other text. Remove the text around it.")
            );
        }
    }

    private string ReadWhole()
    {
        using TextReader text = Open();
        var whole = new StringBuilder();
        var buffer = new char[SampleBytes];
        while (text.Read(buffer) is > 0 and int read)
        {
            BadInputException.ThrowUnless(
                whole.Append(buffer, 0, read).Length <= ReadingLimits.DocumentCharacters,
                "A JSON, XML or HTML file may have 500 million characters, and one has more. Split it by sensor or by period."
            );
        }

        return whole.ToString();
    }
}
