using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using ParquetSharp;
using ParquetSharp.Arrow;

namespace TrafficTft;

/// <summary>The flat columns of a Parquet file, through Apache Arrow's own reader: their names, and then each row.</summary>
internal sealed class ParquetRows(InputFile file) : TypedRows(file.Source)
{
    private readonly HashSet<string> _unread = [];

    static ParquetRows() => ParquetLibrary.Prepare();

    public override string Description => "a Parquet file";

    public override Diagnostic? Warning =>
        _unread.Count == 0
            ? null
            : new(
                Finding.LeftOut,
                $"{Source}: {Words.List(_unread)} hold a type that is not read. If they are readings, save them as plain numbers."
            );

    protected override IEnumerable<object?[]> Rows()
    {
        // Nanoseconds would overflow for the far dates that stand for "never".
        using ArrowReaderProperties properties = ArrowReaderProperties.GetDefault();
        properties.CoerceInt96TimestampUnit = Apache.Arrow.Types.TimeUnit.Millisecond;
        using var reader = new FileReader(file.Path, arrowProperties: properties);
        using ParquetFileReader plain = reader.ParquetReader;
        FileMetaData metadata = plain.FileMetaData;
        if ((double)metadata.NumRows * metadata.NumColumns > ReadingLimits.Cells)
        {
            throw new InvalidDataException($"it has more than the limit of {Words.Count(ReadingLimits.Cells, "cell")}");
        }

        (int Index, Field Field)[] fields =
        [
            .. reader.Schema.FieldsList.Index().Where(field => field.Item.DataType is not NestedType),
        ];
        string?[] zones = [.. fields.Select(field => ZoneOf(field.Field, metadata))];
        Zone = zones.FirstOrDefault(zone => zone?.Contains('/') == true && !zone.EndsWith("UTC", StringComparison.Ordinal));
        yield return [.. fields.Select(field => field.Field.Name)];

        long rows = 0;
        using IArrowArrayStream batches = reader.GetRecordBatchReader();
        while (batches.ReadNextRecordBatchAsync().AsTask().GetAwaiter().GetResult() is { } batch)
        {
            using (batch)
            {
                Func<int, object?>[] cells =
                [
                    .. fields.Select(
                        (field, place) => ArrowCells.Of(batch.Column(field.Index), zones[place]) ?? Unread(field.Field)
                    ),
                ];
                for (int row = 0; row < batch.Length; row++, rows++)
                {
                    yield return System.Array.ConvertAll(cells, cell => cell(row));
                }
            }
        }

        if (rows != metadata.NumRows)
        {
            throw new InvalidDataException("its columns and its count of rows disagree");
        }
    }

    private Func<int, object?> Unread(Field field)
    {
        _unread.Add(field.Name);
        return _ => null;
    }

    /// <summary>Null for local times. The legacy types hold UTC, except from writers that are known to put local times in INT96.</summary>
    private static string? ZoneOf(Field field, FileMetaData metadata)
    {
        if (field.DataType is not TimestampType type)
        {
            return null;
        }

        ColumnDescriptor column = metadata.Schema.Column(metadata.Schema.ColumnIndex(field.Name));
        using LogicalType logical = column.LogicalType;
        bool writesLocal =
            metadata.KeyValueMetadata.ContainsKey("ARROW:schema")
            || metadata.CreatedBy.StartsWith("Parquet.Net", StringComparison.Ordinal)
            || metadata.CreatedBy.StartsWith("impala", StringComparison.Ordinal);
        bool isUtc =
            logical is TimestampLogicalType { IsAdjustedToUtc: true }
            || (column.PhysicalType == PhysicalType.Int96 && !writesLocal);
        return type.Timezone is { Length: > 0 } zone ? zone
            : isUtc ? "UTC"
            : null;
    }
}
