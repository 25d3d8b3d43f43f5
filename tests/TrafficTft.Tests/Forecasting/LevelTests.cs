using System.Text.Json;

namespace TrafficTft.Tests;

public class LevelTests
{
    private static readonly TrafficData Data = Commuters.Days(36);

    public static TheoryData<string> StoredModels =>
        [.. Directory.GetFiles(Recorded.PathOf("v1", _ => { }), "*.ttft").Select(path => Path.GetFileName(path)).Order()];

    [Fact]
    public void Each_level_has_its_share_of_the_readings_below_it()
    {
        // Whole readings would tie with their quantiles.
        var random = new SeededRandom(1);
        TrafficData data = Commuters.Days(400).WithReadings((_, _, value) => value + random.Normal());
        double[] levels = [0.02, 0.05, 0.3, 0.7, 0.95];
        var options = new BacktestOptions { Levels = levels, Stride = 5 };

        ModelResult result = Backtest.Run(data, [new Profile()], 6, 24 * 100, options).Scores["profile"];

        Assert.All(levels, level =>
            Assert.Equal(
                level,
                result.Forecast.Points.Average(point => point.Actual <= point.Quantile(level) ? 1.0 : 0),
                0.06 * Math.Sqrt(level * (1 - level))
            )
        );
        Assert.Equal(0.93, result.Scores.Coverage, 0.02);
    }

    [Theory]
    [MemberData(nameof(StoredModels))]
    public void A_model_file_of_version_1_gives_levels_details_totals_and_parts(string name)
    {
        TrainedModel model = ModelFile.Load(Recorded.PathOf($"v1/{name}", _ => { }));
        TrafficData data = model.ReadAlike([Recorded.PathOf("v1/simulated-counts.csv", _ => { })], new(), default);
        Forecast plain = model.Forecast(data);

        Forecast more = model.Forecast(data, new() { Levels = [0.99, 0.1, 0.25, 0.9, 0.01], Details = true });
        Forecast total = model.Forecast(
            data,
            new() { Groups = new Dictionary<string, IReadOnlyList<string>> { ["all"] = data.Sensors } }
        );
        ForecastParts parts = model.TakeApart(data);

        Assert.Equal(
            plain.Points.Select(point => (point.Value, point.Quantile(0.1), point.Quantile(0.9))),
            more.Points.Select(point => (point.Value, point.Quantile(0.1), point.Quantile(0.9)))
        );
        Assert.All(more.Quantiles().Chunk(5), quantiles => Assert.Equal(quantiles.Order(), quantiles));
        Assert.Equal(more.Points.Sum(point => point.Mean), total.Points.Sum(point => point.Value), 1e-3);
        Assert.Equal(plain.PointsOf(parts.Sensor).ElementAt(parts.Step - 1).Value, parts.Parts.Sum(part => part.Value), 1e-3);
    }

    [Fact]
    public void Details_give_the_usual_value_and_each_sensors_status()
    {
        TrafficData data = Commuters.Days(36, "fine", "stale", "suspect", "new");
        TrainedModel model = new Profile().Fit(data.Only("fine", "stale", "suspect"), 1);
        data = data.Set(1, data.Steps - 6, data.Steps, double.NaN).Set(2, data.Steps - 3, data.Steps - 3, 65535);

        ForecastPoint[] points = [.. model.Forecast(data, new() { Details = true }).Points];

        Assert.Equal(data.Sensors, points.Select(ForecastTables.StatusOf));
        Assert.Equal(Enumerable.Range(1, 5).Average(weeks => data[0, data.Steps - (168 * weeks)]), points[0].Usual, 1e-9);
    }

    [Fact]
    public void Forecasts_and_scores_become_JSON_with_null_for_what_is_unknown()
    {
        Forecast forecast = new Persistence().Fit(Data, 1).Forecast(Data);
        BacktestResult result = Backtest.Run(Data, [new Profile()], 2, 2);

        JsonElement point = JsonSerializer.SerializeToElement(forecast).GetProperty("Points")[0];

        Assert.Equal(Data[0, Data.Steps - 1], point.GetProperty("Quantiles").GetProperty("q0.5").GetDouble());
        Assert.Equal(JsonValueKind.Null, point.GetProperty("Actual").ValueKind);
        Assert.Equal(JsonValueKind.Null, JsonSerializer.SerializeToElement(Scores.Of(forecast)).GetProperty("Mae").ValueKind);
        Assert.Equal(
            result.Scores[0].Scores.Mae,
            JsonSerializer
                .SerializeToElement(result)
                .GetProperty("Scores")[0]
                .GetProperty("Scores")
                .GetProperty("Mae")
                .GetDouble()
        );
    }
}
