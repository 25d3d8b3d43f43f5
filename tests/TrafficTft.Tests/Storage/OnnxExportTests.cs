using Microsoft.ML.OnnxRuntime;

namespace TrafficTft.Tests;

public sealed class OnnxExportTests : IDisposable
{
    private static readonly TrafficData Data = WithEveryKindOfInput(new SimulatedCity { Sensors = 3, Steps = 1300 }.Generate());
    private static readonly Dictionary<string, Lazy<TrainedModel>> Models = new Tft[] { new(), Tft.Thesis }.ToDictionary(
        model => model.Name,
        model => new Lazy<TrainedModel>(() => model.Quick().Fit(Data, horizon: 6))
    );

    private readonly Scratch _scratch = new();

    public static MatrixTheoryData<string, int> Cases => new(Models.Keys, [1, 7, 1000]);

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Cases))]
    public void Behaviour_17_an_exported_model_takes_any_batch_size_and_matches_within_1e_4(string name, int batchSize)
    {
        string pastColumns = AssertMatchesRuntime(Models[name].Value, Data, _scratch["model.onnx"], batchSize);

        Assert.Contains("\"rain\"", pastColumns);
    }

    [Theory]
    [InlineData("tft")]
    [InlineData("tft-thesis")]
    public void The_file_passes_the_onnx_checker(string name)
    {
        string python = Needs.Python("onnx");
        Models[name].Value.ExportOnnx(_scratch["model.onnx"]);

        Command
            .Run(
                python,
                [
                    "-c",
                    "import onnx, sys; onnx.checker.check_model(onnx.load(sys.argv[1]), full_check=True)",
                    _scratch["model.onnx"],
                ]
            )
            .Expect(0);
    }

    [Fact]
    public void Other_models_are_refused_and_no_file_is_written()
    {
        Assert.Contains(
            "persistence",
            Assert.Throws<BadInputException>(() => new Persistence().Fit(Data, 6).ExportOnnx(_scratch["model.onnx"])).Message
        );
        Assert.Empty(_scratch.Files());
    }

    /// <summary>Returns the graph's list of its past columns.</summary>
    internal static string AssertMatchesRuntime(
        TrainedModel model,
        TrafficData data,
        string path,
        int batchSize = 7,
        int firstOrigin = 290
    )
    {
        var options = new ForecastOptions
        {
            Sensors = [data.Sensors[1]],
            Origins = [.. Enumerable.Range(firstOrigin, batchSize)],
        };
        model.ExportOnnx(path);
        Needs.OnnxRuntime();
        using var session = new InferenceSession(path);
        using var run = new RunOptions();
        IReadOnlyList<OnnxInput> inputs = model.OnnxInputs(data, options);

        using var outputs = session.Run(
            run,
            inputs.ToDictionary(
                input => input.Name,
                input => OrtValue.CreateTensorValueFromMemory(input.Values.ToArray(), [.. input.Shape.Select(size => (long)size)])
            ),
            ["quantiles"]
        );

        Forecast forecast = model.Forecast(data, options);
        Assert.Equal(["static", "past", "future"], session.InputNames);
        Assert.Equal([batchSize, model.Horizon, 3], outputs[0].GetTensorTypeAndShape().Shape);
        Close.Within(
            1e-4,
            [.. forecast.Points.SelectMany(point => forecast.Levels.Select(level => (float)point.Quantile(level)))],
            outputs[0].GetTensorDataAsSpan<float>(),
            "quantiles"
        );
        return session.ModelMetadata.CustomMetadataMap["past_columns"];
    }

    // The zeros matter: the inverse of softplus is steepest there.
    private static TrafficData WithEveryKindOfInput(TrafficData city) =>
        new(city.Times, city.Sensors, [.. city.Readings.Select(series => Series.Of(city.Steps, step => step % 97 == 0 ? 0
                        : step % 41 == 0 ? double.NaN
                        : series[
                            step
                        ]))]) { Quantity = Quantity.Occupancy, Covariates = [.. city.Covariates, Covariate.Numbers("rain", CovariateRole.Observed, [.. Enumerable.Range(0, city.Steps).Select(step => step % 13 == 0 ? double.NaN : step % 7)]), Covariate.Labels("event", CovariateRole.Known, [.. Enumerable.Range(0, city.Steps + 6).Select(step => step % 50 == 0 ? "match" : "none")])] };
}
