namespace TrafficTft.Tests;

/// <summary>The recipe, on simulated data.</summary>
public sealed class PretrainingTests : IDisposable
{
    private static readonly TrafficData[] Cities = [Commuters.Days(40), Counts.Hourly(steps: 500)];
    private static readonly PretrainOptions Brief = new() { Epochs = 3, BatchesPerEpoch = 4 };
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_gradient_agrees_with_finite_differences()
    {
        var corpus = new Corpus(Cities, default);
        LikeDayBatch batch = new CorpusExamples(corpus, corpus, checkBatches: 1).Validation[0].Batch;
        using var network = new LikeDayPass();
        float[] weights = PretrainedWeights.Shipped.Values;
        var gradient = new float[weights.Length];
        static LossSum Sum(Block output, Span<float> slopes)
        {
            slopes.Fill(1);
            return new(output.Values.ToArray().Sum(value => (double)value), 1);
        }

        network.Backpropagate(weights, batch, Sum, new SeededRandom(1), gradient);

        foreach (Range layer in LikeDayPass.Layout.Specs.Select(spec => LikeDayPass.Layout[spec.Name]))
        {
            int steepest = Enumerable
                .Range(layer.Start.Value, layer.End.Value - layer.Start.Value)
                .MaxBy(index => Math.Abs(gradient[index]));
            double At(float change)
            {
                float[] moved = [.. weights];
                moved[steepest] += change;
                return network.Evaluate(moved, batch).Values.ToArray().Sum(value => (double)value);
            }

            Assert.Equal(1, (At(0.002f) - At(-0.002f)) / 0.004 / gradient[steepest], 0.03);
        }
    }

    [Fact]
    public void A_stopped_run_resumes_and_ends_as_an_unbroken_one()
    {
        using var stop = new CancellationTokenSource();
        PretrainOptions options = Brief with { Checkpoint = _scratch["own.weights"] };
        var resumed = new Reports<TrainingProgress>();

        Assert.Throws<OperationCanceledException>(() =>
            Pretraining.Run(Cities, options, new Reports<TrainingProgress>(_ => stop.Cancel()), stop.Token)
        );
        PretrainedWeights weights = Pretraining.Run(Cities, options, resumed);

        Assert.Equal([2, 3], resumed.Select(report => report.Epoch.Number));
        Assert.Equal(Pretraining.Run(Cities, Brief).Values, weights.Values);
        Assert.Empty(_scratch.Files());
    }

    [Fact]
    public void Training_lowers_the_loss_on_a_city_that_it_does_not_see()
    {
        var epochs = new Reports<TrainingProgress>();

        Pretraining.Run([Cities[0]], Brief with { BatchesPerEpoch = 12, CheckOn = [Commuters.Days(30, "other")] }, epochs);

        Assert.InRange(epochs.Last().Epoch.ValidationLoss / epochs.First().Epoch.ValidationLoss, 0, 0.98);
    }

    [Theory]
    [InlineData("pretrained")]
    [InlineData("tft")]
    public void A_model_file_holds_the_weights_that_it_was_given(string name)
    {
        Pretraining.Run(Cities, Brief).Save(_scratch["own.weights"]);
        Forecaster shipped = Forecasters.Named(name).Quick();
        TrainedModel own = shipped.WithWeights(PretrainedWeights.Load(_scratch["own.weights"])).Fit(Cities[0], 3);
        own.Save(_scratch["own.ttft"]);
        File.Delete(_scratch["own.weights"]);

        TrainedModel loaded = ModelFile.Load(_scratch["own.ttft"]);

        Assert.Equal(own.Forecast(Cities[0]).Quantiles(), loaded.Forecast(Cities[0]).Quantiles());
        Assert.Equal(
            own.FineTune(Cities[0]).Forecast(Cities[0]).Quantiles(),
            loaded.FineTune(Cities[0]).Forecast(Cities[0]).Quantiles()
        );
        Assert.NotEqual(shipped.Fit(Cities[0], 3).Forecast(Cities[0]).Quantiles(), loaded.Forecast(Cities[0]).Quantiles());
    }

    [Fact]
    public void Variants_keep_the_vehicles_of_their_source()
    {
        var times = TimeAxis.Regular(Commuters.Start, TimeSpan.FromMinutes(5), 288 * 12);
        var data = new TrafficData(times, ["a"], [new StepRange(0, times.Count).Map(step => step % 7)])
        {
            Quantity = Quantity.Count,
        };

        Dictionary<double, TrafficData> byMinutes = Variants
            .AtOtherSteps(data, new(1))
            .ToDictionary(variant => variant.Times.Step.TotalMinutes);

        Assert.Equal([1, 10, 15, 30, 60, 180, 360, 1440], byMinutes.Keys.Order());
        Assert.Equal((3 + 4 + 5) / 3.0, byMinutes[15][0, 1]);
        Assert.Equal(data.Readings[0].ToArray(), byMinutes[1].Readings[0].ToArray().Chunk(5).Select(minutes => minutes.Sum()));
    }

    [Fact]
    public void Data_with_nothing_to_learn_from_is_refused() =>
        Assert.Contains("two days", Assert.Throws<BadInputException>(() => Pretraining.Run([Commuters.Days(1)], Brief)).Message);

    [Fact]
    public void The_tool_pretrains_and_forecasts_with_no_model_file()
    {
        Needs.Time();
        using var tool = new Tool();
        Cities[0].WriteCsv(tool.Scratch["counts.csv"]);
        new Pretrained().Forecast(TrafficFiles.Read(tool.Scratch["counts.csv"]), 24).WriteCsv(tool.Scratch["here.csv"]);

        tool.Run("pretrain", "counts.csv", "simulated-hourly", "--quick", "--out", "own.weights").Expect(0);
        tool.Run("forecast", "counts.csv", "--horizon", "24h", "--out", "shipped.csv").Expect(0);
        tool.Run("forecast", "--horizon", "24h", "counts.csv", "--weights", "own.weights", "--out", "own.csv").Expect(0);
        tool.Run("explain", "counts.csv", "--horizon", "24h", "--out", "why.html").Expect(0);
        tool.Run("forecast", "counts.csv", "--out", "none.csv").Expect(2);
        tool.Run("forecast", "counts.csv", "--horizon", "2", "--weights", "own.weights", "--out", "own.weights").Expect(2);

        Assert.Equal(tool.Read("here.csv"), tool.Read("shipped.csv"));
        Assert.NotEqual(tool.Read("shipped.csv"), tool.Read("own.csv"));
        Assert.Contains("The days that it leaned on", tool.Read("why.html"));
    }
}
