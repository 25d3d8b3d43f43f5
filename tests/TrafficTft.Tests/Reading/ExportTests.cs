namespace TrafficTft.Tests;

/// <summary>Real exports, against figures from pandas.</summary>
public class ExportTests
{
    [Theory]
    [InlineData("exports/pems-station-5min.csv", "", 11, 5, 3168, 484_291)]
    [InlineData("exports/pems-web-report.csv", "", 1, 5, 7776, 520_162)]
    [InlineData("exports/uk-webtris.csv", "", 1, 15, 2976, 735_502)]
    [InlineData("exports/nyc-hourly-columns.csv", "Segment ID,Direction", 622, 60, 141_264, 57_794_969.14)]
    [InlineData("exports/vicroads-scats.csv", "SCATS Number,VR Internal Loc", 140, 15, 402_432, 41_845_199)]
    [InlineData("exports/seattle-fremont.csv", "", 2, 60, 48_034, 2_582_808)]
    [InlineData("exports/paris.csv", "", 1, 60, 8093, 6_576_165)]
    [InlineData("data/stockton/000TrainVal.csv", "", 10, 5, 350_818, 75_445_748)]
    [InlineData("data/metro-interstate/Metro_Interstate_Traffic_Volume.csv", "", 1, 60, 40_575, 133_518_143)]
    public void An_export_gives_its_sensors_step_readings_and_sum(
        string file,
        string sensor,
        int sensors,
        int minutes,
        int readings,
        double sum
    )
    {
        TrafficData data = TrafficFiles.Read(
            Needs.Shared(file),
            new ReadOptions { Sensor = sensor.Split(',', StringSplitOptions.RemoveEmptyEntries) }
        );

        double[] values = [.. data.Readings.SelectMany(series => series.Observed())];
        Assert.Equal(
            (sensors, minutes, readings, sum),
            (data.Sensors.Count, (int)data.Times.Step.TotalMinutes, values.Length, Math.Round(values.Sum(), 2))
        );
        Assert.Equal(file.Contains("nyc") ? 1416 : 0, data.Conflicts.Values.Sum());
        Assert.Equal(TimeSpan.Zero, TimeSpan.FromTicks(data.Times[0].Ticks % data.Times.Step.Ticks));
    }

    [Theory]
    [InlineData("nyc-hourly-columns.csv", "'Segment ID'")]
    [InlineData("vicroads-scats.csv", "'VR Internal Loc'")]
    public void Without_the_flag_that_it_needs_the_message_names_the_candidates(string file, string candidate)
    {
        string message = Assert.Throws<BadInputException>(() => TrafficFiles.Read(Needs.Shared("exports", file))).Message;

        Assert.Contains(candidate, message);
        Assert.Contains("--sensor", message);
    }

    [Fact]
    public void A_download_that_broke_off_gives_its_whole_rows_and_names_the_line()
    {
        TrafficData data = TrafficFiles.Read(Needs.Shared("exports", "wide-862-cut-off.csv"));

        Assert.Equal((862, 25), (data.Sensors.Count, data.Steps));
        Assert.Contains("line 27", Assert.Single(data.Warnings));
    }

    [Theory]
    [InlineData("stockton", 7, "2019-03-01T00:00:00", Quantity.Count)]
    [InlineData("oakland", 6, "2017-08-17T00:00:00", Quantity.Count)]
    [InlineData("bay-area-hourly", 6, "2015-01-01T00:00:00", Quantity.Occupancy)]
    [InlineData("metro-interstate", 1, "2012-10-02T09:00:00", Quantity.Count)]
    public void A_named_set_loads_with_its_true_start_and_quantity(string name, int sensors, string first, Quantity quantity)
    {
        TrafficData data = Datasets.Load(name, Needs.RealData(), null, default);

        Assert.Equal((sensors, first, quantity), (data.Sensors.Count, data.Times.Format(0), data.Quantity));
        Assert.All(data.Covariates.Where(column => column.Name == "temp"), column =>
            Assert.InRange(column.Series[0].Observed().Min(), 200, 273)
        );
    }
}
