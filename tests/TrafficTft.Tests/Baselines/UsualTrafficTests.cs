namespace TrafficTft.Tests;

public class UsualTrafficTests
{
    private static readonly TrafficData Data = Commuters.Days(70, "road");

    [Theory]
    [InlineData(1)]
    [InlineData(24)]
    [InlineData(200)]
    public void No_usual_value_rests_on_a_reading_less_than_a_horizon_older(int horizon)
    {
        LongProfiles profiles = LongProfiles.Fit(Data.Take(24 * 21), knowsHolidays: false, null).WithoutTrainingState();
        foreach (int origin in new[] { 1000, 1007, 1008, 1031 })
        {
            var ahead = new StepRange(origin + 1, horizon);
            double[] Usual(int tripledAfter) =>
                new MovingUsual(
                    Data.WithReadings((_, step, value) => step > tripledAfter ? 3 * value : value),
                    profiles,
                    horizon,
                    ahead
                )
                    .Of(0, ahead)
                    .Usual.Over(ahead);

            Assert.Equal(Usual(Data.Steps), Usual(origin));
            Assert.NotEqual(Usual(Data.Steps), Usual(origin - 400));
        }
    }

    [Fact]
    public void The_long_profile_is_the_mean_of_like_days_plus_a_shrunk_difference_for_the_weekday()
    {
        // Over two weeks, Monday to Friday read 10 to 14 and weekends 3. Mondays lie 2 below the mean of 12, which two weeks shrink by half.
        TrafficData data = Data.Take(14 * 24).WithReadings((_, step, _) => step / 24 % 7 is < 5 and int day ? 10 + day : 3);

        float[] week = LongProfiles.Fit(data, knowsHolidays: false, null).BySensor["road"].Week;

        Assert.Equal([3, 11, 11.5f, 12, 12.5f, 13, 3], week.Chunk(24).Select(day => day[8]));
    }

    [Theory]
    [InlineData(0.5)]
    [InlineData(1.2)]
    [InlineData(2)]
    public void After_a_lasting_change_no_baseline_lies_further_off_than_in_training(double factor)
    {
        LongProfiles profiles = SiteFit
            .Learn(Data.Take(24 * 35), horizon: 24, earlier: null, default)
            .Profiles.WithoutTrainingState();
        TrafficData changed = Data.WithReadings((_, step, value) => step < 24 * 35 ? value : factor * value);
        var lastWeek = new StepRange(24 * 63, 24 * 7);

        OtherBaselines baselines = new MovingUsual(changed, profiles, horizon: 24, lastWeek).BaselinesOf(0, lastWeek);

        Assert.All(new[] { baselines.Profile, baselines.LevelledProfile, baselines.LastWeeks }, baseline =>
            Assert.InRange(baseline.Sum() / changed.Readings[0].Over(lastWeek).Sum(), 0.95, 1.05)
        );
    }

    [Fact]
    public void A_training_row_is_left_out_of_its_own_profile()
    {
        static double Profile(double nudge, int day)
        {
            TrafficData data = Data.Take(21 * 24).WithReadings((_, step, _) => 100 + (step / 24 % 5) + (step == 54 ? nudge : 0));
            LongProfiles profiles = LongProfiles.Fit(data, knowsHolidays: false, null);
            var all = new StepRange(0, data.Steps);
            var calendar = new DayCalendar(data.Times, all, null);
            using var table = new ProfileTable(data.Readings[0], calendar, all, profiles, profiles.BySensor["road"]);
            return table.Profile(calendar.Days[day])[6];
        }

        Assert.Equal(Profile(0, day: 2), Profile(0.25, day: 2), 1e-9);
        Assert.NotEqual(Profile(0, day: 3), Profile(0.25, day: 3), 1e-9);
    }

    [Fact]
    public void A_window_has_the_same_inputs_however_many_steps_are_computed_with_it()
    {
        TrafficData data = Commuters.Days(70);
        InputEncoding encoding = InputEncoding.Fit(InputSet.Standard, data.Take(1000), history: 12, horizon: 24);
        float[] Inputs(StepRange origins)
        {
            var batch = new WindowBatch();
            new WindowInputs(data, encoding, [1], origins).Table([new OriginRun(1, origins)]).Fill(batch, [new Window(1, 1500)]);
            return
            [
                .. batch.Static.Reals.Values,
                .. batch.Past.Reals.Values,
                .. batch.Future.Reals.Values,
                .. batch.Centre.Values,
                .. batch.Spread.Values,
            ];
        }

        Close.Within(1e-4, Inputs(StepRange.Between(11, 1600)), Inputs(new StepRange(1500, 1)), "inputs");
    }

    [Fact]
    public void Computing_inputs_reports_progress_and_can_be_cancelled()
    {
        using var stop = new CancellationTokenSource();
        var shares = new Reports<double>();
        var epochs = new Reports<TrainingProgress>();

        new Stid().Quick().Fit(Data, 1, new FitOptions { InputProgress = shares });
        var stopping = new FitOptions { InputProgress = new Reports<double>(_ => stop.Cancel()) };

        Assert.Equal(1, shares.Max());
        Assert.Throws<OperationCanceledException>(() => new Stid().Quick().Fit(Data, 1, stopping, epochs, stop.Token));
        Assert.Empty(epochs);
    }
}
