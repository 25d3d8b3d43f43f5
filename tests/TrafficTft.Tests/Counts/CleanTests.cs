namespace TrafficTft.Tests;

public class CleanTests
{
    private static readonly TrafficData Truth = Weather.Days(70, 4);

    [Theory]
    [InlineData(1)]
    [InlineData(24)]
    [InlineData(168)]
    public void Other_sensors_tell_what_the_pattern_cannot(int length)
    {
        int[] cut = [.. Enumerable.Range(0, 168).Select(index => (24 * 30) + (index / length * (length + 4)) + (index % length))];
        TrafficData gappy = Truth.WithReadings((sensor, step, value) => sensor == 0 && cut.Contains(step) ? double.NaN : value);
        double ErrorOf(Func<int, double> estimate) => cut.Average(step => Math.Abs(estimate(step) - Truth[0, step]));

        TrafficData filled = gappy.Clean().Data;

        Assert.InRange(ErrorOf(step => filled[0, step]) / ErrorOf(step => Commuters.Level(Truth.Times[step])), 0, 0.85);
    }

    [Fact]
    public void A_lone_sensor_is_filled_at_the_level_on_both_sides_of_its_gap()
    {
        // For five days it carries half as much again.
        TrafficData truth = Commuters
            .Days(70, "a")
            .WithReadings((_, step, value) => step / 24 % 21 is >= 14 and < 19 ? Math.Round(1.5 * value) : value);
        var gap = new StepRange(24 * 37, 24);

        TrafficData filled = truth.Set(0, gap.First, gap.End - 1, double.NaN).Clean().Data;

        Assert.InRange(filled.Readings[0].Over(gap).Sum() / truth.Readings[0].Over(gap).Sum(), 0.88, 1.12);
    }

    [Fact]
    public void Each_value_says_where_it_comes_from_and_nothing_is_filled_outside_a_life_or_in_a_long_gap()
    {
        TrafficData data = Truth
            .Set(0, 0, 9, double.NaN)
            .Set(0, 100, 147, double.NaN)
            .Set(0, 300, 348, double.NaN)
            .Set(0, 500, 500, 65535)
            .Set(0, 1670, 1679, double.NaN);

        CleanedData cleaned = data.Clean(new() { LongestGap = TimeSpan.FromDays(2) });

        int[] steps = [9, 10, 100, 300, 500, 1670];
        Assert.Equal(
            "Missing Observed Filled Missing Replaced Missing",
            string.Join(' ', steps.Select(step => cleaned.StatusAt(0, step)))
        );
        Assert.Equal(Truth.Readings[1].ToArray(), cleaned.Data.Readings[1].ToArray());
        Assert.InRange(cleaned.Data[0, 500] / Truth[0, 500], 0.7, 1.3);
        Assert.Equal(49.0 / (1660 - 49), cleaned.Sensors[0].FilledShare, 1e-12);
        Assert.Equal(49.0 / 1660, cleaned.Sensors[0].MissingShare, 1e-12);
        Assert.Equal(65535, data.Clean(new() { KeepSuspect = true }).Data[0, 500]);
    }

    [Fact]
    public void The_annual_average_is_over_the_whole_days_of_the_last_year()
    {
        TrafficData data = Commuters.Days(400, "a").Take((24 * 399) + 12);

        CleanedSensor summary = data.Clean().Sensors[0];

        Assert.Equal(365, summary.Days);
        Assert.Equal(data.Readings[0].Over(new StepRange(24 * 34, 24 * 365)).Sum() / 365, summary.Aadt, 1e-6);
        Assert.Contains(Truth.Clean().Warnings, warning => warning.Contains("too few to show the seasons"));
        Assert.Equal(double.NaN, (data with { Quantity = Quantity.Speed }).Clean().Sensors[0].Aadt);
    }

    [Fact]
    public void Rare_counts_are_filled_with_whole_numbers_that_keep_their_total()
    {
        TrafficData truth = Weather.Rare(150, 4);

        TrafficData filled = truth.WithReadings((_, step, value) => step % 5 == 1 ? double.NaN : value).Clean().Data;

        double[] estimates = [.. filled.Readings.SelectMany(series => series.ToArray().Where((_, step) => step % 5 == 1))];
        Assert.All(estimates, value => Assert.True(value >= 0 && double.IsInteger(value)));
        Assert.InRange(24 * estimates.Average(), 5.5, 6.5);
    }

    [Fact]
    public void The_nights_of_a_daytime_count_are_not_invented()
    {
        TrafficData byDay = Truth.WithReadings((_, step, value) => step % 24 is >= 7 and < 19 ? value : double.NaN);

        CleanedData cleaned = byDay.Clean();
        Forecast totals = new Profile().Fit(byDay, 24).Forecast(byDay, new() { Per = Period.Day });

        Assert.Equal(byDay.Rows(), cleaned.Data.Rows());
        Assert.Equal(double.NaN, cleaned.Sensors[0].Aadt);
        Assert.Contains(cleaned.Warnings, warning => warning.Contains("start late or end early"));
        Assert.Contains(totals.Warnings, warning => warning.Contains("Do not trust these totals"));
    }

    [Fact]
    public void Data_with_little_to_go_on_is_still_filled_or_left_missing()
    {
        double nan = double.NaN;
        var times = TimeAxis.Regular(Counts.Start, TimeSpan.FromHours(1), 4);

        TrafficData filled = new TrafficData(
            times,
            ["a", "b", "c"],
            [
                [2, nan, nan, 8],
                [nan, nan, nan, nan],
                [0, nan, 0, 0],
            ]
        ).Clean().Data;

        Assert.Equal([2, 4, 6, 8, nan, nan, nan, nan, 0, 0, 0, 0], filled.Readings.SelectMany(series => series.ToArray()));
    }
}
