namespace TrafficTft.Tests;

/// <summary>A large server restarts from the past forecasts that it kept, and they change no result.</summary>
public sealed class RestartCacheTests : IDisposable
{
    private static readonly string[] State = ["--state", "state"];

    /// <summary>A server keeps no cache for fewer.</summary>
    private static readonly string[] Sensors = [.. Enumerable.Range(0, 200).Select(sensor => $"s{sensor}")];

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public async Task A_large_feed_restarts_from_its_cache_with_the_same_forecasts_unless_the_horizon_is_another()
    {
        Needs.Time();
        string before = await ForecastAfterCaching(Commuters.Days(9, Sensors), cachedDays: 8);

        Assert.Equal((before, true), await Restarted());
        Assert.False((await Restarted("--horizon", "6")).IsResumed);
    }

    [Fact]
    public async Task The_cache_also_serves_a_feed_that_is_longer_than_a_session_holds()
    {
        Needs.Time();
        const int CachedDays = 100;
        TrafficData data = Commuters.Days(CachedDays + 2, Sensors);
        TrainedModel model = new Profile().Fit(data.Take(28 * 24), horizon: 2);
        Assert.True(model.WantedHistory + TimeSpan.FromDays(7 * LiveSession.LateWeeks) < TimeSpan.FromDays(CachedDays));
        model.Save(_tool.Scratch["model.ttft"]);

        string before = await ForecastAfterCaching(data, CachedDays, "model.ttft");

        Assert.Equal((before, true), await Restarted("model.ttft"));
    }

    /// <summary>Feeds the first days, waits for their cache, and feeds the rest.</summary>
    private async Task<string> ForecastAfterCaching(TrafficData data, int cachedDays, params string[] arguments)
    {
        using var server = new RunningServer(_tool, [.. arguments, .. State]);
        await server.Post(RunningServer.Csv(data, 0, cachedDays * 24));
        await RunningServer.Until(() => Task.FromResult(File.Exists(_tool.Scratch["state/cache/bands.safetensors"])));
        await server.Post(RunningServer.Csv(data, cachedDays * 24));
        return (await server.Get("/forecast?format=csv")).Text;
    }

    private async Task<(string Forecast, bool IsResumed)> Restarted(params string[] arguments)
    {
        using var server = new RunningServer(_tool, [.. arguments, .. State]);
        return ((await server.Get("/forecast?format=csv")).Text, server.Kill().Contains("Going on from"));
    }
}
