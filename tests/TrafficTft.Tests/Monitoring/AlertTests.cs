namespace TrafficTft.Tests;

/// <summary>Faults and incidents planted in simulated counts, whose starts and ends are known.</summary>
public class AlertTests
{
    private const int Replayed = 24 * 10;

    /// <summary>07:00 on the Tuesday of the sixth week.</summary>
    private const int Rush = (24 * 36) + 7;

    private static readonly TrafficData City = Commuters.Days(45, "a", "b", "c", "d", "e", "f", "g", "h");
    private static readonly Lazy<TrainedModel> Model = new(() =>
        new Pretrained().Fit(City.Take(City.Steps - Replayed), horizon: 4)
    );

    [Fact]
    public void An_ordinary_city_raises_nothing()
    {
        AlertReport report = Model.Value.Alerts(City, Replayed);

        Assert.Equal((0, 0, false), (report.Alerts.Count, report.Warnings.Count, report.HasOpen));
    }

    [Theory]
    [InlineData(0.3, 3, AlertKind.Low)]
    [InlineData(0.3, 24 * 6, AlertKind.Low)]
    [InlineData(3, 5, AlertKind.High)]
    [InlineData(0, 5, AlertKind.Stuck)]
    [InlineData(double.NaN, 5, AlertKind.Silent)]
    public void An_incident_is_one_alert_from_its_start_to_its_end_however_long_it_lasts(double factor, int hours, AlertKind kind)
    {
        TrafficData data = Scaled(factor, hours, sensor => sensor == 2);

        Alert alert = Assert.Single(Model.Value.Alerts(data, Replayed).Alerts);

        int raised = Rush + (kind == AlertKind.Silent ? 2 : 1);
        Assert.Equal(("c", kind, City.Times[Rush], City.Times[raised]), (alert.Sensor, alert.Kind, alert.Start, alert.Raised));
        Assert.Equal((City.Times[Rush + hours], data[2, raised]), (alert.Ended, alert.Observed));
        Assert.Equal(1, alert.Expected / Commuters.Level(alert.Raised), 0.15);
    }

    [Fact]
    public void No_reading_after_the_one_that_raised_it_is_used()
    {
        TrafficData data = Scaled(0.3, 6, sensor => sensor == 2);
        Alert whole = Assert.Single(Model.Value.Alerts(data, Replayed).Alerts);

        AlertReport then = Model.Value.Alerts(data.Take(Rush + 2), 20);

        Assert.Equal(whole with { Ended = null, Expected = 0 }, Assert.Single(then.Alerts) with { Expected = 0 });
        Assert.Equal(whole.Expected, then.Alerts[0].Expected, 0.01);
        Assert.True(then.HasOpen);
        Assert.Empty(Model.Value.Alerts(data.Take(Rush + 1), 20).Alerts);
    }

    [Theory]
    [InlineData(0.5, AlertKind.Low)]
    [InlineData(double.NaN, AlertKind.Silent)]
    public void Snow_or_a_feed_that_stops_is_one_alert_for_the_whole_city(double factor, AlertKind kind)
    {
        Alert alert = Assert.Single(Model.Value.Alerts(Scaled(factor, 30, _ => true), Replayed).Alerts);

        Assert.Equal((null, kind, City.Times[Rush], City.Times[Rush + 30]), (alert.Sensor, alert.Kind, alert.Start, alert.Ended));
    }

    [Fact]
    public void A_counter_that_sticks_at_a_likely_value_ends_as_stuck()
    {
        AlertReport report = Model.Value.Alerts(City.Set(2, Rush + 3, City.Steps, 261), Replayed);

        Alert open = Assert.Single(report.Alerts, alert => alert.Ended is null);
        Assert.Equal(("c", AlertKind.Stuck, City.Times[Rush + 3]), (open.Sensor, open.Kind, open.Start));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.3)]
    [InlineData(double.NaN)]
    public void Readings_during_an_event_raise_nothing_and_neither_does_its_end(double factor)
    {
        TrafficData data = Scaled(factor, 48, sensor => sensor == 2) with
        {
            Events = [new("c", City.Times[Rush], City.Times[Rush + 48], "works")],
        };

        Assert.Empty(Model.Value.Alerts(data, Replayed).Alerts);
    }

    [Fact]
    public void A_counter_that_is_off_each_night_is_not_silent_then()
    {
        TrafficData data = City.WithReadings(
            (sensor, step, reading) => sensor == 2 && (step % 24 is < 6 or > 19) ? double.NaN : reading
        );

        Assert.DoesNotContain(Model.Value.Alerts(data, Replayed).Alerts, alert => alert.Sensor == "c");
    }

    [Fact]
    public void For_speeds_the_usual_jam_and_its_absence_are_no_alert_and_another_jam_is()
    {
        double Speed(int sensor, int step, double count) =>
            (sensor, step - Rush) switch
            {
                (2, 5 or 6 or 7) => 25 + (count % 3),
                (3, >= 0 and < 24) => 80 + (count % 3),
                _ => 80 + (count % 3) - (Commuters.Level(City.Times[step]) > 400 ? 55 : 0),
            };
        TrafficData speeds = City.WithReadings(Speed) with { Quantity = Quantity.Speed };

        Alert alert = Assert.Single(new Pretrained().Fit(speeds.Take(24 * 30), horizon: 4).Alerts(speeds, Replayed).Alerts);

        Assert.Equal(("c", AlertKind.Low, City.Times[Rush + 5]), (alert.Sensor, alert.Kind, alert.Start));
    }

    [Fact]
    public void A_first_weekend_is_not_judged_by_weekdays_and_that_is_said()
    {
        AlertReport report = new Pretrained().Fit(City.Take(24 * 4), horizon: 4).Alerts(City.Take(24 * 7), 24 * 3);

        Assert.Empty(report.Alerts);
        Assert.Equal(City.Sensors, Assert.Single(report.Diagnostics, found => found.Code == "not-watched").Sensors);
    }

    [Fact]
    public void More_false_alerts_allowed_find_a_smaller_incident()
    {
        TrafficData data = Scaled(0.65, 3, sensor => sensor == 2);

        Assert.Empty(Model.Value.Alerts(data, Replayed).Alerts);
        Assert.Single(Model.Value.Alerts(data, Replayed, falseAlerts: 2).Alerts);
        Assert.Throws<BadInputException>(() => Model.Value.Alerts(data, Replayed, falseAlerts: 0));
    }

    [Fact]
    public void The_command_needs_no_model_writes_every_format_and_exits_with_3_while_one_is_open()
    {
        using var tool = new Tool();
        TrafficData data = Scaled(0.3, 6, sensor => sensor == 2);
        data.WriteCsv(tool.Scratch["ended.csv"]);
        data.Take(Rush + 3).WriteCsv(tool.Scratch["open.csv"]);
        Model.Value.Save(tool.Scratch["m.ttft"]);

        tool.Run("alerts", "m.ttft", "ended.csv", "--steps", "10d", "--out", "a.csv").Expect(0);
        string json = tool.Run("alerts", "open.csv", "--steps", "24", "--out", "b.csv", "--json").Expect(3).Output;
        AlertReport open = Model.Value.Alerts(data.Take(Rush + 3), 24);
        Array.ForEach(["c.json", "c.parquet", "c.xlsx"], name => open.Write(tool.Scratch[name]));

        const string Start = "sensor,kind,start,raised,ended,observed,expected\nc,low,2024-02-06T07:00:00,2024-02-06T08:00:00,";
        Assert.StartsWith($"{Start}2024-02-06T13:00:00,{data[2, Rush + 1]},", tool.Read("a.csv"));
        Assert.StartsWith($"{Start},{data[2, Rush + 1]},", tool.Read("b.csv"));
        Assert.Matches("\"ended\": ?null", tool.Read("c.json"));
        Assert.Contains("\"kind\": \"low\"", json);
        Assert.Null(open.ToDataFrame()["ended"][0]);
        Assert.Contains("Replay fewer", tool.Run("alerts", "open.csv", "--steps", "37d", "--out", "d.csv").Expect(2).Error);
    }

    private static TrafficData Scaled(double factor, int hours, Func<int, bool> isHit) =>
        City.WithReadings(
            (sensor, step, reading) =>
                isHit(sensor) && step >= Rush && step < Rush + hours ? Math.Round(factor * reading) : reading
        );
}
