namespace TrafficTft.Tests;

public class BaselineTests
{
    private static readonly TrafficData Ramp = Counts
        .Hourly(steps: 30, sensors: "a")
        .WithReadings((_, step, _) => step == 27 ? double.NaN : step);

    [Fact]
    public void The_seasonal_naive_forecast_repeats_the_last_whole_season_and_looks_behind_a_gap() =>
        Assert.Equal(
            [26, 23, 28, 29, 26, 23],
            new SeasonalNaive { Season = 4 }
                .Fit(Ramp, horizon: 6)
                .Forecast(Ramp)
                .Points.Select(point => point.Value)
        );

    [Theory]
    [InlineData(400, 24)]
    [InlineData(504, 168)]
    public void Its_season_is_a_week_once_there_are_three(int steps, int season) =>
        Assert.Equal(season, new SeasonalNaive().HistoryFor(Counts.Hourly(steps).Times, 1));

    [Fact]
    public void The_profile_is_the_median_of_like_days_the_held_out_ones_included()
    {
        // Twelve days from a Monday, each reading its day's number. The ten weekdays have the median 5.5; Saturday is next, and the weekend's is 5.5 + 100.
        TrafficData days = Counts
            .Hourly(steps: 12 * 24, sensors: "a")
            .WithReadings((_, step, _) => 1 + (step / 24) + (step / 24 is 5 or 6 ? 100 : 0));
        TrainedModel model = new Profile().Fit(days, horizon: 1);

        Assert.Equal(
            [6.5, 106.5],
            model.Forecast(days, new ForecastOptions { Origins = [280, 287] }).Points.Select(point => point.Value)
        );
    }

    [Fact]
    public void Calibration_takes_the_conformal_rank_of_the_held_out_errors()
    {
        // The 19 held-out changes are -9 to 9. Their signs nearly alternate, so all count, and the aim is 0.8 * 20 / 19.
        // Each edge is then at the level 0.921, the ceil(20 * 0.921) = 19th score, and with 39 changes from -19 to 19 it is the 37th.
        static double[] Band(int largest)
        {
            double[] changes =
            [
                .. Enumerable.Range(0, 11).Select(step => step % 2 == 0 ? 2.0 : -2),
                0,
                .. Enumerable.Range(1, largest).SelectMany(size => new[] { size, -1.0 * size }),
            ];
            TrafficData walk = Counts
                .Hourly(steps: changes.Length, sensors: "a")
                .WithReadings((_, step, _) => 100 + changes.Take(step + 1).Sum());
            return new Persistence().Fit(walk, 1, new FitOptions { HeldOutSteps = (2 * largest) + 1 }).Forecast(walk).Quantiles();
        }

        Assert.Equal([93, 102, 111], Band(9));
        Assert.Equal([85, 102, 119], Band(19));
    }

    [Fact]
    public void The_profile_takes_a_holiday_for_a_Sunday()
    {
        TrafficData data = Commuters.Days(37) with { Holidays = HolidayCalendar.OfDates([new DateOnly(2024, 2, 7)]) };

        Forecast holiday = new Profile().Fit(data, horizon: 24).Forecast(data with { Holidays = null });

        Assert.All(holiday.Points, point => Assert.Equal(Commuters.Level(point.Time.AddDays(4)), point.Value, 30.0));
    }
}
