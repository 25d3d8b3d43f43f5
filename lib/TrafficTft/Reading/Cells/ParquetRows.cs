using System.Reflection;
using Parquet;
using Parquet.Schema;
using Parquet.Serialization;

namespace TrafficTft;

/// <summary>The flat columns of a Parquet file: their names, and then each row.</summary>
internal static class ParquetRows
{
    public static IEnumerable<IEnumerable<object?>> Of(string path)
    {
        using var stream = new StrictStream(path);
        RehearseFooter(stream);
        (DataField[] fields, int groups) = Wait(async () =>
        {
            await using ParquetReader reader = await ParquetReader.CreateAsync(stream, leaveStreamOpen: true);
            DataField[] flat = [.. reader.Schema.Fields.OfType<DataField>().Where(field => !field.IsArray)];
            if (reader.RowGroups.Any(group => flat.Any(field => group.GetMetadata(field)?.MetaData?.NumValues != group.RowCount)))
            {
                throw new InvalidDataException("its columns and its count of rows disagree");
            }

            return reader.RowGroups.Sum(group => (double)group.RowCount) * flat.Length <= ReadingLimits.Cells
                ? (flat, reader.RowGroupCount)
                : throw new InvalidDataException($"it has more than the limit of {Words.Count(ReadingLimits.Cells, "cell")}");
        });
        yield return fields.Select(field => field.Name);
        for (int group = 0; group < groups; group++)
        {
            foreach (
                Dictionary<string, object> row in Wait(() =>
                    ParquetSerializer.DeserializeUntypedAsync(stream, rowGroupIndex: group)
                ).Data
            )
            {
                yield return fields.Select(field =>
                    row.GetValueOrDefault(field.Name) is DateTime time
                        ? DateTime.SpecifyKind(
                            time,
                            field.SchemaElement?.LogicalType?.TIMESTAMP?.IsAdjustedToUTC == true
                                ? DateTimeKind.Utc
                                : DateTimeKind.Unspecified
                        )
                        : row.GetValueOrDefault(field.Name)
                );
            }
        }
    }

    // Parquet.Net parses the footer from a copy in memory, where a damaged one can keep it reading at the end for ever. Running
    // its own parser over the strict stream first turns that into an error. The parser is internal, hence the reflection.
    private static void RehearseFooter(StrictStream stream)
    {
        const BindingFlags Any =
            BindingFlags.Public
            | BindingFlags.NonPublic
            | BindingFlags.Instance
            | BindingFlags.Static
            | BindingFlags.DoNotWrapExceptions;
        using var tail = new BinaryReader(stream, System.Text.Encoding.ASCII, leaveOpen: true);
        long end = stream.Seek(-8, SeekOrigin.End);
        stream.Position = end - tail.ReadInt32();
        MethodInfo read = typeof(Parquet.Meta.FileMetaData).GetMethod("Read", Any)!;
        read.Invoke(
            null,
            Any,
            null,
            [Activator.CreateInstance(read.GetParameters()[0].ParameterType, Any, null, [stream], null)],
            null
        );
        stream.Position = stream.Position <= end ? 0 : throw new InvalidDataException("its footer is longer than it says");
    }

    private static TResult Wait<TResult>(Func<Task<TResult>> read) => Task.Run(read).GetAwaiter().GetResult();

    /// <summary>Throws at the end of the file, which Parquet.Net would take for one more byte.</summary>
    private sealed class StrictStream(string path) : FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite)
    {
        public override int ReadByte() =>
            base.ReadByte() is >= 0 and int value ? value : throw new EndOfStreamException("it ends too soon");

        public override int Read(byte[] buffer, int offset, int count) =>
            base.Read(buffer, offset, count) is var read && (read > 0 || count == 0)
                ? read
                : throw new EndOfStreamException("it ends too soon");
    }
}
