namespace TrafficTft.Tests;

public class Version1InputTests
{
    [Fact]
    public void A_training_row_is_left_out_of_its_own_baseline()
    {
        TrafficData data = Counts.Hourly(steps: 12 * 24, sensors: "a");
        TrafficData nudged = data.WithReadings((_, step, value) => step == 30 ? value + 1 : value);
        static double Usual(TrafficData of, int step, bool forTraining) =>
            FrozenUsual.Fit(of, null, knowsHolidays: false, forTraining).On(of, null, horizon: 1)(0, step);

        Assert.Equal(Usual(data, 30, forTraining: true), Usual(nudged, 30, forTraining: true));
        Assert.NotEqual(Usual(data, 54, forTraining: true), Usual(nudged, 54, forTraining: true));
        Assert.NotEqual(Usual(data, 30, forTraining: false), Usual(nudged, 30, forTraining: false));
    }

    [Fact]
    public void The_usual_reading_is_the_mean_of_like_days_plus_a_shrunk_difference_for_the_weekday()
    {
        // Over two weeks, Monday to Friday read 10 to 14 and weekends 3. Mondays lie 2 below the mean of 12, which two weeks shrink by half.
        TrafficData data = Counts
            .Hourly(steps: 14 * 24, sensors: "a")
            .WithReadings((_, step, _) => step / 24 % 7 is < 5 and int day ? 10 + day : 3);
        var holidays = HolidayCalendar.OfDates([new DateOnly(2024, 3, 19)]);

        Func<int, int, double> usual = FrozenUsual
            .Fit(data, holidays, knowsHolidays: true, forTraining: false)
            .On(data, holidays, horizon: 72);

        Assert.Equal([11, 3, 12], new[] { usual(0, 14 * 24), usual(0, 15 * 24), usual(0, 16 * 24) });
    }

    [Fact]
    public void Without_links_the_neighbours_are_the_sensors_whose_departures_move_alike()
    {
        var random = new SeededRandom(1);
        double[] shocks = [.. Enumerable.Range(0, 400).Select(_ => 30 * random.Normal())];
        TrafficData data = Counts
            .Hourly(400, 1, "a", "b", "c", "d")
            .WithReadings((sensor, step, value) => value + (sensor is 0 or 2 ? shocks[step] : 0));

        Assert.Equal(
            "c",
            ((Version1Encoding)InputEncoding.Fit(InputSet.Version1, data, history: 4, horizon: 1)).Correlated["a"][0]
        );
    }
}
