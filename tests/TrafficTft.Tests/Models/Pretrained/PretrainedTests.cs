namespace TrafficTft.Tests;

/// <summary>What the pretrained model must do beyond the contract of all models. The data is simulated.</summary>
public sealed class PretrainedTests
{
    private static readonly TrafficData Weeks = Commuters.Days(23);

    [Theory]
    [InlineData(0.001)]
    [InlineData(7)]
    [InlineData(1e6)]
    public void Scaling_one_sensor_scales_its_forecasts_and_leaves_the_others(double factor)
    {
        TrafficData scaled = Weeks.WithReadings((sensor, _, value) => sensor == 1 ? factor * value : value);

        // Screening knows that small counts repeat by chance, and so judges by size.
        Forecast before = new Pretrained().Forecast(Weeks, 30, new() { KeepSuspect = true });
        Forecast after = new Pretrained().Forecast(scaled, 30, new() { KeepSuspect = true });

        foreach ((ForecastPoint plain, ForecastPoint changed) in before.Points.Zip(after.Points))
        {
            double expected = plain.Sensor == "south" ? factor : 1;
            Assert.All(before.Levels, level => Assert.Equal(1, changed.Quantile(level) / plain.Quantile(level) / expected, 1e-4));
        }
    }

    [Fact]
    public void Neither_the_names_of_the_sensors_nor_their_order_change_a_forecast()
    {
        var renamed = new TrafficData(Weeks.Times, ["c", "b", "a"], [.. Weeks.Readings.Reverse()]) { Quantity = Quantity.Count };
        static double[] Of(TrafficData data, string sensor) =>
            new Pretrained().Forecast(data, 30, new() { Sensors = [sensor] }).Quantiles();

        Assert.Equal(Of(Weeks, "north"), Of(renamed, "a"));
        Assert.Equal(Of(Weeks, "west"), Of(renamed, "c"));
        Assert.NotEqual(Of(Weeks, "north"), Of(renamed, "c"));
    }

    [Theory]
    [InlineData(23)]
    [InlineData(100)]
    [InlineData(400)]
    public void One_call_reads_nothing_after_its_origin(int origin)
    {
        TrafficData junk = Weeks.WithReadings((_, step, value) => step > origin ? 9000 + step : value);
        double[] expected = new Pretrained().Forecast(Weeks.Take(origin + 1), 60).Quantiles();

        Assert.Equal(expected, new Pretrained().Forecast(junk, 60, new() { Origins = [origin] }).Quantiles());
    }

    [Fact]
    public void The_hour_that_the_clocks_repeat_is_not_read_before_it_has_passed()
    {
        TimeAxis times = TimeAxis
            .Regular(new DateTime(2024, 10, 14, 0, 0, 0, DateTimeKind.Utc), TimeSpan.FromHours(1), Weeks.Steps)
            .InZone(TimeZoneInfo.FindSystemTimeZoneById("Europe/Berlin"));
        TrafficData data = Weeks.WithTimes(times);
        TrainedModel model = new Pretrained().Fit(data.Take(200), 50);
        int repeated = Enumerable.Range(1, data.Steps - 1).Single(step => times[step] == times[step - 1]);

        foreach (int origin in Enumerable.Range(repeated - 3, 6).Append(repeated + 23))
        {
            var options = new ForecastOptions { Origins = [origin] };
            TrafficData junk = data.WithReadings((_, step, value) => step > origin ? 2 * value : value);
            Assert.Equal(model.Forecast(data, options).Quantiles(), model.Forecast(junk, options).Quantiles());
        }
    }

    [Theory]
    [InlineData(1, 0.15)]
    [InlineData(3, 0.1)]
    [InlineData(15, 0.05)]
    public void A_few_days_give_the_next_working_day(int days, double mostError)
    {
        // The simulation starts on New Year's Day, which the network would take for a quiet one.
        Forecast forecast = new Pretrained().Forecast(Commuters.Days(14 + days).Skip(24 * 14), 24);

        Assert.InRange(forecast.Error("north"), 0, mostError);
        Assert.Empty(forecast.Diagnostics);
    }

    [Fact]
    public void A_first_weekend_is_named_as_a_guess()
    {
        Forecast forecast = new Pretrained().Forecast(Commuters.Days(5), 24);
        ForecastPoint rushHour = forecast.PointsOf("north").Single(point => point.Time.Hour == 7);

        Assert.Contains(forecast.Diagnostics, found => found.Code == "never-counted");

        // Other cities have taught it that Saturday has no morning rush. Friday's was 740, and the truth is 63.
        Assert.InRange(rushHour.Value, 0, 400);
    }

    [Theory]
    [InlineData(1, 3, 90)]
    [InlineData(5, 9, 288)]
    [InlineData(60, 35, 720)]
    [InlineData(1440, 60, 30)]
    public void Any_step_from_a_minute_to_a_day_is_served(int minutes, int days, int horizon)
    {
        var times = TimeAxis.Regular(Commuters.Start, TimeSpan.FromMinutes(minutes), days * 1440 / minutes);
        var random = new SeededRandom(2);
        static double Truth(DateTime time) =>
            (time.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? 0.6 : 1)
            * (200 - (120 * Math.Cos(time.TimeOfDay.TotalDays * Math.Tau)));
        var data = new TrafficData(
            times,
            ["a"],
            [new StepRange(0, times.Count).Map(step => Truth(times[step]) + (4 * random.Normal()))]
        );

        Forecast forecast = new Pretrained().Forecast(data, horizon);

        Assert.InRange(forecast.Points.Average(point => Math.Abs((point.Value / Truth(point.Time)) - 1)), 0, 0.08);
        Assert.Empty(forecast.Diagnostics);
    }

    [Fact]
    public void Gaps_are_not_taken_for_zeros()
    {
        var random = new SeededRandom(4);
        TrafficData gappy = Weeks.WithReadings(
            (_, step, value) => random.Next(3) == 0 || step > Weeks.Steps - 10 ? double.NaN : value
        );

        Assert.InRange(new Pretrained().Forecast(gappy, 24).Error("north"), 0, 0.07);
    }

    [Fact]
    public void A_named_holiday_loses_its_rush_hour()
    {
        TrafficData data = Weeks with
        {
            Holidays = HolidayCalendar.OfDates([DateOnly.FromDateTime(Commuters.Start.AddDays(23))]),
        };
        static double AtSeven(TrafficData some) =>
            new Pretrained().Forecast(some, 24).PointsOf("north").Single(point => point.Time.Hour == 7).Value;

        Assert.InRange(AtSeven(Weeks), 680, 800);
        Assert.InRange(AtSeven(data), 0, 300);
    }

    [Fact]
    public void A_Saturday_leans_most_on_an_earlier_Saturday()
    {
        TrafficData data = Commuters.Days(26);

        ForecastParts parts = new Pretrained().Fit(data, 24).TakeApart(data, step: 15);

        Assert.Equal(DayOfWeek.Saturday, parts.LeanedOn[0].Date.DayOfWeek);
        Assert.Equal(1, parts.LeanedOn.Sum(day => day.Weight), 1e-5);
        Assert.All(parts.LeanedOn, day => Assert.InRange(day.Date.ToDateTime(default), Commuters.Start, parts.Origin));
    }

    [Theory]
    [InlineData("covariate", "'rain'")]
    [InlineData("horizon", "30 days")]
    [InlineData("step", "steps from 1 min")]
    [InlineData("negative", "negative")]
    public void What_it_was_not_trained_for_is_named(string kind, string words)
    {
        TrafficData data = kind switch
        {
            "covariate" => Weeks with
            {
                Covariates = [Covariate.Numbers("rain", CovariateRole.Observed, new double[Weeks.Steps])],
            },
            "step" => Weeks.WithTimes(TimeAxis.Regular(Commuters.Start, TimeSpan.FromDays(7), Weeks.Steps)),
            "negative" => Weeks.WithReadings((_, _, value) => value - 100) with { Quantity = Quantity.Other },
            _ => Weeks,
        };

        Forecast forecast = new Pretrained().Forecast(data, kind == "horizon" ? 721 : 2, new() { Sensors = ["north"] });

        Assert.Contains(words, Assert.Single(forecast.Diagnostics, found => found.Code == "outside-pretraining").Message);
    }

    [Fact]
    public void Less_than_a_day_is_refused() =>
        Assert.Contains(
            "one whole day",
            Assert.Throws<BadInputException>(() => new Pretrained().Forecast(Weeks.Take(23), 2)).Message
        );

    [Fact]
    public void The_shipped_weights_are_small_and_have_seen_no_set_that_is_scored()
    {
        string[] scored = ["muenster", "pems", "madrid", "seoul", "fremont", "interstate", "stockton", "uci", "bay-area"];

        Assert.InRange(sizeof(float) * PretrainedWeights.Shipped.Values.Length, 1, 2_000_000);
        Assert.All(PretrainedWeights.Shipped.Pedigree.Sets, name => Assert.DoesNotContain(scored, name.Contains));
    }

    [Fact]
    public void Running_sums_agree_with_plain_ones()
    {
        var random = new SeededRandom(6);
        double[] values = new StepRange(0, 60).Map(step => step < 4 || random.Next(2) == 0 ? double.NaN : random.Normal());
        var sums = new RunningSums(values, start: 10);

        foreach (int last in Enumerable.Range(0, values.Length))
        {
            int first = random.Next(last + 1);
            double mean = values[first..(last + 1)].Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();
            int latest = Array.FindLastIndex(values, last, double.IsFinite);
            Assert.Equal(mean, sums.Mean(10 + first, 10 + last, earliest: 0), 1e-12);
            Assert.Equal(latest < 0 ? -1 : 10 + latest, sums.Latest(10 + last));
        }
    }
}
