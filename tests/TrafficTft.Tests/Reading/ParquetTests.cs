using Apache.Arrow;
using ParquetSharp;
using ParquetSharp.Arrow;
using Unit = Apache.Arrow.Types.TimeUnit;

namespace TrafficTft.Tests;

/// <summary>Parquet files as Arrow's own writer makes them.</summary>
public sealed class ParquetTests : ReadingTests
{
    private static readonly int[] Hours = [0, 1, 2];

    // The writer takes over an array's memory, so none is used twice.
    private static Int32Array Readings => new Int32Array.Builder().AppendRange([5, 6, 4]).Build();

    [Fact]
    public void A_date_and_a_time_column_are_joined()
    {
        TrafficData data = ReadBack(
            new Date32Array.Builder().AppendRange(Hours.Select(_ => Counts.Start)).Build(),
            new Time64Array.Builder(Unit.Microsecond).AppendRange(Hours.Select(hour => hour * 3_600_000_000L)).Build()
        );

        Assert.Equal(("count 5 6 4", "2024-03-04T02:00:00"), (Summary(data), data.Times.Format(2)));
    }

    [Theory]
    [InlineData(null, "2024-03-04T00:00:00")]
    [InlineData("UTC", "2024-03-04T00:00:00+00:00")]
    [InlineData("Europe/Berlin", "2024-03-04T01:00:00+01:00")]
    [InlineData("-05:00", "2024-03-03T19:00:00-05:00")]
    public void The_zone_comes_from_the_schema(string? zone, string first) =>
        Assert.Equal(first, ReadBack(Times(zone)).Times.Format(0));

    [Theory]
    [InlineData(new byte[] { 110, 111, 114, 116, 104 }, "north")]
    [InlineData(new byte[] { 0, 255 }, "0x00ff")]
    public void A_binary_id_is_its_text_or_its_digits(byte[] id, string expected) =>
        Assert.Equal(
            [expected],
            ReadBack(Times(null), new BinaryArray.Builder().AppendRange(Hours.Select(_ => id)).Build()).Sensors
        );

    [Fact]
    public void Legacy_timestamps_hold_UTC_and_version_2_encodings_are_read()
    {
        const int JulianDayOfStart = 2_460_374;
        using WriterProperties properties = new WriterPropertiesBuilder()
            .DisableDictionary()
            .DataPageVersion(ParquetDataPageVersion.V2)
            .Encoding("count", Encoding.DeltaBinaryPacked)
            .Compression(ParquetSharp.Compression.Zstd)
            .Build();
        using (
            var writer = new ParquetFileWriter(
                Scratch["old.parquet"],
                [new Column<Int96>("time"), new Column<int>("count")],
                properties
            )
        )
        {
            using RowGroupWriter group = writer.AppendRowGroup();
            using (LogicalColumnWriter<Int96> times = group.NextColumn().LogicalWriter<Int96>())
            {
                times.WriteBatch([
                    .. Hours
                        .Select(hour => hour * 3_600_000_000_000L)
                        .Select(nanos => new Int96((int)nanos, (int)(nanos >> 32), JulianDayOfStart)),
                ]);
            }

            using LogicalColumnWriter<int> counts = group.NextColumn().LogicalWriter<int>();
            counts.WriteBatch([5, 6, 4]);
        }

        TrafficData data = TrafficFiles.Read(Scratch["old.parquet"], new() { TimeZone = "Europe/Berlin" });

        Assert.Equal(("count 5 6 4", "2024-03-04T01:00:00+01:00"), (Summary(data), data.Times.Format(0)));
    }

    private static TimestampArray Times(string? zone) =>
        new TimestampArray.Builder(Unit.Millisecond, zone)
            .AppendRange(Hours.Select(hour => new DateTimeOffset(Counts.Start.AddHours(hour), TimeSpan.Zero)))
            .Build();

    private TrafficData ReadBack(IArrowArray time, IArrowArray? other = null)
    {
        RecordBatch.Builder columns = new RecordBatch.Builder().Append("time", true, time).Append("count", true, Readings);
        using RecordBatch batch = (
            other is null ? columns : columns.Append(other is BinaryArray ? "sensor" : "clock", true, other)
        ).Build();
        using ArrowWriterProperties properties = new ArrowWriterPropertiesBuilder().StoreSchema().Build();
        using (var writer = new FileWriter(Scratch["counts.parquet"], batch.Schema, arrowProperties: properties))
        {
            writer.WriteRecordBatch(batch);
            writer.Close();
        }

        return TrafficFiles.Read(Scratch["counts.parquet"]);
    }
}
