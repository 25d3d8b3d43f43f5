using TrafficTft.Reproductions;

namespace TrafficTft.Tests;

public sealed class TftOptionTests : IDisposable
{
    private static readonly TrafficData Data = Counts.Hourly();
    private static readonly Lazy<TrainedModel> Full = new(() =>
        new Tft { HiddenSize = 64, Blend = false }
            .Quick()
            .Fit(Data, horizon: 3)
    );
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("variable-selection", "past_selection.scorer")]
    [InlineData("static-encoders", "static_")]
    [InlineData("attention", "attention")]
    [InlineData("gating", "enrichment.gate")]
    [InlineData("lstm", "lstm")]
    [InlineData("linear-path", "linear_path")]
    public void A_block_that_is_switched_off_has_no_weights_and_the_rest_still_explains_and_exports(string option, string prefix)
    {
        static bool Has(TrainedModel model, string prefix) =>
            ((WindowPredictor)model.Network).Layout.Specs.Any(spec => spec.Name.StartsWith(prefix, StringComparison.Ordinal));

        TrainedModel model = ModelOptions.Apply(new Tft().Quick(), [new(option, "false")]).Fit(Data, horizon: 3);

        Assert.Equal((true, false), (Has(Full.Value, prefix), Has(model, prefix)));
        Assert.Equal(
            1,
            model.Explain(Data).Importances.Where(input => input.Part == InputPart.Past).Sum(input => input.Weight),
            1e-5
        );
        Interactive.Reports.WriteReport(model.Explain(Data), _scratch["why.html"]);
        OnnxExportTests.AssertMatchesRuntime(model, Data, _scratch["model.onnx"]);
    }

    [Fact]
    public void With_a_point_loss_it_still_exports() =>
        OnnxExportTests.AssertMatchesRuntime(
            new Tft { Loss = Loss.Squared }
                .Quick()
                .Fit(Data, horizon: 3),
            Data,
            _scratch["model.onnx"]
        );

    [Fact]
    public void Without_neighbour_inputs_other_sensors_change_nothing()
    {
        TrafficData others = Data.WithReadings((sensor, _, value) => sensor == 0 ? value : 2 * value);
        double[] North(TrainedModel model, TrafficData data) =>
            model.Forecast(data, new ForecastOptions { Sensors = ["north"] }).Quantiles();

        TrainedModel alone = new Tft { NeighbourInputs = false }
            .Quick()
            .Fit(Data, horizon: 3);

        Assert.Equal(North(alone, Data), North(alone, others));
        Assert.NotEqual(North(Full.Value, Data), North(Full.Value, others));
    }

    [Fact]
    public void Eight_bit_weights_shrink_the_file_change_forecasts_little_and_load_as_they_were()
    {
        TrainedModel small = Full.Value.InEightBits();
        small.Save(_scratch["small.ttft"]);

        Assert.InRange(Measures.FileKilobytes(small) / Measures.FileKilobytes(Full.Value), 0.25, 0.45);
        Assert.All(Full.Value.Forecast(Data).Quantiles().Zip(small.Forecast(Data).Quantiles()), pair =>
            Assert.InRange(Math.Abs(pair.First - pair.Second), 1e-9, 0.3)
        );
        Assert.Equal(small.Forecast(Data).Quantiles(), ModelFile.Load(_scratch["small.ttft"]).Forecast(Data).Quantiles());
        Assert.Equal(Measures.FileKilobytes(small), Measures.FileKilobytes(ModelFile.Load(_scratch["small.ttft"])));
    }

    [Fact]
    public void Pruning_keeps_the_strongest_units_in_a_narrower_network_that_can_be_fine_tuned()
    {
        var wide = (WindowPredictor)Full.Value.Network;
        float[] weights = [.. wide.Weights];
        Span<float> output = weights.AsSpan(wide.Layout["context.weight"]); // [hidden, step size]
        for (int unit = 1; unit < 64; unit += 2)
        {
            output[64 * unit] = 100 + unit;
        }

        TrainedModel pruned = Full
            .Value.With(Full.Value.Forecaster, wide.Options.PredictorOf(wide.Encoding, weights, null))
            .Pruned(hiddenSize: 32);

        var narrow = (WindowPredictor)pruned.Network;
        Assert.Equal(
            Enumerable.Range(0, 32).Select(unit => 101f + (2 * unit)),
            narrow.Weights[narrow.Layout["context.weight"]].Chunk(64).Select(row => row[0])
        );
        Assert.Equal(
            new Tft { Blend = false, HiddenSize = 32 }
                .Quick()
                .Fit(Data, horizon: 3)
                .Summary,
            Full.Value.Pruned(32).FineTune(Data).Summary
        );
    }

    [Fact]
    public void Pruning_the_default_model_to_a_size_that_it_does_not_exceed_says_so()
    {
        TrainedModel model = new Tft().Quick().Fit(Data, horizon: 3);

        Assert.Equal(model.Forecast(Data).Quantiles(), model.Pruned(32).Forecast(Data).Quantiles());
        Assert.Contains("Nothing was pruned", Assert.Single(model.Pruned(48).Warnings));
        Assert.Throws<BadInputException>(() => Full.Value.Pruned(64));
    }

    [Fact]
    public void Permuting_a_planted_driver_raises_the_error_and_permuting_noise_does_not()
    {
        var random = new SeededRandom(5);
        double[][] columns =
        [
            .. Enumerable.Range(0, 2).Select(_ => Enumerable.Range(0, 571).Select(_ => random.Normal()).ToArray()),
        ];
        TrafficData data = Counts.Hourly(570).WithReadings((_, step, value) => 400 + (0.1 * value) + (60 * columns[0][step])) with
        {
            Covariates =
            [
                Covariate.Numbers("noise", CovariateRole.Known, columns[1]),
                Covariate.Numbers("driver", CovariateRole.Known, columns[0]),
            ],
        };

        var rises = new Tft
        {
            HiddenSize = 16,
            History = 2,
            MaxEpochs = 4,
            BatchesPerEpoch = 40,
        }
            .Fit(data.Take(400), horizon: 1)
            .Permute(data)
            .Where(input => input.Part == InputPart.Future)
            .ToDictionary(input => input.Input, input => input.Weight);

        Assert.True(rises["driver"] > 1);
        Assert.InRange(rises["noise"], -0.05, 0.05);
    }
}
