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
        Schema? written = WrittenSchema(metadata);
        string?[] zones = [.. fields.Select(field => ZoneOf(field.Field, metadata, written))];
        Zone = zones.OfType<string>().Select(StoredZones.NameOf).FirstOrDefault(zone => zone is not null);
        (string Key, string Value)[] folders =
        [
            .. Partitions().ExceptBy(fields.Select(field => field.Field.Name), folder => folder.Key),
        ];
        yield return [.. fields.Select(field => field.Field.Name), .. folders.Select(folder => folder.Key)];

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
                    .. folders.Select(Func<int, object?> (folder) => _ => folder.Value),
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

    /// <summary>
    /// The columns that a partitioned set leaves out of its files, and writes in its folders' names as key=value. A key that says
    /// neither where nor when is left to name the file's place, as any folder does.
    /// </summary>
    private IEnumerable<(string Key, string Value)> Partitions() =>
        from folder in Source.Split('/', '\\').SkipLast(1).Reverse()
        let parts = folder.Split('=', 2)
        where parts.Length == 2
        let key = Uri.UnescapeDataString(parts[0])
        where
            ColumnNames.IsId(key)
            || ColumnNames.IsTime(key)
            || Stamp.Parse(parts[1]) is { Date: not null }
            || ColumnNames.Is(key, $"{ColumnNames.Years} {ColumnNames.Months} {ColumnNames.Days} hour")
        select (key, parts[1] == "__HIVE_DEFAULT_PARTITION__" ? "" : Uri.UnescapeDataString(parts[1]));

    /// <summary>Arrow's writers store their own schema, which has the zone that a legacy timestamp cannot hold.</summary>
    private static Schema? WrittenSchema(FileMetaData metadata)
    {
        if (!metadata.KeyValueMetadata.TryGetValue("ARROW:schema", out string? encoded))
        {
            return null;
        }

        try
        {
            using var reader = new Apache.Arrow.Ipc.ArrowStreamReader(Convert.FromBase64String(encoded).AsMemory());
            return reader.Schema;
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException or NotImplementedException)
        {
            // It may hold a type that is newer than this reader.
            return null;
        }
    }

    private Func<int, object?> Unread(Field field)
    {
        _unread.Add(field.Name);
        return _ => null;
    }

    /// <summary>Null for local times. The legacy types hold UTC, except from writers that are known to put local times in INT96.</summary>
    private static string? ZoneOf(Field field, FileMetaData metadata, Schema? written)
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
        type = written?.FieldsLookup[field.Name].FirstOrDefault()?.DataType as TimestampType ?? type;
        return type.Timezone is { Length: > 0 } zone ? zone
            : isUtc ? "UTC"
            : null;
    }
}
