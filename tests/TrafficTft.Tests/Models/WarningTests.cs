namespace TrafficTft.Tests;

/// <summary>A warning reaches the user through whatever wraps the model that gave it.</summary>
public class WarningTests
{
    private static readonly Lstm Small = new()
    {
        Units = 2,
        MaxEpochs = 2,
        BatchesPerEpoch = 2,
    };

    [Fact]
    public void A_network_that_diverged_late_is_named_by_the_model_that_holds_it()
    {
        var sound = (JointPredictor)Small.Fit(Counts.Hourly(), horizon: 1).Predictor;
        var diverged = new JointPredictor(
            Small,
            sound.Span,
            sound.Sensors,
            sound.Weights,
            sound.Training! with
            {
                Outcome = TrainingOutcome.Diverged,
            }
        );

        Assert.Empty(sound.FitDiagnostics.Warnings());
        Assert.StartsWith(
            "Training lstm diverged in epoch 2",
            Assert.Single(new StepwisePredictor([diverged, sound]).FitDiagnostics.Warnings())
        );
    }

    [Fact]
    public void A_recursive_forecast_says_which_sensor_is_new()
    {
        TrainedModel model = Small.Fit(Counts.Hourly(400, 1, "north"), horizon: 1);

        Assert.Contains(
            "not trained on 'south'",
            Assert.Single(model.ForecastRecursively(Counts.Hourly(400, 1, "north", "south"), horizon: 3).Warnings)
        );
    }

    [Fact]
    public void A_forecast_far_outside_its_sensors_range_becomes_the_usual_value()
    {
        TrafficData data = Counts.Hourly(400, 1, "north").WithReadings((_, step, _) => step % 24);
        var guard = new ForecastGuard(new Dictionary<string, SensorRecord>());
        double[] bands = [50, 57, 70, 50, 58, 70, -900, -800, -700];

        // The readings run from 0 to 23, so the limit is 23 + 1.5 * 23 = 57.5. The next hours are 16 to 18.
        guard.Apply(new Bands(ForecastRequest.AllSensors(data, [399]), 3, bands), Screening.Off(data));

        Assert.Equal([50, 57, 57.5, 17, 17, 17, 18, 18, 18], bands);
        Assert.Contains("'north' lay far outside", Assert.Single(guard.Diagnostics().Warnings()));
    }

    [Fact]
    public void A_fit_that_loses_clearly_to_the_profile_says_so()
    {
        Assert.Contains(Small.Fit(Counts.Hourly(), 1).Warnings, warning => warning.Contains("the baseline profile has"));
        Assert.Empty(new Stid().Quick().Fit(Counts.Hourly(), 1).Warnings);
    }

    [Fact]
    public void An_option_that_can_have_no_effect_is_named() =>
        Assert.Equal(
            "The option loss-threshold of stid has no effect, as the loss is not relative-geh.",
            new Ensemble { Members = [new Stid { LossThreshold = 3 }] }
                .Quick()
                .Fit(Counts.Hourly(), 1)
                .Warnings[0]
        );

    [Fact]
    public void A_flag_that_can_have_no_effect_is_named()
    {
        using var tool = new Tool();
        Counts.Hourly().WriteCsv(tool.Scratch["counts.csv"]);
        string[] train = ["train", "counts.csv", "--horizon", "1", "--out", "m.ttft", "--holidays", "DE"];

        string idle = tool.Run([.. train, "--model", "persistence", "--seed", "2", "--sheet", "a"]).Expect(0).Error;

        Assert.All(["--holidays", "--seed", "--sheet"], flag => Assert.Contains($"warning: {flag} has no effect", idle));
        Assert.DoesNotContain("warning", tool.Run([.. train, "--model", "profile"]).Expect(0).Error);
    }
}
