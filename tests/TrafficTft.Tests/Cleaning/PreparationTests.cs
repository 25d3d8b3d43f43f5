namespace TrafficTft.Tests;

public class PreparationTests
{
    private const double Gap = double.NaN;

    [Fact]
    public void A_single_gap_takes_the_adjacent_steps_and_a_longer_one_the_adjacent_weeks()
    {
        TrafficData daily = Data(TimeSpan.FromDays(1), [1, Gap, 5, 10, 20, 6, 7, 8, 9, 1, Gap, Gap, 3, 4, 5, 6, 7, 30, 60, Gap]);

        TrafficData filled = daily.FillFromNeighbours();

        Assert.Equal([3, 20, 40, 3], new[] { filled[0, 1], filled[0, 10], filled[0, 11], filled[0, 19] });
        Assert.Equal(10, GapFilling.FromNeighbours(daily.Readings[0], step: 10, origin: 16, week: 7));
    }

    // pandas gives the same with ffill(limit=3), bfill(limit=3), interpolate(limit_area="inside") and fillna(mean).
    [Fact]
    public void Staged_filling_carries_three_steps_each_way_then_interpolates_then_takes_the_mean()
    {
        TrafficData data = Data(
            TimeSpan.FromHours(1),
            [Gap, Gap, Gap, Gap, 3, Gap, 6, Gap, Gap, Gap, Gap, Gap, Gap, Gap, Gap, 12, Gap, Gap, Gap, Gap]
        );

        Assert.Equal(
            [7, 3, 3, 3, 3, 3, 6, 6, 6, 6, 8, 10, 12, 12, 12, 12, 12, 12, 12, 7],
            data.FillInStages().Readings[0].ToArray().Select(value => Math.Round(value, 9))
        );
    }

    [Fact]
    public void Rolling_statistics_and_the_summary_match_pandas()
    {
        var random = new SeededRandom(3);
        double[] values =
        [
            .. Enumerable
                .Range(0, 200)
                .Select(step => step is > 90 and < 110 || random.NextDouble() < 0.1 ? Gap : 1000 + Math.Exp(random.Normal())),
        ];
        double[] expected = Python.Numbers(
            "pandas",
            values,
            """
            import pandas, scipy.stats
            rolling, seen = pandas.Series(y).rolling(12, min_periods=1), y[~np.isnan(y)]
            low, high = np.quantile(seen, [0.25, 0.75])
            result = [*np.nan_to_num(np.concatenate([rolling.mean(), rolling.std(), rolling.min(), rolling.max()]), nan=-1),
                len(seen), seen.mean(), seen.std(ddof=1), *np.quantile(seen, [0, 0.25, 0.5, 0.75, 1]), scipy.stats.skew(seen), scipy.stats.kurtosis(seen, fisher=False),
                ((seen < 2.5 * low - 1.5 * high) | (seen > 2.5 * high - 1.5 * low)).sum(), 1]
            """
        );

        Func<double[], int, double[]>[] ours =
        [
            RollingStatistics.Mean,
            RollingStatistics.Deviation,
            RollingStatistics.Least,
            RollingStatistics.Most,
        ];

        float[] all = [.. ours.SelectMany(rolling => rolling(values, 12)).Select(value => (float)value)];
        Close.Within(
            1e-4,
            [.. expected[..800].Select(value => (float)value)],
            [.. all.Select(value => float.IsNaN(value) ? -1 : value)],
            "rolling"
        );
        Assert.All(expected[800..].Zip(Data(TimeSpan.FromHours(1), values).Summarise().Rows[0].Skip(1)), pair =>
            Assert.Equal(pair.First, ((IConvertible)pair.Second).ToDouble(null), 1e-6)
        );
    }

    [Fact]
    public void Detectors_are_dropped_for_missing_readings_and_then_for_being_unlike_the_rest()
    {
        TrafficData data = Counts
            .Hourly(400, 1, "a", "b", "c", "d", "gappy", "odd")
            .WithReadings(
                (sensor, step, value) =>
                    sensor switch
                    {
                        4 when step < 50 => Gap,
                        5 => 100 + (50 * Math.Sin((step - 3) * Math.PI / 12)),
                        _ => value,
                    }
            );

        var choice = DetectorChoice.Of(data, tooManyMissing: 50);

        Assert.Equal(["a", "b", "c", "d"], choice.Kept);
        Assert.Equal(["too many missing", "unlike the others"], choice.ToDataFrame()["verdict"].Cast<string>().Skip(4));
        Assert.Contains("gappy", DetectorChoice.Of(data, tooManyMissing: 51).Kept);
    }

    [Fact]
    public void Min_max_scaling_is_fitted_on_the_training_steps() =>
        Assert.Equal(
            [0, 1, 0.5, 2],
            Data(TimeSpan.FromHours(1), [10, 30, 20, 50]).MinMaxScaled(trainingSteps: 3).Readings[0].ToArray()
        );

    // Sundays mirror the other days: of the 49 entries of a week's matrix, 37 are 1 and 12 are -1.
    [Fact]
    public void Daily_and_weekly_correlation_match_a_value_worked_by_hand()
    {
        TrafficData data = Data(
            TimeSpan.FromHours(1),
            [.. Enumerable.Range(0, 6 * 168).Select(hour => hour % 168 >= 144 ? -(hour % 24) : (double)(hour % 24))]
        );

        Periodicity found = Periodicity.Of(data, "a");

        Assert.Equal((Math.Round(25 / 49.0, 9), 1), (Math.Round(found.Daily, 9), Math.Round(found.Weekly, 9)));
        Assert.DoesNotContain("daily=true", DataQuality.Of(data).PeriodicityAdvice());
        Assert.Contains("daily=true", DataQuality.Of(Counts.Hourly()).PeriodicityAdvice());
    }

    [Fact]
    public void On_Oaklands_first_five_weeks_the_daily_correlations_are_those_of_the_papers_Table_1()
    {
        TrafficData oakland = Datasets.Load("oakland", Needs.RealData(), null, default);
        TrafficData weeks = oakland.Take(oakland.Times.StepAt(new DateTime(2017, 9, 25)));

        Assert.All(weeks.Sensors.Zip([0.7805, 0.8243, 0.9251, 0.9271, 0.8599, 0.5565]), pair =>
            Assert.Equal(pair.Second, Periodicity.Of(weeks, pair.First).Daily, 1e-4)
        );
    }

    [Fact]
    public void The_reports_series_has_its_parts_and_its_oracle_errs_by_the_shocks_alone()
    {
        var generator = new SimulatedHourly();
        TrafficData data = generator.Generate();
        double Mean(int first) => Statistics.Mean(Enumerable.Range(first, 504).Select(step => data[0, step]));

        Forecast oracle = Backtest
            .Run(data, [Reproductions.AttentionReport.Oracle(generator)], horizon: 1, testSteps: 5000)
            .Scores["oracle"]
            .Forecast;

        Assert.InRange(10_000 - data.Readings[0].Observed().Count(), 250, 350);
        Assert.All(data.Summarise()["correlation"].Cast<double>().Skip(1), correlation =>
            Assert.InRange(correlation, 0.65, 0.85)
        );
        // Across the break: 15, and 5.5 of trend, less 6.5 of the yearly wave.
        Assert.InRange(Mean(5000) - Mean(4496), 11, 17);
        // The mean of |N(0, s)| is 0.798 s, and s averages 5 (1 + 0.3 * 2 / pi).
        Assert.Equal(0.798 * 5.955, Scores.Of(oracle).Mae, 0.15);
    }

    private static TrafficData Data(TimeSpan step, double[] values) =>
        new(TimeAxis.Regular(Counts.Start, step, values.Length), ["a"], [values]);
}
