namespace TrafficTft.Tests;

public class EnsembleTests
{
    [Fact]
    public void Each_step_of_each_member_has_its_own_checkpoint()
    {
        using var scratch = new Scratch();
        var member = new Lstm
        {
            Units = 2,
            MaxEpochs = 1,
            BatchesPerEpoch = 1,
            SeparateSteps = true,
        };

        new Ensemble { Members = [member, member] }.Train(
            member.Plan(Counts.Hourly(), 2, member.History, new FitOptions { Checkpoint = scratch["m"] }, null, default)
        );

        Assert.Equal(4, scratch.Files().Length);
    }

    [Fact]
    public void Errors_that_cancel_share_the_weight_and_a_poor_member_gets_none()
    {
        double[] weights = EnsembleWeights.Choose([
            [1, -1, 1],
            [-1, 1, -1],
            [9, 9, 9],
        ]);

        Assert.Equal([0.5, 0.5, 0], weights);
    }

    [Fact]
    public void Members_of_any_kind_are_weighed_on_held_out_data_and_survive_the_model_file()
    {
        using var scratch = new Scratch();
        TrafficData data = Counts.Hourly();
        var ensemble = new Ensemble { Members = [new Persistence(), new SeasonalNaive { Season = 48 }, new Profile()] };

        TrainedModel model = ensemble.Fit(data, horizon: 6);
        model.Save(scratch["m.ttft"]);

        Assert.True(((EnsemblePredictor)model.Predictor).Weights is [< 0.1, _, > 0.5]);
        Assert.Equal(ensemble, ModelFile.Load(scratch["m.ttft"]).Forecaster);
    }

    [Fact]
    public void On_the_command_line_members_are_named_and_take_the_options_that_they_have()
    {
        using var tool = new Tool();
        Counts.Hourly().WriteCsv(tool.Scratch["counts.csv"]);

        tool.Run(
                "train",
                "counts.csv",
                "--model",
                "ensemble",
                "--set",
                "members=tft,profile",
                "--set",
                "hidden-size=8",
                "--seed",
                "5",
                "--quick",
                "--horizon",
                "2",
                "--out",
                "m.ttft"
            )
            .Expect(0);

        Assert.Equal(
            new Ensemble { Seed = 5, Members = [new Tft { HiddenSize = 8 }.Quick(), new Profile()] },
            ModelFile.Load(tool.Scratch["m.ttft"]).Forecaster
        );
    }
}
