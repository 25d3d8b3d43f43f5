namespace TrafficTft.Tests;

/// <summary>How tft builds on the pretrained network. The data is simulated.</summary>
public sealed class BlendTests : IDisposable
{
    private static readonly Tft Brief = (Tft)new Tft().Quick();
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void A_forecast_is_the_weighted_mean_of_the_two_networks()
    {
        TrafficData data = Commuters.Days(23);
        TrainedModel model = Brief.Fit(data, 6);
        double[] shares = model.Parts.Blend!.Shares.ByStep;

        IEnumerable<double> expected = (Brief with { Blend = false })
            .Fit(data, 6)
            .Forecast(data)
            .Points.Zip(new Pretrained().Forecast(data, 6).Points, (own, other) =>
                double.Lerp(own.Value, other.Value, shares[own.Step - 1])
            );

        Assert.All(shares, share => Assert.InRange(share, 0.05, 0.999));
        Assert.All(expected.Zip(model.Forecast(data).Points), pair => Assert.Equal(pair.First, pair.Second.Value, 1e-6));
    }

    [Theory]
    [InlineData(0, 10, 0, 0.1)]
    [InlineData(10, 0, 0.9, 1)]
    [InlineData(10, -30, 0.2, 0.3)]
    public void Clear_errors_move_the_share_to_where_they_cancel(double ownError, double partnersError, double least, double most)
    {
        TrafficData data = Commuters.Days(200);
        FitJob job = Brief.Plan(data, 1, 12, null, null, default);
        var request = ForecastRequest.AllSensors(data, job.HeldOutOrigins(1000));
        Bands Off(double error) =>
            new(
                request,
                1,
                [
                    .. from sensor in request.Sensors
                    from origin in request.Origins
                    from _ in Calibration.Levels
                    select data[sensor, origin + 1] + error + Math.Sin(origin),
                ]
            );

        Assert.InRange(BlendFit.Shares(job, Off(ownError), Off(partnersError)).ByStep[0], least, most);
    }

    [Fact]
    public void Data_that_is_too_short_to_train_on_is_served_and_trained_on_later()
    {
        TrafficData data = Commuters.Days(2);
        TrainedModel young = Brief.Fit(data, 24);
        young.Save(_scratch["young.ttft"]);
        TrainedModel loaded = ModelFile.Load(_scratch["young.ttft"]);

        Assert.Contains("pretrained network alone", Assert.Single(young.Warnings));
        Assert.Equal(new Pretrained().Forecast(data, 24).Quantiles(), loaded.Forecast(data).Quantiles());
        Assert.Contains("too short", Assert.Throws<BadInputException>(() => loaded.ExportOnnx(_scratch["young.onnx"])).Message);
        Assert.Equal(
            Brief.Fit(Commuters.Days(20), 24).Forecast(data).Quantiles(),
            loaded.FineTune(Commuters.Days(20)).Forecast(data).Quantiles()
        );
    }

    [Fact]
    public void Fine_tuning_on_too_little_never_drops_the_trained_network() =>
        Assert.Contains(
            "needs 84 steps",
            Assert.Throws<BadInputException>(() => Brief.Fit(Commuters.Days(20), 24).FineTune(Commuters.Days(2))).Message
        );

    [Fact]
    public void A_short_export_does_not_make_a_guess_of_a_weekend_that_training_saw()
    {
        TrafficData weekdays = Commuters.Days(33).Skip(24 * 30);

        Assert.InRange(Brief.Fit(Commuters.Days(28), 24).Forecast(weekdays).Error("north"), 0, 0.08);
    }

    [Fact]
    public void Eight_bits_shrink_both_networks_and_change_forecasts_little()
    {
        TrafficData data = Commuters.Days(23);
        TrainedModel whole = Brief.Fit(data, 6);
        whole.Save(_scratch["whole.ttft"]);
        whole.InEightBits().Save(_scratch["small.ttft"]);

        IEnumerable<(ForecastPoint, ForecastPoint)> pairs = whole
            .Forecast(data)
            .Points.Zip(ModelFile.Load(_scratch["small.ttft"]).Forecast(data).Points);

        Assert.InRange(
            (double)new FileInfo(_scratch["small.ttft"]).Length / new FileInfo(_scratch["whole.ttft"]).Length,
            0.25,
            0.45
        );
        Assert.All(pairs, pair => Assert.Equal(1, pair.Item2.Value / pair.Item1.Value, 0.02));
    }

    [Fact]
    public void A_counter_that_was_added_two_days_ago_is_forecast_well()
    {
        TrafficData data = Commuters.Days(30).Set(2, 0, (24 * 28) - 1, double.NaN);
        TrainedModel model = Brief.Fit(data.Take(24 * 28).Only("north", "south"), 24);

        Assert.InRange(model.Forecast(data).Error("west"), 0, 0.08);
    }
}
