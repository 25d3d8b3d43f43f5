namespace TrafficTft.Tests;

/// <summary>What feeds send: late rows, repeats, corrections, running totals, and exports that overlap.</summary>
public sealed class FeedTests : ReadingTests
{
    [Theory]
    [InlineData("received_at")]
    [InlineData("seen")]
    public void The_time_of_arrival_is_not_the_readings_time(string heading)
    {
        string rows = Lines(24, row => $"{Hour(row + 1.1)},north,{Hour(row)},{Busy(row)}");
        TrafficData data = Read($"{heading},sensor,ts,n / {rows} / {Hour(26.1)},north,{Hour(23)},{Busy(23)}");
        Assert.Equal((BusySummary("north", 24), Counts.Start), (Summary(data), data.Times[0]));
    }

    [Fact]
    public void The_latest_row_counts_wherever_it_stands_and_the_model_remembers()
    {
        string Row(int hour, string sensor, int value, double delay) => $"{sensor},{Hour(hour)},{value},{Hour(hour + delay)}";
        string corrections = Lines(6, row => $"{Row(4 * row, "a", Busy(4 * row), 9)}");
        string first = Lines(48, row =>
            $"{Row(row / 2, row % 2 == 0 ? "a" : "b", row % 8 == 0 ? 0 : (1 + (row % 2)) * Busy(row / 2), 1.1)}"
        );
        string file = $"where,ts,n,received / {corrections} / {first}";
        var options = new ReadOptions { Latest = "received" };

        TrafficData data = Read(file, options);

        Assert.Equal($"{BusySummary("a", 24)}|{BusySummary("b", 24, 2)}", Summary(data));
        Assert.Empty(data.Warnings);
        Assert.Contains(("corrected", 6), data.Account.Select(line => (line.Fate, line.Numbers)));
        Assert.Contains(Read(file, new() { Sensor = ["where"] }).Warnings, warning => warning.Contains("Latest"));
        TrainedModel model = new Profile().Fit(Counts.Hourly(400, 1, "a", "b"), horizon: 1).ReadWith(options);
        model.Save(Scratch["model.ttft"]);
        Assert.Equal(
            Summary(data),
            Summary(ModelFile.Load(Scratch["model.ttft"]).ReadAlike([Scratch["counts.csv"]], new(), default))
        );
    }

    [Fact]
    public void A_short_lived_sensor_is_not_silently_taken_for_corrections()
    {
        string rows = Lines(56, row => $"{(row < 48 ? "a" : "b")},{Hour(row % 48)},{Busy(row) + (row / 48)},{row}");
        Assert.Contains("differ in 'where'", Read($"where,ts,n,version / {rows}", new() { Latest = "version" }).Warnings[0]);
    }

    [Fact]
    public void Future_rows_of_a_known_input_may_come_twice_and_be_revised()
    {
        string past = Lines(24, row => $"a,{Hour(row)},{Busy(row)},0,{Hour(row + 1.1)}");
        string Future(int rain, double sent) => Lines(6, row => $"a,{Hour(24 + row)},,{rain},{Hour(sent)}");
        string file = $"site,ts,n,rain,received / {past} / {Future(1, 20)} / {Future(1, 21)}";
        var known = new ReadOptions { Known = ["rain"] };
        double RainAhead(TrafficData data) => data.Covariates[0].SeriesOf(0)[27];

        TrafficData twice = Read(file, known);
        Assert.Equal((BusySummary("a", 24), 1, 0), (Summary(twice), RainAhead(twice), twice.Warnings.Count));
        Assert.Contains("different values of 'rain'", Read($"{file} / {Future(5, 22)}", known).Warnings.Single());
        Assert.Equal(5, RainAhead(Read($"{file} / {Future(5, 22)}", known with { Latest = "received" })));
    }

    [Fact]
    public void A_row_sent_twice_in_the_repeated_hour_is_not_its_second_pass()
    {
        string Rows(params (int Hour, int Value)[] rows) =>
            string.Join(" / ", rows.Select(row => $"2024-10-27 0{row.Hour}:00,{row.Value}"));
        TrafficData data = Read(
            $"time,n / {Rows((1, 5), (1, 5), (2, 7), (2, 7), (2, 4), (2, 4), (3, 6), (3, 6))}",
            new() { TimeZone = "Europe/Berlin" }
        );
        Assert.Equal("n 5 7 4 6", Summary(data));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Vehicles_that_two_exports_list_count_once(bool namesSite)
    {
        // Two vehicles pass in each second that has any.
        string Export(string name, int firstHour) =>
            Write(
                $"{name}.csv",
                $"time,{(namesSite ? "site" : "kind")},speed / {Lines(48, row => $"{Hour(firstHour + (row / 2 / 4.0) + 0.01)},Main,50")}"
            );

        TrafficData data = TrafficFiles.Read(
            [Export("first", 0), Export("second", 2)],
            new() { CountRows = true, Step = TimeSpan.FromHours(1) }
        );
        Assert.Equal([8, 8, 8, 8, 8, 8, 8, 8], data.Readings.Single().Observed());
    }

    [Fact]
    public void Ids_that_lost_their_zeros_are_joined_unless_they_contradict_each_other()
    {
        Assert.Equal(
            BusySummary("0071", 24),
            Summary(Read($"site,time,n / {Lines(24, row => $"{(row < 12 ? "0071" : "71")},{Hour(row)},{Busy(row)}")}"))
        );
        Assert.Equal(
            ["01", "1"],
            Read($"site,time,n / {Lines(24, row => $"{(row % 2 == 0 ? "01" : "1")},{Hour(row / 2)},{Busy(row)}")}").Sensors
        );
    }

    [Fact]
    public void One_faulty_name_beside_an_id_makes_no_sensor() =>
        Assert.Equal(
            2,
            Read(
                $"id,name,time,n / {Lines(200, row => $"{row % 2},{(row == 8 ? "?!" : row % 2 == 0 ? "Quay" : "Hill")},{Hour(row / 2)},{Busy(row)}")}"
            ).Sensors.Count
        );

    [Fact]
    public void Counters_with_different_steps_are_resampled()
    {
        string rows =
            $"{Lines(192, row => $"fine,{Hour(row / 4.0)},{Busy(row / 4)}")} / {Lines(48, row => $"slow,{Hour(row)},{Busy(row)}")}";
        Assert.Equal(
            $"{BusySummary("fine", 48, 4)}|{BusySummary("slow", 48)}",
            Summary(Read($"site,time,n / {rows}", new() { Resample = TimeSpan.FromHours(1) }))
        );
    }

    [Theory]
    [InlineData(1000)]
    [InlineData(24)]
    [InlineData(31)]
    public void Running_totals_are_refused_and_their_differences_are_the_counts(int resetEvery)
    {
        string file =
            $"time,n / {Lines(72, row => $"{Hour(row)},{Enumerable.Range(row - (row % resetEvery), 1 + (row % resetEvery)).Sum(Busy)}")}";
        TrafficData data = Read(file, new() { Cumulative = true });

        Assert.Contains("--cumulative", Refusal(file));
        Assert.Equal([double.NaN, .. Enumerable.Range(1, 71).Select(hour => (double)Busy(hour))], data.Readings[0].ToArray());
        Assert.Equal(resetEvery == 31, data.Warnings.Any(warning => warning.Contains("may be too low")));
    }

    [Fact]
    public void A_total_that_drops_out_and_comes_back_is_no_traffic()
    {
        int[] totals = [9000, 9010, 9022, 9030, 0, 9051, 9060, 9075, 9083, 9090];
        Assert.Equal(
            "n 10 12 8 9 15 8 7",
            Summary(Read($"time,n / {Lines(10, row => $"{Hour(row)},{totals[row]}")}", new() { Cumulative = true }))
        );
        Assert.Contains(
            "no running totals",
            Refusal($"time,n / {Lines(48, row => $"{Hour(row)},{Busy(row)}")}", new() { Cumulative = true })
        );
    }

    [Fact]
    public void A_part_that_was_retired_does_not_take_its_site_with_it()
    {
        string rows = $"{Lines(48, row => $"A,main,{Hour(row)},{Busy(row)}")} / {Lines(4, row => $"A,side,{Hour(row)},9")}";
        TrafficData data = Read($"site,lane,time,n / {rows}", new() { Sum = true });
        Assert.Equal((Busy(3) + 9, Busy(4), 48), (data[0, 3], data[0, 4], data.Readings[0].CountObserved()));
        Assert.Contains("'A side' counted for a short time", data.Warnings.Single());
    }
}
