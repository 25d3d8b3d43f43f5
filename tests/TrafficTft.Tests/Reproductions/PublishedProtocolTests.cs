using TrafficTft.Reproductions;

namespace TrafficTft.Tests;

/// <summary>The named benchmark sets and their scores, against the values that the benchmarks publish for naive forecasts.</summary>
public class PublishedProtocolTests
{
    [Fact]
    public void On_pems08_repeating_the_last_hour_gives_the_published_error()
    {
        TrafficData data = Datasets.Load("pems08", Needs.RealData(), null, default);
        Forecast naive = Repeated(data, season: 12, horizon: 12, windows: 3566, stride: 1);

        Assert.Equal((170, 17_856), (data.Sensors.Count, data.Steps));
        Assert.NotEmpty(data.Links);
        Assert.Equal(34.66076, PublishedProtocols.ErrorsWithoutZeros(naive).Mae, 1e-5);
    }

    [Theory]
    [InlineData(48, 20, 1.487544)]
    [InlineData(480, 4, 1.569947)]
    [InlineData(720, 3, 1.477918)]
    public void On_madrid_the_day_before_gives_the_published_mase(int horizon, int windows, double mase)
    {
        TrafficData data = Datasets.Load("madrid", Needs.RealData(), null, default);

        Assert.Equal(mase, PublishedProtocols.DailyMase(Repeated(data, season: 24, horizon, windows, stride: horizon)), 1e-6);
    }

    [Fact]
    public void A_folder_of_the_users_beats_the_name_of_a_later_set()
    {
        using var tool = new Tool();
        tool.Scratch.Write("madrid/counts.csv", "time,mine\n2024-03-04 00:00,5\n2024-03-04 01:00,6\n");

        Assert.Contains("mine", tool.Run("inspect", "madrid").Expect(0).Output);
    }

    private static Forecast Repeated(TrafficData data, int season, int horizon, int windows, int stride)
    {
        int first = data.Steps - 1 - horizon - ((windows - 1) * stride);
        var options = new ForecastOptions
        {
            Origins = [.. Enumerable.Range(0, windows).Select(window => first + (window * stride))],
        };
        return new SeasonalNaive { Season = season }
            .Fit(data.Take(first + 1), horizon, new FitOptions { KeepSuspect = true })
            .Forecast(data, options);
    }
}
