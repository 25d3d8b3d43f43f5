namespace TrafficTft.Tests;

/// <summary>Chosen dates, resampling, counters whose step changes, and what the readings measure.</summary>
public sealed class DateAndStepTests : ReadingTests
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    [Fact]
    public void Dates_are_chosen_before_resampling()
    {
        string file = $"time,count / {Lines(96, hour => $"{Hour(hour)},{hour % 24}")}";
        var options = new ReadOptions
        {
            Resample = Day,
            Until = Counts.Start.AddHours(82),
            Exclude = [(Counts.Start.AddHours(30), Counts.Start.AddHours(30))],
        };

        Assert.Equal([276, double.NaN, 276], Read(file, options).Readings[0].ToArray());
    }

    [Fact]
    public void No_warning_counts_what_the_dates_leave_out()
    {
        string file =
            $"time,count / {Hour(1)},9 / {Lines(48, hour => $"{Hour(hour)},{(hour == 2 ? "" : hour == 3 ? "-1" : "5")}")}";

        Assert.Equal(
            ["conflicting-readings", "missing-readings", "negative-readings"],
            Read(file).Diagnostics.Select(found => found.Code).Order()
        );
        Assert.Empty(Read(file, new() { Since = Counts.Start.AddHours(4) }).Diagnostics);
        Assert.Empty(Read(file, new() { Exclude = [(Counts.Start.AddHours(1), Counts.Start.AddHours(3))] }).Diagnostics);
    }

    [Theory]
    [InlineData(3, 30, 2, 1)]
    [InlineData(3, 30, 6, 5)]
    [InlineData(10, 26, 2, 3)]
    [InlineData(10, 26, 3, 4)]
    public void Resampled_steps_keep_to_the_local_clock_and_read_back(int month, int day, int hours, int oddHours)
    {
        TimeZoneInfo berlin = TimeZones.Find("Europe/Berlin")!;
        var start = new DateTimeOffset(new DateTime(2024, month, day), berlin.GetUtcOffset(new DateTime(2024, month, day)));
        string file = $"time,count / {Lines(96, hour => $"{start.AddHours(hour).UtcDateTime:s}Z,1")}";
        var options = new ReadOptions { TimeZone = "Europe/Berlin", Resample = TimeSpan.FromHours(hours) };

        TrafficData data = Read(file, options);
        data.WriteCsv(Scratch["long.csv"]);

        Assert.All(data.Rows(), row => Assert.Equal(0, row.Time.Hour % hours));
        Assert.Equal([oddHours], data.Readings[0].Observed().Where(total => total != hours));
        Assert.Equal(data.Rows(), TrafficFiles.Read(Scratch["long.csv"]).Rows());
        Assert.Equal(data.Rows(), TrafficFiles.Read(Scratch["long.csv"], new() { TimeZone = "Europe/Berlin" }).Rows());

        // The steps of a forecast that runs into the change are the same.
        TimeAxis before = Read($"time,count / {Lines(24, hour => $"{start.AddHours(hour).UtcDateTime:s}Z,1")}", options).Times;
        Assert.Equal(
            Enumerable.Range(0, data.Steps).Select(data.Times.Format),
            Enumerable.Range(0, data.Steps).Select(before.Format)
        );
    }

    [Theory]
    [InlineData(0, 14)]
    [InlineData(14, 28)]
    [InlineData(0, 28)]
    public void A_counter_that_gave_hourly_totals_among_quarter_hours_is_added_up_right(int firstDay, int endDay)
    {
        static int Quarter(int step) => (int)(Commuters.Level(Counts.Start.AddHours(step / 4)) / 4) + (step % 3);
        string Changing(int step) =>
            step / 96 < firstDay || step / 96 >= endDay ? $"{Quarter(step)}"
            : step % 4 == 0 ? $"{Enumerable.Range(step, 4).Sum(Quarter)}"
            : "";
        string file = $"time,changing,steady / {Lines(96 * 28, step => $"{Hour(step / 4.0)},{Changing(step)},{Quarter(step)}")}";

        TrafficData hourly = Read(file, new() { Resample = TimeSpan.FromHours(1) });
        CleanedData cleaned = Read(file).Clean();

        Assert.Equal(hourly.Readings[1].ToArray(), hourly.Readings[0].ToArray());
        Assert.Empty(hourly.Diagnostics);
        Assert.Equal(cleaned.Sensors[1].Aadt, cleaned.Sensors[0].Aadt, 1e-9);
        Assert.Contains(cleaned.Diagnostics, found => found is { Code: "longer-step", Sensors: ["changing"] });
        Forecast next = new SeasonalNaive().Fit(Read(file), 96).Forecast(Read(file));
        if (endDay < 28)
        {
            Assert.InRange(next.Error("changing", share: 0.25), 0, 0.05);
        }
        else
        {
            ForecastPoint noon = next.PointsOf("changing").Single(point => point.Time.TimeOfDay == TimeSpan.FromHours(12));
            Assert.InRange(noon.Value / Commuters.Level(noon.Time), 0.95, 1.05);
        }
    }

    [Fact]
    public void Whole_numbers_that_stay_high_all_night_are_not_silently_counts()
    {
        string Named(string heading, Func<double, double> of) =>
            $"time,{heading} / {Lines(96, hour => $"{Hour(hour)},{Math.Round(of(Commuters.Level(Counts.Start.AddHours(hour))))}")}";

        Diagnostic doubt = Assert.Single(Read(Named("Elm Road", flow => 54 - (flow / 60))).Diagnostics);

        Assert.Contains("--quantity speed", doubt.InTool);
        Assert.Contains("ReadOptions.Quantity = Quantity.Speed", doubt.Message);
        Assert.Empty(Read(Named("Elm Road", flow => flow / 10)).Diagnostics);
        Assert.Empty(Read(Named("vehicles", flow => 54 - (flow / 60))).Diagnostics);
    }

    [Theory]
    [InlineData("name,from,to / fair,2024-02-27,2024-02-29", "27 28 29")]
    [InlineData("name,to,from / fair,2024-02-29,2024-02-27", "27 28 29")]
    [InlineData("2024-02-27,2024-02-28 / 2024-02-02", "2 27 28")]
    [InlineData("2024-02-27..2024-02-29", "27 28 29")]
    [InlineData("start;end / 26.02.2024;27.02.2024", "26 27")]
    [InlineData("date,announced / 2024-02-27,2024-02-29", "27")]
    [InlineData("date,is_holiday / 2024-02-26,0 / 2024-02-27,1 / 2024-02-28,0", "27")]
    [InlineData("date,holiday / 2024-02-26,0e0 / 2024-02-27,1.00e0 / 2024-02-28,0.0", "27")]
    [InlineData("2024-02-26,false / 2024-02-27,true", "27")]
    [InlineData("date,holiday / 2024-02-26,None / 2024-02-27,Fair / 2024-02-28,None", "27")]
    [InlineData("date,is_workday / 2024-02-26,1 / 2024-02-27,0", "27")]
    [InlineData("date,name,national / 2024-02-26,Fair,false / 2024-02-27,Feast,true", "26 27")]
    public void A_holiday_file_may_hold_ranges_or_flags(string file, string days) =>
        Assert.Equal(days, string.Join(' ', SideFiles.Holidays(Write("days.csv", file), null).Dates.Select(date => date.Day)));

    [Fact]
    public void A_range_of_holidays_that_runs_backward_is_refused_at_its_line() =>
        Assert.Contains(
            "line 2",
            Assert
                .Throws<BadInputException>(() => SideFiles.Holidays(Write("days.csv", "from,to / 2024-02-27,2024-02-20"), null))
                .Message
        );
}
