namespace TrafficTft.Tests;

/// <summary>Messages of a feed of 5-minute counts from the sensors 101 and B.</summary>
public sealed class FeedTableTests : IDisposable
{
    private static readonly FeedClock Clock = new(TimeSpan.FromMinutes(5), null, new(new(2024, 3, 4, 7, 55, 0), null));

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("sensor,time,value\n101,2024-03-04 08:00,7", "101 08:00 7")]
    [InlineData("site;date;time;count;temperature\n101;2024-03-04;08:00;7;12", "101 08:00 7")]
    [InlineData("where,when,flow\nB,2024-03-04T08:00:10,0", "B 08:00 0")]
    [InlineData("site,direction,time,count\nC,north,2024-03-04 08:04:59,7", "C north 08:00 7")]
    [InlineData("time,101,B,C,total\n2024-03-04 08:00,7,8,9,24", "101 08:00 7|B 08:00 8|C 08:00 9")]
    [InlineData("""{"sensor": "B", "time": "2024-03-04T08:00", "value": 7.5}""", "B 08:00 7.5")]
    [InlineData(
        "{\"id\": 101, \"time\": \"2024-03-04T08:00\", \"count\": 7}\n{\"id\": 5, \"time\": \"2024-03-04T08:00\", \"count\": 8}",
        "5 08:00 8|101 08:00 7"
    )]
    [InlineData("""{"sensor": "B", "time": "2024-03-04T08:00", "value": null}""", "")]
    public void A_table_of_one_step_is_read(string text, string expected)
    {
        FeedTable table = Read(text);

        Assert.Equal(expected, ReadingsOf(table));
        Assert.Equal(0, table.Refused.Count);
        Assert.Empty(table.Diagnostics.WithoutNotes());
    }

    [Theory]
    [InlineData("B,2024-03-04 08:00,many", "not a number")]
    [InlineData("B,2024-03-04 08:00,-1", "negative")]
    [InlineData("B,2024-03-04 08:00,1e12", "more than any counter")]
    [InlineData("B,soon,5", "no date and time")]
    [InlineData("B,2024-02-30 08:00,5", "no date and time")]
    [InlineData("B,2024-03-04 08:02,5", "steps of 5 min")]
    [InlineData("B,2024-03-04T08:00+01:00,5", "offset")]
    [InlineData("B,2024-03-09 08:00,5", "future")]
    [InlineData("B,1970-01-01 00:00,5", "decades")]
    [InlineData(",2024-03-04 08:00,5", "no sensor")]
    public void A_bad_row_is_refused_by_its_line_and_the_other_is_taken(string row, string cause)
    {
        const string Good = "101,2024-03-04 08:00,7";
        foreach ((string text, int line) in new[] { ($"{Good}\n{row}", 3), ($"{row}\n{Good}", 2) })
        {
            FeedTable table = Read($"sensor,time,value\n{text}\n");

            RefusedReading refused = Assert.Single(table.Refused.Listed);
            Assert.Equal("101 08:00 7", ReadingsOf(table));
            Assert.Equal((line, row.Split(',')[0]), (refused.Line, refused.Sensor));
            Assert.Contains(cause, refused.Cause);
        }
    }

    [Theory]
    [InlineData(1, "1 min apart")]
    [InlineData(60, "1 h apart")]
    public void Counts_over_another_step_are_refused_whole(int minutes, string message)
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 12)
            .Select(row => $"B,{new DateTime(2024, 3, 3).AddMinutes(row * minutes):s},7\n");

        Assert.Contains(
            message,
            Assert.Throws<BadInputException>(() => Read($"sensor,time,value\n{string.Concat(rows)}")).Message
        );
    }

    [Fact]
    public void A_single_row_is_read_by_the_columns_that_a_longer_table_showed()
    {
        const string Header = "Zst,Stempel,KFZ,Guete\n";
        IEnumerable<string> rows =
            from step in Enumerable.Range(0, 40)
            from site in Enumerable.Range(0, 4)
            select $"{7001 + site},{new DateTime(2024, 3, 4).AddMinutes(5 * step):s},{10 + (step * site % 17)},100\n";
        FeedColumns? columns = Read(Header + string.Concat(rows)).Columns;

        Assert.Equal("7002 08:00 9", ReadingsOf(Read($"{Header}7002,2024-03-04T08:00:00,9,100", columns)));
    }

    private static string ReadingsOf(FeedTable table) =>
        table.Data is not { } data
            ? ""
            : string.Join(
                '|',
                from sensor in data.Sensors.Index()
                from step in data.Readings[sensor.Index].ObservedSteps()
                select FormattableString.Invariant($"{sensor.Item} {data.Times[step]:HH:mm} {data[sensor.Index, step]}")
            );

    private FeedTable Read(string text, FeedColumns? columns = null)
    {
        var options = new ReadOptions
        {
            KnownSensors = new HashSet<string> { "101", "B" },
            Quantity = Quantity.Count,
            IsQuantityRemembered = true,
        };
        return FeedTable.Read(
            new(_scratch.Write("body", text), "The body"),
            options,
            Clock,
            columns,
            new(2024, 3, 4, 8, 6, 0, default)
        );
    }
}
