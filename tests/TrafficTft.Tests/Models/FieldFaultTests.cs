using System.Collections.Concurrent;

namespace TrafficTft.Tests;

/// <summary>What happens to real counters, for every model that it applies to.</summary>
public class FieldFaultTests
{
    private const int Horizon = 6;
    private const int Days = 37;
    private const int Last = (24 * Days) - 1;

    private static readonly TrafficData Clean = Commuters.Days(Days);
    private static readonly ConcurrentDictionary<(string, int), Lazy<TrainedModel>> Fitted = new();

    public static TheoryData<string> Screened =>
        [.. Forecasters.All.Where(model => !model.IsAsPublished).Select(model => model.Name)];

    /// <summary>The models whose usual traffic follows the road.</summary>
    public static TheoryData<string> Following =>
        [.. Forecasters.All.Where(model => model.ReadsLinks).Select(model => model.Name)];

    /// <summary>The models that store what a weekend is like.</summary>
    public static TheoryData<string> Weekly =>
        [.. Forecasters.All.Where(model => model.ReadsHolidays).Select(model => model.Name)];

    [Theory]
    [MemberData(nameof(Screened))]
    public void An_overflow_or_a_dead_run_in_the_inputs_is_named_and_counts_as_missing(string name)
    {
        (int First, int Last, double Value)[] faults =
        [
            (Last, Last, 65535),
            (Last - 165, Last - 165, 65535),
            (Last - 71, Last, 0),
            (Last - 9, Last, 123),
        ];

        // A model that trained on none of these days lets its band follow its errors on them, from before the fault could be told.
        double[] Compared(Forecast forecast) =>
            Base(name).Network.IsTrained ? forecast.Quantiles() : [.. forecast.Points.Select(point => point.Value)];
        foreach ((int first, int last, double value) in faults)
        {
            Forecast forecast = Base(name).Forecast(Clean.Set(0, first, last, value));

            Assert.Equal(Compared(Base(name).Forecast(Clean.Set(0, first, last, double.NaN))), Compared(forecast));
            Assert.Contains(forecast.Warnings, warning =>
                warning.Contains("'north'") && warning.Contains(Clean.Times.Format(first))
            );
        }
    }

    [Theory]
    [MemberData(nameof(Screened))]
    public void An_overflow_and_dead_weeks_in_training_are_named_and_count_as_missing(string name)
    {
        TrafficData With(double overflow, double dead) => Clean.Set(0, 100, 100, overflow).Set(1, 200, 600, dead);

        TrainedModel model = Quick(name).Fit(With(999_999, 0), Horizon);

        Assert.Equal(
            Quick(name).Fit(With(double.NaN, double.NaN), Horizon).Forecast(Clean).Quantiles(),
            model.Forecast(Clean).Quantiles()
        );
        Assert.Contains(model.Warnings, warning => warning.Contains("'north'") && warning.Contains("999999"));
        Assert.Contains(model.Warnings, warning => warning.Contains("'south'") && warning.Contains("only zeros"));
    }

    [Theory]
    [MemberData(nameof(Screened))]
    public void A_first_vehicle_at_a_sensor_that_was_always_zero_leaves_the_others_alone(string name)
    {
        TrafficData zeros = Clean.Set(2, 0, Last, 0);
        TrainedModel model = Quick(name).Fit(zeros, Horizon);
        var others = new ForecastOptions { Sensors = ["north", "south"] };

        Assert.Equal(model.Forecast(zeros, others).Quantiles(), model.Forecast(zeros.Set(2, Last, Last, 1), others).Quantiles());
    }

    [Theory]
    [MemberData(nameof(Screened))]
    public void Whatever_one_sensor_holds_every_forecast_is_finite_and_the_others_stay_in_range(string name)
    {
        var random = new SeededRandom(name.Sum(letter => letter));
        TrafficData Wild(int kind)
        {
            double size = Math.Pow(10, random.Between(3, 14.9));
            int from = random.Next(Last);
            return Clean.WithReadings(
                (sensor, step, value) =>
                    sensor != 1
                        ? value
                        : kind switch
                        {
                            0 => step < from ? value : value * size / 1000,
                            1 => (random.NextDouble() - 0.5) * Math.Pow(10, random.Between(-300, 308)),
                            2 => step < Last - 3 ? value / size : size,
                            3 => size * random.Normal(),
                            _ => Math.Min(value * Math.Pow(1.04, step), double.MaxValue),
                        }
            );
        }

        void Check(TrainedModel model, TrafficData data, bool keepSuspect)
        {
            Forecast forecast = model.Forecast(
                data,
                new ForecastOptions { Origins = [Last - 17, Last], KeepSuspect = keepSuspect }
            );
            Assert.All(forecast.Quantiles(), value => Assert.True(double.IsFinite(value)));
            Assert.All(forecast.Points.Where(point => point.SensorIndex != 1), point =>
                Assert.InRange(point.Quantile(0.9), 0, 3 * Clean.Readings[point.SensorIndex].Observed().Max())
            );
        }

        const int Kinds = 5;
        TrafficData training = Wild(random.Next(Kinds));
        Check(Quick(name).Fit(training, Horizon), training, keepSuspect: false);
        for (int kind = 0; kind < Kinds; kind++)
        {
            Check(Base(name), Wild(kind), keepSuspect: false);
            Check(Base(name), Wild(kind), keepSuspect: true);
        }
    }

    [Theory]
    [MemberData(nameof(Screened))]
    public void A_forecast_from_within_a_dead_run_knows_only_what_could_be_told_by_then(string name)
    {
        TrafficData dead = Clean.Set(0, Last - 40, Last, 0);
        int[] origins = [.. Enumerable.Range(Last - 42, 12)];

        Forecast together = Base(name).Forecast(dead, new ForecastOptions { Origins = origins });

        foreach (int origin in origins)
        {
            double[] own = [.. together.Points.Where(point => point.OriginStep == origin).Select(point => point.Value)];
            double[] alone = [.. Base(name).Forecast(dead.Take(origin + 1)).Points.Select(point => point.Value)];
            Assert.All(own.Zip(alone), pair => Assert.Equal(pair.Second, pair.First, 0.01));
        }

        Assert.Equal(0, together.PointsOf("north").Last().Actual);
    }

    [Theory]
    [MemberData(nameof(Following))]
    public void Retraining_after_traffic_has_halved_catches_up_and_clears_the_alarm(string name)
    {
        TrafficData halved = Commuters.Days(93).WithReadings((_, step, value) => step >= 24 * 72 ? Math.Floor(value / 2) : value);

        TrainedModel retrained = Quick(name).Fit(halved.Take(24 * 86), horizon: 24);

        Assert.True(Base(name, 24).Monitor(halved).HasDrift);
        Assert.False(retrained.Monitor(halved.Take(24 * 86)).HasDrift);
        Assert.False(retrained.Monitor(halved).HasDrift);
        Assert.InRange(retrained.Forecast(halved).Error("north", share: 0.5), 0, 0.08);
    }

    [Theory]
    [MemberData(nameof(Following))]
    public void A_road_that_doubles_after_training_is_followed_and_the_others_are_not_moved(string name)
    {
        Forecast forecast = Base(name, 24)
            .Forecast(
                Commuters.Days(Days + 35).WithReadings((sensor, step, value) => sensor == 0 && step > Last ? 2 * value : value)
            );

        Assert.InRange(forecast.Error("north", share: 2), 0, 0.08);
        Assert.InRange(forecast.Error("south"), 0, 0.08);
    }

    [Theory]
    [MemberData(nameof(Following))]
    public void A_new_counter_is_forecast_from_its_own_weeks_and_stays_out_of_the_others(string name)
    {
        TrafficData later = Commuters.Days(Days + 14).Set(2, 0, Last - 2, double.NaN);
        TrainedModel model = Quick(name).Fit(later.Take(Last + 1), horizon: 24);
        var others = new ForecastOptions { Sensors = ["north", "south"] };

        Assert.InRange(model.Forecast(later).Error("west"), 0, 0.10);
        Assert.Equal(model.Forecast(later.Only("north", "south"), others).Quantiles(), model.Forecast(later, others).Quantiles());
    }

    [Theory]
    [MemberData(nameof(Following))]
    public void A_sensor_with_no_reading_at_all_says_that_it_has_no_history(string name)
    {
        Forecast forecast = Base(name)
            .Forecast(Commuters.Days(Days, "north", "south", "west", "new").Set(3, 0, Last, double.NaN));

        Assert.Contains(forecast.Warnings, warning => warning.StartsWith("'new': no history yet", StringComparison.Ordinal));
        Assert.All(forecast.PointsOf("new"), point => Assert.Equal(0, point.Value));
    }

    [Theory]
    [MemberData(nameof(Weekly))]
    public void Fine_tuning_on_five_weekdays_keeps_the_weekend(string name)
    {
        TrafficData weekdays = Commuters.Days(47).Skip(24 * 42);

        Forecast saturday = Base(name, 24).FineTune(weekdays).Forecast(weekdays);

        Assert.Equal(DayOfWeek.Saturday, saturday.Points.First().Time.DayOfWeek);
        Assert.InRange(saturday.Error("north"), 0, 0.08);
    }

    [Theory]
    [MemberData(nameof(Screened))]
    public void A_surge_a_flicker_or_a_death_before_the_export_is_named_and_counts_as_missing(string name)
    {
        TrafficData later = Commuters.Days(Days + 30).Skip(24 * Days);
        (TrafficData Data, int First, Func<int, double, double> Fault)[] faults =
        [
            (Clean, Last - 7, (_, value) => 20 * value),
            (Clean, Last - 99, (step, _) => step % 5 == 0 ? 2 : 3),
            (later, 0, (_, _) => 0),
        ];
        foreach ((TrafficData data, int first, Func<int, double, double> fault) in faults)
        {
            Forecast forecast = Base(name)
                .Forecast(data.WithReadings((sensor, step, value) => sensor == 0 && step >= first ? fault(step, value) : value));

            double[] blank =
            [
                .. Base(name).Forecast(data.Set(0, first, data.Steps, double.NaN)).Points.Select(point => point.Value),
            ];
            Assert.Equal(blank, forecast.Points.Select(point => point.Value));
            Diagnostic found = Assert.Single(forecast.Diagnostics, found => found.Code == "recent-fault");
            Assert.Equal(("north", data.Times[first]), (Assert.Single(found.Sensors), found.From));
        }
    }

    [Theory]
    [MemberData(nameof(Screened))]
    public void A_sudden_change_of_level_is_named_within_two_days_whenever_it_began(string name)
    {
        foreach ((int hour, double factor) in new[] { (0, 0.4), (11, 1.6), (21, 0.65) })
        {
            int start = Last + 1 + (24 * 3) + hour;
            TrafficData data = Changed(start, factor).Take(start + 48);

            Diagnostic found = Assert.Single(Base(name).Forecast(data).Diagnostics);

            Assert.Equal(("level-changed", "north"), (found.Code, Assert.Single(found.Sensors)));
            Assert.InRange(found.From!.Value, data.Times[start - 2], data.Times[start + 2]);
        }
    }

    [Theory]
    [MemberData(nameof(Following))]
    public void A_sudden_change_of_level_is_followed_within_ten_days_and_dropped_when_it_ends(string name)
    {
        foreach ((int hour, double factor) in new[] { (0, 0.4), (11, 3), (21, 0.7) })
        {
            int start = Last + 1 + hour;
            TrafficData data = Changed(start, factor).Take(start + 240);

            Forecast forecast = Base(name, 24).Forecast(data);

            Assert.InRange(forecast.Error("north", factor), 0, 0.06);
            Assert.InRange(forecast.Error("south"), 0, 0.05);
        }

        TrafficData returned = Changed(Last + 1, 0.4, end: Last + 1 + (24 * 8)).Take(Last + 1 + (24 * 10));
        LevelChange change = Assert.Single(Base(name, 24).ScreeningOf(returned, null, default).ChangesOf(0));
        Assert.Equal((Last + (24 * 7), Last + (24 * 9)), (change.FollowedAt, change.EndsAt));
    }

    [Fact]
    public void The_parts_of_a_forecast_that_follows_a_change_add_up()
    {
        ForecastParts parts = Base("stid", 24).TakeApart(Changed(Last + 1, 0.4).Take(Last + 1 + (24 * 8)), step: 9);

        Assert.Equal("north", parts.Sensor);
        Assert.True(parts.Parts.Single(part => part.Name == "a change of level").Value < 0);
        Assert.Equal(parts.Forecast, parts.Parts.Sum(part => part.Value), 1e-6);
    }

    [Theory]
    [MemberData(nameof(Screened))]
    public void Speeds_are_refused_by_a_model_of_counts_and_an_unnamed_quantity_is_judged_by_its_level(string name)
    {
        TrafficData speeds = Clean.WithReadings((_, step, _) => 80 + (step % 7));

        string refusal = Assert
            .Throws<BadInputException>(() => Base(name).Forecast(speeds with { Quantity = Quantity.Speed }))
            .Message;

        Assert.Contains("trained on counts, and these readings are speeds", refusal);
        Assert.Contains(Base(name).Forecast(speeds with { IsQuantityGuessed = true }).Diagnostics, found =>
            found.Code == "unlike-training"
        );
        Assert.Empty(Base(name).Forecast(Clean with { IsQuantityGuessed = true }).Diagnostics);
    }

    [Theory]
    [MemberData(nameof(Screened))]
    public void An_occupancy_stays_within_its_range(string name)
    {
        var random = new SeededRandom(1);
        TrafficData shares = Clean
            .Take(400)
            .WithReadings((_, _, value) => Math.Clamp((value / 700) + (0.15 * random.Normal()), 0, 1)) with
        {
            Quantity = Quantity.Occupancy,
        };

        double[] values = Quick(name).Fit(shares, horizon: 12).Forecast(shares, new() { Levels = [0.001, 0.999] }).Quantiles();

        Assert.Equal((0, 1), (values.Min(), values.Max()));
    }

    [Theory]
    [MemberData(nameof(Screened))]
    public void Fine_tuning_on_one_sensor_keeps_the_others_monitored(string name)
    {
        TrainedModel tuned = Base(name).FineTune(Clean.Only("north"));

        DriftReport report = tuned.Monitor(Clean.Set(1, Last - 72, Last, double.NaN));

        Assert.Equal(Clean.Sensors, report.Sensors.Select(sensor => sensor.Sensor));
        Assert.Contains("silent or stuck for the last day", report.Sensors[1].Faults);
    }

    [Fact]
    public void A_forecast_names_a_fault_only_while_it_bears_on_it_and_the_most_serious_first()
    {
        TrafficData data = Clean.Set(0, 100, 100, 65535).Set(1, Last - 100, Last - 100, 65535).Set(2, Last, Last, 65535);

        Forecast forecast = Base("profile").Forecast(data);

        Assert.Equal(
            [("recent-fault", DiagnosticSeverity.Serious, "west"), ("suspect-readings", DiagnosticSeverity.Warning, "south")],
            forecast.Diagnostics.Select(found => (found.Code, found.Severity, Assert.Single(found.Sensors)))
        );
        Assert.Empty(Base("profile").Forecast(data, new() { Sensors = ["north"] }).Diagnostics);
    }

    [Fact]
    public void The_thesis_and_a_fit_that_keeps_suspect_readings_use_them_as_they_are()
    {
        TrafficData overflow = Clean.Set(0, Last, Last, 65535);
        TrainedModel keeping = new Persistence().Fit(Clean, 1, new FitOptions { KeepSuspect = true });
        var asGiven = new ForecastOptions { KeepSuspect = true };

        Assert.Equal(65535, keeping.Forecast(overflow).Points.First().Value);
        Assert.Equal(65535, Base("persistence").Forecast(overflow, asGiven).Points.First().Value);
        Assert.Equal(
            Base("tft-thesis").Forecast(overflow, asGiven).Quantiles(),
            Base("tft-thesis").Forecast(overflow).Quantiles()
        );
        Assert.Empty(Base("tft-thesis").Forecast(overflow).Warnings);
    }

    private static TrafficData Changed(int start, double factor, int end = int.MaxValue) =>
        Commuters
            .Days(Days + 14)
            .WithReadings(
                (sensor, step, value) => sensor == 0 && step >= start && step < end ? Math.Round(factor * value) : value
            );

    private static Forecaster Quick(string name) => Forecasters.Named(name).Quick();

    private static TrainedModel Base(string name, int horizon = Horizon) =>
        Fitted.GetOrAdd((name, horizon), _ => new(() => Quick(name).Fit(Clean, horizon))).Value;
}
