namespace TrafficTft.Tests;

public class BaselineTests
{
    private static readonly TrafficData Ramp = Counts.Hourly(steps: 30, sensors: "a").Map((_, step, _) => step == 27 ? double.NaN : step);

    [Fact]
    public void The_seasonal_naive_forecast_repeats_the_last_whole_season_and_looks_behind_a_gap() =>
        Assert.Equal([26, 23, 28, 29, 26, 23], new SeasonalNaive { Season = 4 }.Fit(Ramp, horizon: 6).Forecast(Ramp).Points.Select(point => point.Value));

    [Theory]
    [InlineData(400, 24)]
    [InlineData(504, 168)]
    public void Its_season_is_a_week_once_there_are_three(int steps, int season) => Assert.Equal(season, new SeasonalNaive().HistoryFor(Counts.Hourly(steps).Times, 1));

    [Fact]
    public void The_profile_is_the_median_of_like_days_the_held_out_ones_included()
    {
        // Twelve days from a Monday, each reading its day's number. The ten weekdays have the median 5.5; Saturday is next, and the weekend's is 5.5 + 100.
        TrafficData days = Counts.Hourly(steps: 12 * 24, sensors: "a").Map((_, step, _) => (step / 24) + (step / 24 is 5 or 6 ? 100 : 0));
        TrainedModel model = new Profile().Fit(days, horizon: 1);

        Assert.Equal([5.5, 105.5], model.Forecast(days, new ForecastOptions { Origins = [280, 287] }).Points.Select(point => point.Value));
    }

    [Fact]
    public void Calibration_takes_the_conformal_rank_of_the_held_out_errors()
    {
        // The 19 held-out changes are -9 to 9. The 90% edge is the ceil(20 * 0.9) = 18th smallest.
        double[] changes = [.. Enumerable.Range(0, 11).Select(step => step % 2 == 0 ? 2.0 : -2), .. Enumerable.Range(-9, 19).Select(change => (double)change)];
        TrafficData walk = Counts.Hourly(steps: 30, sensors: "a").Map((_, step, _) => 100 + changes.Take(step + 1).Sum());

        Assert.Equal([94, 102, 110], new Persistence().Fit(walk, 1, new FitOptions { HeldOutSteps = 19 }).Forecast(walk).Quantiles());
    }
}
