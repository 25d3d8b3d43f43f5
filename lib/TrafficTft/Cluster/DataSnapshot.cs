using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace TrafficTft;

/// <summary>All that a fit reads of some data, bit for bit, so that a task on a node needs neither the user's files nor the network.</summary>
internal sealed record DataSnapshot(
    DateTime[] Times,
    IReadOnlyList<DayOfWeek> Days,
    DataSchema Schema,
    IReadOnlyList<SensorLink> Links,
    byte[][] Readings,
    IReadOnlyList<DataSnapshot.Column> Columns
)
{
    /// <summary>Each step's offset from UTC, if the times have any.</summary>
    public TimeSpan[]? Offsets { get; init; }

    public IReadOnlyList<TrafficEvent>? Events { get; init; }

    public static void Write(string path, TrafficData data) => AtomicFile.Write(path, stream =>
        {
            static byte[][] Bytes(IEnumerable<Series> all) =>
                [.. all.Select(series => MemoryMarshal.AsBytes<double>(series.ToArray()).ToArray())];
            DateTime[] times =
            [
                .. Enumerable
                    .Range(0, data.Steps)
                    .Select(step => DateTime.SpecifyKind(data.Times[step], DateTimeKind.Unspecified)),
            ];
            Column[] columns = [.. data.Covariates.Select(column => new Column(column.Categories, Bytes(column.Series)))];
            using var zipped = new GZipStream(stream, CompressionLevel.Fastest, leaveOpen: true);
            JsonSerializer.Serialize(
                zipped,
                new DataSnapshot(times, data.Times.Days, DataSchema.Of(data), data.Links, Bytes(data.Readings), columns)
                {
                    Offsets = data.Times.Offsets?[..data.Steps],
                    Events = data.Events,
                },
                StoredFile.Json
            );
        });

    public static TrafficData Read(string path, string fingerprint)
    {
        static Series[] SeriesOf(byte[][] all) =>
            [.. all.Select(bytes => Series.Of(MemoryMarshal.Cast<byte, double>(bytes).ToArray()))];
        using var zipped = new GZipStream(File.OpenRead(path), CompressionMode.Decompress);
        DataSnapshot stored = JsonSerializer.Deserialize<DataSnapshot>(zipped, StoredFile.Json)!;
        var data = new TrafficData(
            new TimeAxis(stored.Times, stored.Schema.Step, stored.Days)
            {
                Offsets = stored.Offsets,
                Zone = SideFiles.Zone(stored.Schema.Clock?.Zone),
            },
            stored.Schema.Sensors,
            SeriesOf(stored.Readings)
        )
        {
            Quantity = stored.Schema.Quantity,
            Holidays = stored.Schema.Holidays,
            Links = stored.Links,
            Events = stored.Events ?? [],
            Covariates =
            [
                .. stored.Schema.Covariates.Zip(stored.Columns, (column, values) =>
                    new Covariate(column.Name, column.Role, SeriesOf(values.Series), values.Categories)
                ),
            ],
        };
        return data.Fingerprint() == fingerprint
            ? data
            : throw new IOException($"{path} is not the data that this folder was started with.");
    }

    public sealed record Column(IReadOnlyList<string>? Categories, byte[][] Series);
}
