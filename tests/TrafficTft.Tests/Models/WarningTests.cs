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

        Assert.Empty(sound.FitWarnings);
        Assert.StartsWith(
            "Training lstm diverged in epoch 2",
            Assert.Single(new StepwisePredictor([diverged, sound]).FitWarnings)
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
}
