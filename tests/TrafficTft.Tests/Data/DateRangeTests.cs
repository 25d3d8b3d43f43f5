namespace TrafficTft.Tests;

public class DateRangeTests
{
    private static readonly TrafficData Data = Counts.Hourly(100);

    [Fact]
    public void Both_ends_of_a_range_are_included()
    {
        TrafficData part = Data.Between(Counts.Start.AddHours(9.5), Counts.Start.AddHours(20));
        TrafficData holed = Data.Excluding(Counts.Start.AddHours(10), Counts.Start.AddHours(20));

        Assert.Equal((11, Counts.Start.AddHours(10), Data[1, 20]), (part.Steps, part.Times[0], part[1, 10]));
        Assert.Equal(Enumerable.Range(10, 11), Enumerable.Range(0, 100).Except(holed.Readings[2].ObservedSteps()));
    }

    [Fact]
    public void A_range_that_misses_the_data_does_not_pass_in_silence()
    {
        Assert.Throws<BadInputException>(() => Data.Between(Counts.Start.AddYears(1), null));
        Assert.Throws<BadInputException>(() => Data.Excluding(Counts.Start.AddDays(1), Counts.Start));
        Assert.Contains("holds none", Assert.Single(Data.Excluding(Counts.Start.AddYears(1), Counts.Start.AddYears(2)).Warnings));
    }

    [Fact]
    public void A_duration_is_whole_steps_on_the_days_that_the_axis_has()
    {
        var weekdays = TimeAxis.Regular(Counts.Start, TimeSpan.FromHours(1), 1, Enum.GetValues<DayOfWeek>()[1..6]);

        Assert.Equal((336, 240), (Data.Times.StepsOf(TimeSpan.FromDays(14)), weekdays.StepsOf(TimeSpan.FromDays(14))));
        Assert.Throws<BadInputException>(() => Data.Times.StepsOf(TimeSpan.FromMinutes(90)));
    }
}
