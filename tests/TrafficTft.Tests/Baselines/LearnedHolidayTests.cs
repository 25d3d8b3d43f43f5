namespace TrafficTft.Tests;

public class LearnedHolidayTests
{
    [Fact]
    public void A_countrys_holidays_are_found_from_the_days_that_looked_like_sundays_and_carried_forward()
    {
        var germany = HolidayCalendar.OfCountry("DE");
        TrafficData ordinary = Commuters.Days(300);
        TrafficData data = ordinary.WithReadings(
            (sensor, step, value) => germany.Contains(ordinary.Times[step]) ? ordinary[sensor, (6 * 24) + (step % 24)] : value
        );

        HolidayCalendar learned = LearnedHolidays.Of(data, default)!;

        // Christmas and the next Easter Monday lie past the data.
        Assert.True(learned.Contains(new DateTime(2024, 12, 25)));
        Assert.True(learned.Contains(new DateTime(2025, 4, 21)));
        Assert.False(learned.Contains(new DateTime(2025, 4, 1)));
        Assert.False(learned.Contains(new DateTime(2025, 7, 4)));
    }

    [Fact]
    public void A_christmas_names_no_country_and_a_year_does()
    {
        // Twelve weeks to Sunday 26 January 2025. The Monday after is a holiday in Australia alone.
        TrafficData winter = AsSundays(Commuters.Days(392), day =>
                day is { Month: 12, Day: 25 or 26 } or { Month: 1, Day: 1 } ? 1 : 0
            )
            .Skip(24 * 308);
        TrafficData year = AsSundays(Commuters.Days(366), day => HolidayCalendar.OfCountry("DE").Contains(day) ? 1 : 0);

        TrainedModel model = new Stid().Quick().Fit(winter, horizon: 24);

        Assert.InRange(model.Forecast(winter).Error("north"), 0, 0.05);
        Assert.True(model.Holidays!.Contains(new DateTime(2025, 12, 25)));
        Assert.Matches(
            @"could be those of \d+ countries",
            Assert.Single(model.Diagnostics, found => found.Code == "inferred-holidays").Message
        );
        Assert.Empty(model.Warnings);
        Assert.Contains("match those of DE", LearnedHolidays.Infer(year, default)!.Value.Note.Message);
    }

    [Fact]
    public void A_holidays_effect_is_its_own_shrunk_toward_the_others()
    {
        SeenHoliday[] seen = [new(new(2023, 10, 9), 0.1), new(new(2023, 11, 23), 1), new(new(2023, 12, 25), 0.9)];

        // Columbus Day has its own 0.1, and the others (1 + 0.9 + 2) / 4 with the weight 0.3. A holiday never seen has (2 + 2) / 5.
        Assert.Equal((0.1 + (0.3 * 0.975)) / 1.3, HolidayEffects.On(new(2024, 10, 14), seen), 1e-12);
        Assert.Equal(0.8, HolidayEffects.On(new(2024, 7, 4), seen), 1e-12);
    }

    [Theory]
    [MemberData(nameof(FieldFaultTests.Weekly), MemberType = typeof(FieldFaultTests))]
    public void A_listed_holiday_that_few_keep_is_forecast_as_the_working_day_that_it_is(string name)
    {
        DateOnly[] kept = [new(2024, 1, 1), new(2024, 12, 25), new(2025, 1, 1)];
        DateOnly[] ignored = [new(2024, 1, 15), new(2025, 1, 20)];
        TrafficData data = AsSundays(Commuters.Days(385, "a"), day => kept.Contains(DateOnly.FromDateTime(day)) ? 1 : 0) with
        {
            Holidays = HolidayCalendar.OfDates([.. kept, .. ignored]),
        };

        Forecast monday = Forecasters.Named(name).Quick().Fit(data, horizon: 24).Forecast(data);

        // Taken for a Sunday, it would be over 50% off.
        Assert.InRange(monday.Error("a"), 0, 0.16);
    }

    [Fact]
    public void The_monitor_passes_over_holidays_that_the_model_worked_out()
    {
        TrafficData data = AsSundays(Commuters.Days(361), day => HolidayCalendar.OfCountry("DE").Contains(day) ? 1 : 0);
        TrainedModel model = new Stid().Quick().Fit(data.Take(24 * 340), horizon: 6);

        Assert.False(model.Monitor(data, steps: 72).HasDrift);
    }

    [Fact]
    public void Days_that_are_only_quiet_are_no_holidays()
    {
        var germany = HolidayCalendar.OfCountry("DE");
        TrafficData ordinary = Commuters.Days(300);

        Assert.Null(
            LearnedHolidays.Of(
                ordinary.WithReadings((_, step, value) => germany.Contains(ordinary.Times[step]) ? value / 2 : value),
                default
            )
        );
    }

    private static TrafficData AsSundays(TrafficData data, Func<DateTime, double> share) =>
        data.WithReadings(
            (sensor, step, value) =>
                Math.Round(double.Lerp(value, data[sensor, (6 * 24) + (step % 24)], share(data.Times[step].Date)))
        );
}
