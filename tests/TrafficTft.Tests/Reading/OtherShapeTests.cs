namespace TrafficTft.Tests;

public sealed class OtherShapeTests : ReadingTests
{
    private static readonly TimeSpan Quarter = TimeSpan.FromMinutes(15);

    [Fact]
    public void A_row_for_each_detector_has_its_times_across() =>
        Assert.Equal("a 5 6 4|b 7 8", Summary(Read($"detector,{Hour(0)},{Hour(1)},{Hour(2)} / a,5,6,4 / b,7,,8")));

    [Fact]
    public void Vehicles_are_counted_and_a_quiet_interval_is_zero()
    {
        const string File =
            "time,lane,speed / 2024-03-04 00:01:10,1,50 / 2024-03-04 00:01:10,1,52 / 2024-03-04 00:14:59,2,48 / 2024-03-04 00:15:00,1,61 / 2024-03-04 00:47:31,2,55";
        var options = new ReadOptions { CountRows = true, Step = Quarter };

        Assert.Equal("count 3 1 0 1", Summary(Read(File, options)));
        Assert.Equal("1 2 1 0 0|2 1 0 0 1", Summary(Read(File, options with { Sensor = ["lane"] })));
    }

    [Fact]
    public void Days_with_no_vehicle_on_a_busy_road_are_missing()
    {
        string file = $"time,speed / {Lines(2000, row => $"{Hour((row * 0.024) + (row < 1000 ? 0 : 48) + 0.001)},50")}";

        TrafficData data = Read(file, new() { CountRows = true, Step = TimeSpan.FromHours(1) });

        Assert.Equal((96, 48, 2000.0), (data.Steps, data.Readings[0].CountObserved(), data.Readings[0].Observed().Sum()));
        Assert.Contains(data.Warnings, warning => warning.Contains("no vehicle"));
    }

    [Fact]
    public void Vehicles_are_not_taken_for_readings_nor_readings_for_vehicles()
    {
        var random = new SeededRandom(1);

        Assert.Contains(
            "--count-rows",
            Refusal($"time,length / {Lines(200, row => $"{Hour((row + random.NextDouble()) / 20)},{4 + (row % 3)}")}")
        );
        Assert.Contains(
            "--resample",
            Refusal($"time,count / {Lines(8, row => $"{Hour(row / 4.0)},5")}", new() { CountRows = true, Step = Quarter })
        );
    }

    /// <summary>Quarters from 00:45, of which the seventh has no reading.</summary>
    [Theory]
    [InlineData("count", "count 10 42")]
    [InlineData("speed", "speed 2.5 10.5")]
    public void Resampling_adds_counts_averages_speeds_and_keeps_whole_intervals_alone(string name, string expected)
    {
        TrafficData data = Read(
            $"time,{name} / {Lines(14, row => $"{Hour((row + 3) / 4.0)},{(row == 6 ? "" : row)}")}",
            new() { Resample = TimeSpan.FromHours(1) }
        );

        Assert.Equal((expected, 3, Counts.Start.AddHours(1)), (Summary(data), data.Steps, data.Times[0]));
    }

    [Fact]
    public void A_resampled_day_has_all_the_hours_that_the_clocks_give_it()
    {
        string file = $"time,count / {Lines(73, row => $"{new DateTime(2024, 10, 25, 22, 0, 0).AddHours(row):s}Z,1")}";

        Assert.Equal(
            "count 24 25 24",
            Summary(Read(file, new() { TimeZone = "Europe/Berlin", Resample = TimeSpan.FromDays(1) }))
        );
    }
}
