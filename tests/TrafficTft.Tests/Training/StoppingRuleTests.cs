namespace TrafficTft.Tests;

public class StoppingRuleTests
{
    [Fact]
    public void The_stopper_stops_on_the_fifth_epoch_that_gains_too_little()
    {
        var stopper = new EarlyStopper(patience: 5);

        Assert.Equal(
            [false, false, false, false, false, false, false, true],
            new[] { 1, 2, 0.5, 0.49995, 0.6, 0.6, 0.6, 0.49991 }.Select(stopper.ShouldStop)
        );
    }

    [Fact]
    public void A_stopper_that_has_stopped_ends_the_next_fit_at_once_unless_it_sets_a_record()
    {
        var stopper = new EarlyStopper(patience: 1);

        Assert.Equal([false, true, true, false], new[] { 0.5, 0.6, 0.55, 0.4 }.Select(stopper.ShouldStop));
    }

    [Fact]
    public void The_rate_halves_on_the_fifth_bad_epoch_rests_for_four_and_has_a_floor()
    {
        var schedule = new PlateauSchedule(4e-5);
        double[] rates =
        [
            .. Enumerable
                .Range(1, 40)
                .Select(_ =>
                {
                    schedule.Observe(1);
                    return schedule.Rate;
                }),
        ];

        Assert.Equal([.. Enumerable.Repeat(4e-5, 5), .. Enumerable.Repeat(2e-5, 9), .. Enumerable.Repeat(1e-5, 26)], rates);
    }
}
