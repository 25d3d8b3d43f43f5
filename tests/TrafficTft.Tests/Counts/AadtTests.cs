namespace TrafficTft.Tests;

public class AadtTests
{
    private static readonly TrafficData Year = SeasonalYear.Make();

    [Theory]
    [InlineData("beside others")]
    [InlineData("at all counters")]
    public void With_any_one_month_missing_the_average_is_within_2_percent(string where)
    {
        TrafficData data = where == "beside others" ? Year.Only("s0", "s1", "s2", "s3") : Year.Only("s0", "s1");

        for (int month = 1; month <= 12; month++)
        {
            CleanedData cleaned = data.Without((sensor, time) => sensor < 2 && time.Month == month).Clean();

            foreach ((int sensor, CleanedSensor row) in cleaned.Sensors.Take(2).Index())
            {
                Assert.Equal(AadtMethod.Permanent, row.Method);
                Assert.InRange(row.Aadt / Year.MeanDay(sensor), 0.98, 1.02);
                Assert.InRange(row.AadtHigh / row.AadtLow, 1 + 1e-9, 1.03);
            }

            Assert.DoesNotContain(cleaned.Diagnostics, found => found.Code == "short-record");
        }
    }

    [Fact]
    public void Over_many_years_of_weather_the_range_for_a_missing_month_holds_about_four_times_in_five()
    {
        bool Holds(int seed)
        {
            TrafficData year = SeasonalYear.Make(sensors: 1, seed: seed);
            CleanedSensor row = year.Without((_, time) => time.Month == 1 + (seed % 12)).Clean().Sensors[0];
            return row.AadtLow <= year.MeanDay(0) && year.MeanDay(0) <= row.AadtHigh;
        }

        Assert.InRange(Enumerable.Range(0, 120).Average(seed => Holds(seed) ? 1.0 : 0), 0.72, 0.88);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void With_weekends_missing_at_one_of_ten_sensors_the_average_is_within_2_percent(int cut)
    {
        TrafficData data = Year.Without((sensor, time) => sensor == cut && CalendarDay.IsRest((int)time.DayOfWeek));

        CleanedSensor row = data.Clean().Sensors[cut];

        Assert.InRange(Math.Abs((data.MeanDay(cut) / Year.MeanDay(cut)) - 1), 0.1, 1);
        Assert.InRange(row.Aadt / Year.MeanDay(cut), 0.98, 1.02);
        Assert.Equal(AadtMethod.Expanded, row.Method);
    }

    [Theory]
    [InlineData("2023-01-10 00:00", 7 * 24)]
    [InlineData("2023-07-04 00:00", 24)]
    [InlineData("2023-10-03 10:00", 24)]
    [InlineData("2023-10-03 07:00", 12)]
    [InlineData("2023-05-01 00:00", 90 * 24)]
    public void A_short_count_is_expanded_through_the_counters_that_behave_like_it(string from, int hours)
    {
        DateTime start = DateTime.Parse(from, System.Globalization.CultureInfo.InvariantCulture);

        CleanedData cleaned = Year.Without((sensor, time) => sensor < 2 && (time < start || time >= start.AddHours(hours)))
            .Clean();

        foreach ((int sensor, CleanedSensor row) in cleaned.Sensors.Take(2).Index())
        {
            Assert.Equal(
                (AadtMethod.Expanded, DateOnly.FromDateTime(start), DateOnly.FromDateTime(start.AddHours(hours - 1))),
                (row.Method, row.From, row.To)
            );
            Assert.InRange(row.Aadt / Year.MeanDay(sensor), 0.96, 1.04);
            Assert.InRange(row.AadtHigh / row.AadtLow, 1.001, 1.15);
        }
    }

    [Fact]
    public void A_count_in_an_earlier_year_is_of_that_year_and_a_closure_does_not_stand_for_the_other_days()
    {
        TrafficData twoYears = SeasonalYear
            .Make(sensors: 6, days: 731)
            .WithReadings((_, step, reading) => step < 365 * 24 ? reading : 2 * reading);
        var closure = new TrafficEvent("s0", new(2023, 3, 8), new(2023, 3, 9), "closed");
        TrafficData data = twoYears
            .Without((sensor, time) => sensor == 0 && time is not { Year: 2023, Month: 3, Day: >= 6 and <= 12 })
            .Set(0, 66 * 24, (67 * 24) - 1, 0) with
        {
            Events = [closure],
        };

        IReadOnlyList<CleanedSensor> rows = data.Clean().Sensors;

        Assert.InRange(rows[0].Aadt / twoYears.Take(365 * 24).MeanDay(0), 0.98, 1.02);
        Assert.Equal((new DateOnly(2024, 1, 1), 366), (rows[1].From, rows[1].Days));
        Assert.Equal(twoYears.Skip(365 * 24).MeanDay(1), rows[1].Aadt, 1e-6);
    }

    [Fact]
    public void With_no_permanent_counter_it_is_the_mean_of_the_days_and_the_warning_gives_the_cause()
    {
        TrafficData weekdays = Year.Only("s0").Without((_, time) => CalendarDay.IsRest((int)time.DayOfWeek));
        TrafficData withOnePeer = Year.Only("s0", "s1").Without((sensor, time) => sensor == 0 && time.Month != 1);

        CleanedData cleaned = weekdays.Clean();
        CleanedSensor guessed = withOnePeer.Clean().Sensors[0];

        Assert.Equal((AadtMethod.MeanOfDays, double.NaN), (cleaned.Sensors[0].Method, cleaned.Sensors[0].AadtLow));
        Assert.Equal(weekdays.MeanDay(0), cleaned.Sensors[0].Aadt, 1e-6);
        Assert.Contains(cleaned.Warnings, warning => warning.Contains("no weekend, and no permanent counter"));
        Assert.Contains(withOnePeer.Clean().Warnings, warning => warning.Contains("only one permanent counter"));
        Assert.InRange(Year.MeanDay(0), guessed.AadtLow, guessed.AadtHigh);
    }
}
