namespace TrafficTft;

/// <summary>
/// Folds readings into alerts, a step at a time, for a live session and for a replay alike. Each step is judged against a forecast
/// from up to an hour before it, so that a slow fall cannot take the forecast along.
/// </summary>
internal sealed class AlertWatch(TrainedModel model, AlertRule rule, int firstStep)
{
    /// <summary>The whole network is judged by at most this many sensors.</summary>
    private const int PanelSize = 100;

    /// <summary>About so many steps of forecasts are made at once.</summary>
    private const int MostPoints = 4_000_000;

    /// <summary>The latest steps are judged afresh on each call for so long, as more of their readings may come.</summary>
    private static readonly TimeSpan Unsettled = TimeSpan.FromMinutes(30);

    /// <summary>By origin and sensor.</summary>
    private readonly SortedDictionary<int, Expectation[]> _expected = [];
    private AlertState _settled = new(firstStep);
    private int _firstStep = firstStep;

    /// <summary>The first step that has a forecast to be judged against.</summary>
    public static int FirstStepFor(TrainedModel model, TimeAxis times) => model.Predictor.History - 1 + LeadOn(model, times);

    /// <summary>Takes the steps that are new.</summary>
    /// <param name="data">The last call's, with any more readings.</param>
    /// <param name="screening">Of it.</param>
    /// <param name="forecast">Gives the bands of some origins.</param>
    /// <param name="warnings">For the report.</param>
    /// <param name="cancellation">The steps taken so far stay taken.</param>
    public AlertReport Advance(
        TrafficData data,
        Screening screening,
        Func<ForecastRequest, Bands> forecast,
        IEnumerable<Diagnostic> warnings,
        CancellationToken cancellation
    )
    {
        var yardstick = new Yardstick(model, data, screening, StepRange.Between(_settled.NextStep - 1, data.Steps - 1));
        int[] panel = Array.ConvertAll(
            Statistics.Thinned([.. data.Sensors.Order(StringComparer.Ordinal)], PanelSize),
            data.IndexOf
        );
        void Run(AlertState state, int end)
        {
            while (state.NextStep < end)
            {
                cancellation.ThrowIfCancellationRequested();
                int origin = OriginOf(state.NextStep, data.Times);
                if (_expected.GetValueOrDefault(origin)?.Length != data.Sensors.Count)
                {
                    Expect(forecast(ForecastRequest.AllSensors(data, OriginsFrom(state.NextStep, data), cancellation)));
                }
                Expectation[] expected = _expected[origin];
                new AlertStep(
                    state,
                    yardstick,
                    rule,
                    new(origin, Array.ConvertAll(panel, sensor => expected[sensor])),
                    expected
                ).Take();
            }
        }

        Run(_settled, data.Steps - data.Times.StepsIn(Unsettled));
        AlertState latest = _settled.Shifted(0);
        Run(latest, data.Steps);
        var steps = new StepRange(_firstStep, Math.Max(0, data.Steps - _firstStep));
        return new(data, steps, latest.All, [.. warnings, .. Unjudged(latest, data)]);
    }

    public StoredWatch Stored(TrafficData data) => StoredWatch.Of(_settled, data);

    /// <summary>Goes on from where another watch stood.</summary>
    public void Resume(AlertState state)
    {
        _settled = state;
        _firstStep = Math.Min(_firstStep, state.NextStep);
    }

    /// <summary>Leaves the steps before one unjudged.</summary>
    public void SkipTo(int step) => _settled.NextStep = Math.Max(step, _settled.NextStep);

    /// <summary>Drops the alerts that ended before a step.</summary>
    public void ForgetBefore(int step)
    {
        _firstStep = Math.Max(_firstStep, step);
        _settled.Ended.RemoveAll(spell => spell.Ended < step);
    }

    /// <summary>Follows data that has lost its first steps.</summary>
    public void Shift(int steps, int leastStep)
    {
        _settled = _settled.Shifted(steps);
        _settled.NextStep = Math.Max(leastStep, _settled.NextStep);
        _firstStep -= steps;
        _expected.Clear();
    }

    private static int LeadOn(TrainedModel model, TimeAxis times) =>
        Math.Min(model.Horizon, times.StepsIn(TimeSpan.FromHours(1)));

    private IEnumerable<Diagnostic> Unjudged(AlertState state, TrafficData data) =>
        Finding.NotWatched.For(
            state
                .Unjudged.Where(sensor => sensor.Value >= _firstStep)
                .Select(sensor => sensor.Key)
                .Order()
                .Select(sensor => data.Sensors[sensor]),
            names =>
                $"{names}: some readings could raise no low or high alert, since they are negative, or nothing is usual yet for their time and kind of day. Give more earlier readings."
        );

    /// <summary>Origins lie on a grid of times, so that a few serve all steps, wherever the watch began.</summary>
    private int OriginOf(int step, TimeAxis times)
    {
        int lead = LeadOn(model, times);
        int spacing = Math.Max(1, lead / 2);
        return Enumerable
            .Range(step - lead, spacing)
            .FirstOrDefault(origin => times[origin].Ticks / times.Step.Ticks % spacing == 0, step - lead);
    }

    private int[] OriginsFrom(int step, TrafficData data) =>
        [
            .. Enumerable
                .Range(step, data.Steps - step)
                .Select(later => OriginOf(later, data.Times))
                .Distinct()
                .Take(Math.Max(1, MostPoints / (data.Sensors.Count * model.Horizon)))
                .Order(),
        ];

    private void Expect(Bands bands)
    {
        ForecastRequest request = bands.Request;
        int oldest = OriginOf(_settled.NextStep, request.Data.Times) - model.Horizon;
        _expected.Keys.TakeWhile(origin => origin < oldest).ToList().ForEach(origin => _expected.Remove(origin));

        foreach ((int place, int origin) in request.Origins.Index())
        {
            _expected[origin] =
            [
                .. request.Sensors.Select(sensor => new Expectation(sensor, bands.Window(sensor, place).ToArray())),
            ];
        }
    }
}
