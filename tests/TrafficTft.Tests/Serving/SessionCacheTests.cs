namespace TrafficTft.Tests;

/// <summary>A session that goes on from a cache gives what a new one gives, and a cache of anything else is not used.</summary>
public sealed class SessionCacheTests : IDisposable
{
    private const int Cached = 40 * 24;

    private static readonly TrafficData Data = Commuters.Days(42);
    private static readonly TrainedModel Model = new Pretrained().Fit(Data.Take(21 * 24), horizon: 4);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_resumed_session_holds_its_replays_and_forecasts_as_the_batch_call_does(bool keepsModel)
    {
        TrafficData corrected = Data.Set(sensor: 0, Cached - 2, Cached - 1, value: 70);

        LiveSession session = Written(keepsModel).Resume(keepsModel ? null : Model, corrected, falseAlerts: null)!;

        Assert.InRange(session.ReplaysBefore(Cached).Count, 40, 50);
        Assert.Equal(Quantiles(Model.Forecast(corrected)), Quantiles(session.Forecast()));
    }

    [Fact]
    public void Other_readings_holidays_events_or_another_model_are_refused()
    {
        SessionCache cache = Written(keepsModel: false);
        TrafficData[] others =
        [
            Data.Set(sensor: 2, 800, 800, value: 1),
            Data.Skip(24),
            Data.Take(Cached - 24),
            Data with
            {
                Holidays = HolidayCalendar.OfCountry("DE"),
            },
            Data with
            {
                Events = [new("north", Data.Times[800], Data.Times[810], "closed")],
            },
        ];

        Assert.NotNull(cache.Resume(Model, Data, falseAlerts: null));
        Assert.All(others, other => Assert.Null(cache.Resume(Model, other, falseAlerts: null)));
        Assert.Null(cache.Resume(new Pretrained().Fit(Data.Take(22 * 24), horizon: 4), Data, falseAlerts: null));
        Assert.Null(cache.Resume(model: null, Data, falseAlerts: null));
    }

    [Theory]
    [InlineData("bands.safetensors")]
    [InlineData("pretrained.ttft")]
    public void A_damaged_or_absent_file_is_passed_over(string name)
    {
        LiveSession? Resumed() => SessionCache.Read(_scratch.Folder)?.Resume(model: null, Data, falseAlerts: null);
        Written(keepsModel: true);
        byte[] bytes = File.ReadAllBytes(_scratch[name]);
        bytes[^9] ^= 1;

        File.WriteAllBytes(_scratch[name], bytes);
        Assert.Null(Resumed());
        File.Delete(_scratch[name]);
        Assert.Null(Resumed());
    }

    private static IEnumerable<(double, double, double)> Quantiles(Forecast forecast) =>
        forecast.Points.Select(point => (point.Quantile(0.1), point.Quantile(0.5), point.Quantile(0.9)));

    private SessionCache Written(bool keepsModel)
    {
        var session = new LiveSession(Model, Data.Take(Cached));
        session.Forecast();
        SessionCache.WriterOf(session, keepsModel ? new(21 * 24, Data.Times[(21 * 24) - 1]) : null, _scratch.Folder)();
        return SessionCache.Read(_scratch.Folder)!;
    }
}
