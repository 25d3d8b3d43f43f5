namespace TrafficTft.Tests;

public class TimeAxisTests
{
    private static readonly DateTime Friday = new(2024, 3, 8, 22, 0, 0);

    [Fact]
    public void An_axis_of_weekdays_runs_from_Friday_to_Monday_also_past_its_end()
    {
        var axis = TimeAxis.Regular(Friday, TimeSpan.FromHours(1), 2, Uci36.Weekdays);

        Assert.Equal(new DateTime(2024, 3, 8, 23, 0, 0), axis[1]);
        Assert.Equal(new DateTime(2024, 3, 11, 0, 0, 0), axis[2]);
        Assert.Equal(new DateTime(2024, 3, 11, 3, 0, 0), axis[5]);
    }

    [Theory]
    [InlineData(15, 6, "6 steps (90 min)")]
    [InlineData(15, 1, "1 step (15 min)")]
    [InlineData(15, 36, "36 steps (9 h)")]
    [InlineData(60, 24, "24 steps (24 h)")]
    [InlineData(5, 4032, "4,032 steps (14 days)")]
    public void A_step_count_is_shown_with_its_duration(int minutes, int steps, string expected) =>
        Assert.Equal(expected, TimeAxis.Regular(Friday, TimeSpan.FromMinutes(minutes), 1).Describe(steps));

    [Fact]
    public void Steps_since_an_earlier_time_pass_over_the_days_left_out()
    {
        var monday = TimeAxis.Regular(new DateTime(2024, 3, 11, 1, 0, 0), TimeSpan.FromHours(1), 5, Uci36.Weekdays);

        Assert.Equal(3, monday.StepsSince(Friday));
        Assert.Equal(-2, monday.StepsSince(monday[2]));
    }
}
