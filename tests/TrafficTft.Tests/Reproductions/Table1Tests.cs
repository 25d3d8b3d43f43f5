using TrafficTft.Reproductions;

namespace TrafficTft.Tests;

public sealed class Table1Tests : IDisposable
{
    private static readonly ThesisOptions Uncached = new() { Quick = true, CacheFolder = null };
    private static readonly Lazy<Table1> Quick = new(() => Table1.Run(ThesisFolder.Small, Uncached));
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_seven_trials_have_the_parameter_counts_of_pytorch_forecasting()
    {
        InputLayout inputs = ThesisData.Derive(new SimulatedCity { Steps = 120 }.Generate(), 60).Encoding.Layout();

        Assert.Equal(
            [249_134, 71_405, 248_094, 382_383, 177_845, 155_414, 873_423],
            ThesisTrial.All.Select(trial => new WeightLayout(trial.Settings.ArchitectureFor(inputs)).Length)
        );
    }

    [Fact]
    public void A_trial_scores_the_same_alone_as_beside_others_and_the_first_is_the_same_under_both_protocols()
    {
        Assert.Equal(
            Quick.Value[Protocol.Independent, 5].Errors,
            ThesisTrial.Numbered(5).Run(ThesisFolder.Small, Uncached).Errors
        );
        Assert.Equal(Quick.Value[Protocol.Independent, 1].Errors, Quick.Value[Protocol.AsPublished, 1].Errors);
    }

    [Fact]
    public void As_published_one_stopper_cuts_later_trials_short()
    {
        int Epochs(Protocol protocol) =>
            Quick.Value.Results.Where(result => result.Protocol == protocol).Sum(result => result.Training.Epochs.Count);
        var stopper = new EarlyStopper(5);

        Assert.Equal(21, Epochs(Protocol.Independent));
        Assert.InRange(Epochs(Protocol.AsPublished), 9, 20);
        Assert.All(ThesisTrial.All, trial =>
        {
            Epoch[] untilStopped =
            [
                .. Quick
                    .Value[Protocol.Independent, trial.Number]
                    .Training.Epochs.TakeWhile(epoch => !stopper.ShouldStop(epoch.ValidationLoss)),
            ];
            Assert.Equal(
                Math.Min(3, untilStopped.Length + 1),
                Quick.Value[Protocol.AsPublished, trial.Number].Training.Epochs.Count
            );
        });
    }

    [Fact]
    public void The_cache_serves_the_same_data_and_survives_damage()
    {
        ThesisOptions cached = Uncached with { CacheFolder = _scratch.Folder };
        ThesisData other = ThesisData.Derive(
            new SimulatedCity
            {
                Sensors = 4,
                Steps = 260,
                Seed = 2,
            }.Generate(),
            200
        );
        ThesisTrialResult Run(ThesisData data) => ThesisTrial.Numbered(2).Run(data, cached);

        (ThesisTrialResult first, ThesisTrialResult second) = (Run(ThesisFolder.Small), Run(ThesisFolder.Small));
        File.WriteAllText(_scratch[_scratch.Files().Single()], "damaged");

        Assert.Equal((false, true, first.Errors), (first.WasCached, second.WasCached, second.Errors));
        Assert.False(Run(ThesisFolder.Small).WasCached);
        Assert.False(Run(other).WasCached);
    }

    [Fact]
    public void A_trial_that_diverges_is_recorded_and_the_rest_go_on()
    {
        TrafficData city = new SimulatedCity { Sensors = 2, Steps = 120 }.Generate();
        var overflowing = new TrafficData(
            city.Times,
            city.Sensors,
            [.. city.Readings.Select(series => Series.Of(city.Steps, step => 1e38 * series[step]))]
        )
        {
            Covariates = city.Covariates,
        };

        Table1 table = Table1.Run(ThesisData.Derive(overflowing, 70), Uncached);
        table.WriteCsv(_scratch["table-1.csv"]);

        Assert.Equal(Enumerable.Repeat(TrainingOutcome.Diverged, 14), table.Results.Select(result => result.Training.Outcome));
        Assert.EndsWith(",,,,", File.ReadLines(_scratch["table-1.csv"]).ElementAt(7));
        Assert.Equal("1 (1 diverged)", table.ToDataFrame(Protocol.Independent)["epochs"][0]);
    }

    [Fact]
    public void Simulated_results_stand_beside_no_published_figure() =>
        Assert.DoesNotContain(
            Quick.Value.ToDataFrame(Protocol.AsPublished).Columns.Concat(Quick.Value.Settings().Columns),
            column => column.Name.Contains("published")
        );

    [Fact]
    public void The_blocks_of_the_anatomy_account_for_every_parameter()
    {
        ThesisTrialResult trial = Quick.Value[Protocol.Independent, 3];
        var anatomy = new TftAnatomy(trial, "1", ThesisFolder.Small.TestOrigin);

        Assert.Equal(trial.Parameters, anatomy.Blocks()["parameters"].Cast<int>().Sum());
        Assert.Equal(
            ["1 x 32", "four of 1 x 32", "36 x 32", "6 x 32", "42 x 32", "42 x 32", "6 x 32", "6 x 32", "6 x 7"],
            anatomy.Blocks()["output_shape"].Cast<string>()
        );
    }

    [Fact]
    public void The_feed_forward_block_follows_from_its_published_values_by_the_papers_equations()
    {
        var anatomy = new TftAnatomy(Quick.Value[Protocol.Independent, 3], "1", ThesisFolder.Small.TestOrigin);
        double[] Map(string name, double[] x)
        {
            float[] weight = anatomy.Values($"feed_forward.{name}.weight");
            float[] bias = anatomy.Values($"feed_forward.{name}.bias");
            return
            [
                .. bias.Select(
                    (start, column) => start + x.Select((value, row) => value * weight[(row * x.Length) + column]).Sum()
                ),
            ];
        }

        double[] input = [.. Enumerable.Range(0, 32).Select(unit => Math.Sin(unit))];
        double[] hidden = Map("second", [.. Map("first", input).Select(value => value > 0 ? value : Math.Exp(value) - 1)]);
        IEnumerable<double> gated = Map("value", hidden).Zip(Map("gate", hidden), (value, gate) => value / (1 + Math.Exp(-gate)));
        double[] sum = [.. gated.Zip(input, (change, skip) => change + skip)];
        double mean = sum.Average();
        double deviation = Math.Sqrt(sum.Average(value => (value - mean) * (value - mean)) + 1e-5);
        float[] gain = anatomy.Values("feed_forward.norm.gain");
        float[] shift = anatomy.Values("feed_forward.norm.bias");

        Close.Within(
            1e-4,
            [.. sum.Select((value, unit) => (float)(((value - mean) / deviation * gain[unit]) + shift[unit]))],
            anatomy.FeedForward([.. input.Select(value => (float)value)]),
            "output"
        );
    }

    [Fact]
    public void Averaged_attention_and_selection_weights_still_sum_to_one()
    {
        Explanation explanation = Quick.Value[Protocol.Independent, 3].Explain(ThesisFolder.Small.EveryTestOrigin);

        Assert.Equal(1, explanation.AttentionByLag.Sum(), 1e-4);
        Assert.All(Enum.GetValues<InputPart>(), part =>
            Assert.Equal(1, explanation.Importances.Where(input => input.Part == part).Sum(input => input.Weight), 1e-4)
        );
        Assert.Equal(1, explanation.WeightsByOrigin.Values.Sum(weights => weights[^1]), 1e-4);
    }
}
