using System.Text.Json;
using System.Text.Json.Serialization;

namespace TrafficTft.Tests;

/// <summary>What an app needs: records in, streams, offsets, and generated JSON.</summary>
public sealed partial class EmbeddingTests
{
    private static readonly ReadOptions Berlin = new() { TimeZone = "Europe/Berlin" };

    /// <summary>Three weeks of hours that end four hours after the clocks go back.</summary>
    private static readonly SensorReading[] Autumn =
    [
        .. from hour in Enumerable.Range(0, 504)
        from sensor in "ab"
        select new SensorReading(
            $"{sensor}",
            new DateTime(2024, 10, 27, 4, 0, 0, DateTimeKind.Utc).AddHours(hour - 503),
            sensor + (hour * 37 % 24)
        ),
    ];

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void Readings_appended_in_any_batches_late_twice_and_corrected_give_the_data_of_all_at_once(int seed)
    {
        var random = new SeededRandom(seed);
        TrafficData whole = Autumn.ToTrafficData(Berlin);
        TrafficData first = Autumn.Take(400).Where(reading => reading.Sensor == "a").ToTrafficData(Berlin);
        (string, DateTime, double)[] before = first.Rows();
        SensorReading[] wrong = [.. Autumn.Where(_ => random.Next(5) == 0).Select(reading => reading with { Value = 0 })];
        SensorReading[] shuffled = [.. Autumn.Concat(Autumn.Take(50)).OrderBy(_ => random.NextDouble())];

        TrafficData data = shuffled
            .Chunk(1 + random.Next(90))
            .Prepend(wrong)
            .Aggregate(first, (sofar, batch) => sofar.Append(batch));

        Assert.Equal(whole.Fingerprint(), data.Fingerprint());
        Assert.Equal(before, first.Rows());
    }

    [Fact]
    public void Data_that_was_cut_does_not_get_its_old_future_back()
    {
        TrafficData data = Counts.Hourly(30, 1, "a").Take(10).Append([new("a", Counts.Start.AddHours(12), 5)]);
        Assert.Equal([double.NaN, double.NaN, 5], data.Readings[0].ToArray()[10..]);
    }

    [Fact]
    public void Local_times_fill_both_passes_of_the_repeated_hour()
    {
        var repeated = new DateTime(2024, 10, 27, 2, 0, 0);
        TrafficData data = Autumn[..^10].ToTrafficData(Berlin).Append([new("a", repeated, 1), new("a", repeated, 2)]);
        Assert.Equal([1, 2], data.Readings[0].ToArray()[^2..]);
    }

    [Theory]
    [InlineData(-1, "before the data")]
    [InlineData(0.5, "does not start")]
    [InlineData(1e6, "too long after")]
    public void A_reading_off_the_axis_is_refused(double hours, string cause) =>
        Assert.Contains(
            cause,
            Assert
                .Throws<BadInputException>(() => Counts.Hourly(30).Append([new("north", Counts.Start.AddHours(hours), 5)]))
                .Message
        );

    [Fact]
    public void Merged_data_has_the_times_and_sensors_of_both_and_the_seconds_readings()
    {
        TrafficData early = Counts.Hourly(4, 1, "a").WithReadings((_, _, _) => 1);
        TrafficData late = Counts.Hourly(6, 1, "a", "b").WithReadings((_, _, _) => 2).Skip(3);

        Assert.Equal([1, 1, 1, 2, 2, 2], early.Merge(late).Readings[0].ToArray());
        Assert.Equal([1, 1, 1, 1, 2, 2], late.Merge(early).Readings[0].ToArray());
        Assert.Equal(3, late.Merge(early).Readings[1].CountObserved());
    }

    [Fact]
    public void Data_and_models_pass_through_streams_and_a_model_tells_what_it_needs()
    {
        using var scratch = new Scratch();
        Autumn.ToTrafficData(Berlin).Write(scratch["counts.xlsx"]);
        using FileStream workbook = File.OpenRead(scratch["counts.xlsx"]);
        TrafficData data = TrafficFiles.ReadStream(workbook, Berlin);
        TrainedModel model = new Profile().Fit(data, horizon: 2);
        using var bytes = new MemoryStream();
        model.Save(bytes);
        bytes.Position = 0;

        TrainedModel loaded = ModelFile.Load(bytes);

        Assert.Equal(Autumn.Sum(reading => reading.Value), data.Rows().Sum(row => row.Value));
        Assert.Equal(model.Forecast(data).Quantiles(), loaded.Forecast(data).Quantiles());
        Assert.Equal(["a", "b"], loaded.Sensors);
        Assert.Equal((TimeSpan.FromHours(1), "Europe/Berlin"), (loaded.Step, loaded.TimeZone));
        Assert.InRange(loaded.WantedHistory.TotalDays, 70, 80);
        Assert.Throws<BadInputException>(() => ModelFile.Load(new MemoryStream(bytes.ToArray()[..^9])));
    }

    [Fact]
    public void The_repeated_hour_is_told_apart_by_its_offset_in_generated_JSON_too()
    {
        TrafficData data = Autumn[..^10].ToTrafficData(Berlin);
        Forecast forecast = new Profile().Fit(data, horizon: 2).Forecast(data);
        string json = JsonSerializer.Serialize(forecast, Generated.Default.Forecast);

        Assert.Equal([2, 1], forecast.Points.Take(2).Select(point => point.TimeWithOffset!.Value.Offset.Hours));
        Assert.Contains("2024-10-27T02:00:00+01:00", json.Replace("\\u002B", "+", StringComparison.Ordinal));
        Assert.Equal(JsonSerializer.Serialize(forecast), json);
    }

    [JsonSerializable(typeof(Forecast))]
    [JsonSerializable(typeof(Scores))]
    [JsonSerializable(typeof(DriftReport))]
    [JsonSerializable(typeof(ForecastParts))]
    [JsonSerializable(typeof(BacktestResult))]
    [JsonSerializable(typeof(DataQuality))]
    private sealed partial class Generated : JsonSerializerContext;
}
