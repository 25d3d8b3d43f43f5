using Apache.Arrow;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace TrafficTft;

/// <summary>Writes a table as Parquet. A column has one zone, so times with offsets and no known zone stay text.</summary>
internal static class ParquetWriter
{
    private const int RowsPerGroup = 1 << 19;

    static ParquetWriter() => ParquetLibrary.Prepare();

    public static void Write<TRow>(Stream stream, IEnumerable<TRow> rows, IReadOnlyList<OutputColumn<TRow>> columns)
    {
        var schema = new Schema(
            columns.Select(column => new Field(column.Name, ArrayOf(column, []).Data.DataType, nullable: true)),
            null
        );
        using var settings = new WriterPropertiesBuilder();
        using WriterProperties properties = settings.Compression(ParquetSharp.Compression.Snappy).Build();
        using var arrowSettings = new ArrowWriterPropertiesBuilder();
        using ArrowWriterProperties arrowProperties = arrowSettings.StoreSchema().Build();
        using var writer = new FileWriter(stream, schema, properties, arrowProperties, leaveOpen: true);
        foreach (TRow[] group in rows.Chunk(RowsPerGroup))
        {
            using var batch = new RecordBatch(schema, columns.Select(column => ArrayOf(column, group)), group.Length);
            writer.WriteRecordBatch(batch);
        }

        writer.Close();
    }

    private static IArrowArray ArrayOf<TRow>(OutputColumn<TRow> column, TRow[] rows) =>
        column switch
        {
            TextOutput<TRow> text => Texts(rows.Select(text.Cell)),
            NumberOutput<TRow> number => Numbers(rows.Select(number.Cell)),
            WholeOutput<TRow> whole => new Int32Array.Builder().AppendRange(rows.Select(whole.Cell)).Build(),
            TimeOutput<TRow> { Labels: { HasOffsets: true, Zone: null } } time => Texts(rows.Select(time.TextAt)),
            _ => Times((TimeOutput<TRow>)column, rows),
        };

    private static StringArray Texts(IEnumerable<string?> texts) => new StringArray.Builder().AppendRange(texts).Build();

    private static DoubleArray Numbers(IEnumerable<double> values)
    {
        var builder = new DoubleArray.Builder();
        foreach (double value in values)
        {
            builder.Append(double.IsFinite(value) ? value : null);
        }

        return builder.Build();
    }

    private static TimestampArray Times<TRow>(TimeOutput<TRow> time, TRow[] rows)
    {
        var builder = new TimestampArray.Builder(new TimestampType(Apache.Arrow.Types.TimeUnit.Millisecond, time.Labels.Zone));
        foreach (TRow row in rows)
        {
            _ = time.StampAt(row) is { } stamp
                ? builder.Append(new DateTimeOffset(stamp.Ticks, TimeSpan.Zero))
                : builder.AppendNull();
        }
        return builder.Build();
    }
}
