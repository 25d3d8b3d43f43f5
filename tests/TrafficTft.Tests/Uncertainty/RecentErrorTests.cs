namespace TrafficTft.Tests;

public class RecentErrorTests
{
    private const int Trained = 24 * 56;

    [Theory]
    [InlineData(2.0)]
    [InlineData(0.6)]
    public void After_the_noise_has_changed_the_band_covers_80_percent_again(double factor)
    {
        TrafficData calm = Commuters.Days(112);
        TrafficData data = calm.WithReadings(
            (_, step, value) => step < Trained ? value : double.Lerp(Commuters.Level(calm.Times[step]), value, factor)
        );
        TrainedModel model = new Profile().Fit(data.Take(Trained), horizon: 3);
        var frozen = new TrainedModel(model.Parts with { Calibration = model.Calibration with { Until = null } });
        var later = new ForecastOptions { Origins = [.. Enumerable.Range(24 * 84, 24 * 27)] };

        Assert.InRange(Scores.Of(model.Forecast(data, later)).Coverage, 0.75, 0.86);
        Assert.NotInRange(Scores.Of(frozen.Forecast(data, later)).Coverage, 0.7, 0.9);
    }

    [Fact]
    public void A_band_knows_no_error_past_its_origin()
    {
        const int Origin = Trained + 300;
        TrafficData data = Commuters.Days(84);
        TrainedModel model = new Profile().Fit(data.Take(Trained), horizon: 24);
        TrafficData junk = data.WithReadings((_, step, value) => step > Origin ? 2 * value : value);

        Forecast among = model.Forecast(junk, new ForecastOptions { Origins = [Origin, Origin + 200] });

        Assert.Equal(
            model.Forecast(data.Take(Origin + 1)).Points.Select(point => point.Quantile(0.9)),
            among.Points.Where(point => point.OriginStep == Origin).Select(point => point.Quantile(0.9))
        );
    }
}
