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
}
