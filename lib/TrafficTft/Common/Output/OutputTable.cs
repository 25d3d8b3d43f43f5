using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>The formats in which results are written.</summary>
internal enum OutputFormat
{
    Csv,
    Json,
    GeoJson,
    Parquet,
    Excel,
}

/// <summary>Some consecutive times, as each format holds them.</summary>
/// <param name="First">The step of the first.</param>
/// <param name="Texts">In ISO 8601.</param>
/// <param name="Stamps">In UTC if the times have offsets, and otherwise local.</param>
/// <param name="HasOffsets">Whether they do.</param>
/// <param name="Zone">Their time zone, if it is known.</param>
internal sealed record TimeLabels(int First, string[] Texts, DateTime[] Stamps, bool HasOffsets, string? Zone);

internal abstract record OutputColumn<TRow>(string Name);

internal sealed record TextOutput<TRow>(string Name, Func<TRow, string> Cell) : OutputColumn<TRow>(Name);

/// <summary>NaN becomes an empty cell.</summary>
internal sealed record NumberOutput<TRow>(string Name, Func<TRow, double> Cell) : OutputColumn<TRow>(Name);

internal sealed record WholeOutput<TRow>(string Name, Func<TRow, int> Cell) : OutputColumn<TRow>(Name);

internal sealed record TimeOutput<TRow>(string Name, TimeLabels Labels, Func<TRow, int?> Step) : OutputColumn<TRow>(Name)
{
    public string? TextAt(TRow row) => Step(row) is { } step ? Labels.Texts[step - Labels.First] : null;

    public DateTime? StampAt(TRow row) => Step(row) is { } step ? Labels.Stamps[step - Labels.First] : null;
}

/// <summary>Rows that are written as they come, in any format.</summary>
internal abstract class OutputTable
{
    private static readonly double[] PowersOfTen = [.. Enumerable.Range(0, 23).Select(power => Math.Pow(10, power))];

    /// <summary>By the text of the column sensor, for GeoJSON.</summary>
    public Dictionary<string, (double Longitude, double Latitude)> Places { get; init; } = [];

    /// <summary>With no columns yet.</summary>
    public static OutputTable<TRow> Of<TRow>(IEnumerable<TRow> rows) => new(rows, []);

    /// <summary>An extension that is not known gets CSV.</summary>
    public static OutputFormat FormatOf(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            ".json" => OutputFormat.Json,
            ".geojson" => OutputFormat.GeoJson,
            ".parquet" => OutputFormat.Parquet,
            ".xlsx" => OutputFormat.Excel,
            _ => OutputFormat.Csv,
        };

    /// <summary>To seven significant digits, which is all that a network's arithmetic holds.</summary>
    public static double Rounded(double value)
    {
        double decimals = 6 - Math.Floor(Math.Log10(Math.Abs(value)));
        if (!(Math.Abs(decimals) < PowersOfTen.Length))
        {
            return value;
        }

        double scale = PowersOfTen[(int)Math.Abs(decimals)];
        return decimals >= 0 ? Math.Round(value * scale) / scale : Math.Round(value / scale) * scale;
    }

    /// <summary>Writes atomically, by default in the format of the path's extension.</summary>
    public void Write(string path, OutputFormat? format = null) =>
        AtomicFile.Write(path, stream => Write(stream, format ?? FormatOf(path)));

    public abstract void Write(Stream stream, OutputFormat format);

    /// <summary>The rows of a workbook's sheet.</summary>
    public abstract IEnumerable<Dictionary<string, object?>> ToCells();
}

internal sealed class OutputTable<TRow>(IEnumerable<TRow> rows, IReadOnlyList<OutputColumn<TRow>> columns) : OutputTable
{
    public OutputTable<TRow> Text(string name, Func<TRow, string> cell) =>
        new(rows, [.. columns, new TextOutput<TRow>(name, cell)]);

    /// <summary>Adds a column of numbers, to seven significant digits.</summary>
    public OutputTable<TRow> Number(string name, Func<TRow, double> cell) =>
        new(rows, [.. columns, new NumberOutput<TRow>(name, row => Rounded(cell(row)))]);

    /// <summary>For a table of text and numbers.</summary>
    public DataFrame ToDataFrame() =>
        columns
            .Aggregate(Table.Of(rows), (table, column) =>
                column is TextOutput<TRow> text
                    ? table.Column(text.Name, text.Cell)
                    : table.Column(column.Name, ((NumberOutput<TRow>)column).Cell)
            )
            .ToDataFrame();

    public override IEnumerable<Dictionary<string, object?>> ToCells() => WorkbookWriter.CellsOf(rows, columns);

    public override void Write(Stream stream, OutputFormat format)
    {
        Action<Stream, IEnumerable<TRow>, IReadOnlyList<OutputColumn<TRow>>> write = format switch
        {
            OutputFormat.Json => TextWriters.WriteJson,
            OutputFormat.GeoJson => (_, _, _) => TextWriters.WriteGeoJson(stream, rows, columns, Places),
            OutputFormat.Parquet => ParquetWriter.Write,
            OutputFormat.Excel => WorkbookWriter.Write,
            _ => TextWriters.WriteCsv,
        };
        write(stream, rows, columns);
    }
}
