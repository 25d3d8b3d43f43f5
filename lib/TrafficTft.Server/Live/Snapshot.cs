using TrafficTft.Interactive;

namespace TrafficTft.Server;

/// <summary>The forecasts at one version of the store.</summary>
internal sealed class Snapshot(
    long version,
    LiveSession session,
    LiveForecast live,
    IEnumerable<Diagnostic> ofAlerts,
    ServerOptions options
)
{
    /// <summary>More sensors than this go through the session, which keeps its replays from one step to the next.</summary>
    private const int FewSensors = 50;

    private readonly Lazy<OutputColumn<ForecastPoint>[]> _columns = new(() =>
        ForecastTables.Columns<ForecastPoint>(live.Plain, point => point)
    );
    private readonly Lazy<LiveNetwork> _network = new(() => LivePage.Network(live.Overview, options.Places, ofAlerts));
    private volatile Tuple<string, Forecast>? _lastLarge;

    public long Version => version;

    public LiveForecast Live => live;

    public Diagnostic[] Diagnostics { get; } = live.Plain.Diagnostics.Concat(ofAlerts).InOrder();

    /// <summary>Those of the plain forecast.</summary>
    public OutputColumn<ForecastPoint>[] Columns => _columns.Value;

    public LiveNetwork Network => _network.Value;

    /// <summary>A forecast with options. The last large one is kept under its key, as many clients ask for the same.</summary>
    public Forecast With(ForecastOptions asked, string key, CancellationToken cancellation)
    {
        int sensors = asked.Groups?.Sum(group => group.Value.Count) ?? asked.Sensors?.Count ?? int.MaxValue;
        if (sensors <= FewSensors)
        {
            return live.With(asked, cancellation);
        }

        if (_lastLarge is not { } kept || kept.Item1 != key)
        {
            // Another origin counts steps on this snapshot's axis, which the session may have left.
            _lastLarge = kept = new(
                key,
                asked.Origins is null ? session.Forecast(asked, cancellation) : live.With(asked, cancellation)
            );
        }

        return kept.Item2;
    }
}
