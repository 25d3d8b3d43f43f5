namespace TrafficTft;

/// <summary>What one fit and its forecasts leave, besides the values.</summary>
/// <param name="Seconds">Of the fit.</param>
/// <param name="FitWarnings">Of the fit.</param>
/// <param name="ScreeningWarnings">The faults known at its last origin.</param>
/// <param name="ForecastWarnings">The other warnings of its forecasts.</param>
internal sealed record RoundReport(
    double Seconds,
    IReadOnlyList<Diagnostic> FitWarnings,
    IReadOnlyList<Diagnostic> ScreeningWarnings,
    IReadOnlyList<Diagnostic> ForecastWarnings
);

/// <summary>
/// All that a backtest keeps of one model's forecasts while they pass by. Its rounds may run side by side. They are added up in
/// their own order, so that no score depends on which ended first.
/// </summary>
internal sealed class ModelTally(ForecastFrame frame, Preview preview, GehOptions geh)
{
    private readonly Lock _gate = new();
    private readonly Dictionary<int, (RoundTally Tally, RoundReport Report)> _waiting = [];
    private readonly List<RoundReport> _reports = [];

    public ForecastFrame Frame => frame;
    public Preview Preview => preview;
    public RoundTally Total { get; } = new(frame, frame.Whole.Origins, geh);
    public OriginErrors ByOrigin { get; } = new(frame.Origins.Length);
    public IReadOnlyList<RoundReport> Reports => _reports;

    /// <param name="round">From 0.</param>
    /// <param name="origins">The round's.</param>
    /// <param name="forecast">Hands over each of the round's tiles.</param>
    public void AddRound(int round, StepRange origins, Func<TileSink, RoundReport> forecast)
    {
        var tally = new RoundTally(frame, origins, geh);
        RoundReport report = forecast(
            (tile, values) =>
            {
                tally.Add(tile, values, ByOrigin);
                preview.Add(tile, values);
            }
        );
        lock (_gate)
        {
            _waiting[round] = (tally, report);
            while (_waiting.Remove(_reports.Count, out (RoundTally Tally, RoundReport Report) next))
            {
                Total.Add(next.Tally);
                _reports.Add(next.Report);
            }
        }
    }

    /// <summary>The same for a round whose forecasts have been made already.</summary>
    public void AddRound(
        int round,
        StepRange origins,
        IEnumerable<Tile> tiles,
        WindowReader read,
        RoundReport report,
        CancellationToken cancellation
    )
    {
        RoundReport Replay(TileSink take)
        {
            foreach (Tile tile in tiles)
            {
                cancellation.ThrowIfCancellationRequested();
                take(tile, frame.Read(tile, read));
            }

            return report;
        }

        AddRound(round, origins, Replay);
    }
}
