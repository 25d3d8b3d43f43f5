namespace TrafficTft;

/// <summary>
/// Takes readings as they come, and gives forecasts and alerts at a cost that does not follow the history. Each result is what the
/// model's own call gives for <see cref="Data"/>. Calls from several threads take turns.
/// </summary>
public sealed class LiveSession
{
    /// <summary>Readings are taken, and ended alerts kept, for so many weeks before the latest step.</summary>
    internal const int LateWeeks = 2;

    /// <summary>Old readings are dropped this many weeks at a time, since all that was worked out from them must then be redone.</summary>
    internal const int DroppedWeeks = 4;

    private readonly Lock _gate = new();
    private readonly IReadOnlyList<Diagnostic> _warnings;
    private readonly AlertWatch _watch;
    private ForecastMemory _memory;

    /// <summary>The length of the data when its old readings were last packed.</summary>
    private int _packedAt = -Series.PageSize;

    /// <summary>Starts after the last step of some history. Alerts are raised from the next step on.</summary>
    /// <param name="model">Any model. With no training, <see cref="Pretrained"/> fits in a moment.</param>
    /// <param name="history">The readings so far, with their holidays, events and covariates.</param>
    /// <param name="falseAlerts">About how many low or high alerts an ordinary month may bring at one sensor; by default 0.5.</param>
    /// <exception cref="BadInputException">The data does not suit the model, or the rate is out of range.</exception>
    public LiveSession(TrainedModel model, TrafficData history, double? falseAlerts = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(history);
        Model = model;
        Data = model.Accept(history, out _warnings);
        _memory = new(model);
        _watch = new(
            model,
            AlertRule.For(Data.Times, falseAlerts),
            Math.Max(Data.Steps, AlertWatch.FirstStepFor(model, Data.Times))
        );
        TidyOldReadings();
    }

    /// <summary>The model in use.</summary>
    public TrainedModel Model { get; }

    /// <summary>The readings that it holds: <see cref="TrainedModel.WantedHistory"/>, and up to six weeks more.</summary>
    public TrafficData Data { get; private set; }

    /// <summary>All events, past and future. Set them again to add or end one. Alerts that were raised stay.</summary>
    public IReadOnlyList<TrafficEvent> Events
    {
        get => Data.Events;
        set => Change(value, data => data with { Events = value });
    }

    /// <summary>The covariates, by the steps of <see cref="Data"/>. Set them again as their values arrive.</summary>
    public IReadOnlyList<Covariate> Covariates
    {
        get => Data.Covariates;
        set => Change(value, data => data with { Covariates = value });
    }

    /// <summary>
    /// Takes readings in any order. They may be up to two weeks late, repeated, corrected, or of a new sensor. One that cannot be
    /// used does not stop the others.
    /// </summary>
    /// <returns>A diagnostic for each reading that was refused, with the cause.</returns>
    public IReadOnlyList<Diagnostic> Add(params IEnumerable<SensorReading> readings)
    {
        ArgumentNullException.ThrowIfNull(readings);
        List<Diagnostic> refused = [];
        void Refuse(SensorReading reading, string cause) =>
            refused.Add(
                new(Finding.RefusedReadings, $"{cause}", reading.Sensor ?? "") { From = reading.Time, To = reading.Time }
            );

        lock (_gate)
        {
            // Past eight weeks nothing is usual any more, so such a time is more likely wrong than right.
            int week = Data.Times.StepsPerWeek;
            StepRange taken = new StepRange(-1, 1).Widened(LateWeeks * week, RecentUsual.Weeks * week);
            Data = Data.Append(readings, new(taken, RefusesNegative: Data.Quantity != Quantity.Other, Refuse));
            TidyOldReadings();
        }
        return refused;
    }

    /// <summary>What <see cref="TrainedModel.Forecast"/> gives for <see cref="Data"/>: steps or totals, with their statuses.</summary>
    /// <exception cref="BadInputException">There is too little history yet, an input is lacking, or an option is out of range.</exception>
    public Forecast Forecast(ForecastOptions? options = null, CancellationToken cancellation = default)
    {
        options ??= new();
        lock (_gate)
        {
            return Model.ForecastAccepted(Data, options, _warnings, options.KeepSuspect ? null : _memory, cancellation);
        }
    }

    /// <summary>
    /// The alerts that are open, or ended in the last two weeks. Those of the last half hour, or the last step, may still change as
    /// more of their readings come. A reading that is later than that changes forecasts alone.
    /// </summary>
    /// <exception cref="BadInputException">An input that the model needs is lacking.</exception>
    public AlertReport Alerts(CancellationToken cancellation = default)
    {
        lock (_gate)
        {
            _watch.ForgetBefore(Data.Steps - (LateWeeks * Data.Times.StepsPerWeek));
            Screening screening = _memory.MoveTo(Data);
            Bands Forecast(ForecastRequest request) => new ForecastRun(Model, request, screening, _memory).Bands();
            return _watch.Advance(Data, screening, Forecast, _warnings, cancellation);
        }
    }

    /// <summary>For a caller that has checked its readings: takes them however late, as long as the data reaches back to them.</summary>
    /// <returns>False if any could not be placed.</returns>
    internal bool TryAddChecked(IEnumerable<SensorReading> readings)
    {
        bool isWhole = true;
        lock (_gate)
        {
            Data = Data.Append(readings, new(new(-Data.Steps, int.MaxValue), RefusesNegative: false, (_, _) => isWhole = false));
            TidyOldReadings();
        }

        return isWhole;
    }

    /// <summary>The latest forecast, with what others can go on from while the session moves on.</summary>
    internal LiveForecast Latest(CancellationToken cancellation)
    {
        lock (_gate)
        {
            return new(Model, Forecast(cancellation: cancellation), _memory.MoveTo(Data), _warnings);
        }
    }

    /// <summary>What another session needs to go on with this one's alerts.</summary>
    internal StoredWatch StoredAlerts()
    {
        lock (_gate)
        {
            return _watch.Stored(Data);
        }
    }

    /// <summary>Goes on with an earlier session's alerts, whose model and first step may have been others.</summary>
    internal void ResumeAlerts(StoredWatch stored)
    {
        lock (_gate)
        {
            if (stored.On(Data) is { } state)
            {
                _watch.Resume(state);
                _watch.SkipTo(AlertWatch.FirstStepFor(Model, Data.Times));
            }
        }
    }

    /// <summary>The past forecasts behind recent errors, by their origins.</summary>
    internal Dictionary<int, Band[]> ReplaysBefore(int step)
    {
        lock (_gate)
        {
            _memory.MoveTo(Data);
            return _memory.Calibrated.Before(step);
        }
    }

    /// <summary>Goes on from the replays of a session that had this model, and these readings up to their origins.</summary>
    internal void ResumeReplays(Dictionary<int, Band[]> replays)
    {
        lock (_gate)
        {
            _memory.MoveTo(Data);
            _memory.Calibrated.Add(replays, Data.Steps);
        }
    }

    /// <summary>Has the next alerts pass over any new steps but the last ones.</summary>
    internal void WatchAtMost(int steps)
    {
        lock (_gate)
        {
            _watch.SkipTo(Data.Steps - steps);
        }
    }

    private void Change(object value, Func<TrafficData, TrafficData> change)
    {
        ArgumentNullException.ThrowIfNull(value);
        lock (_gate)
        {
            Data = change(Data);
        }
    }

    private void TidyOldReadings()
    {
        int week = Data.Times.StepsPerWeek;
        int spare = Data.Steps - (int)Math.Ceiling(Model.WantedHistory / Model.Step) - (LateWeeks * week);
        if (spare >= DroppedWeeks * week)
        {
            Data = Data.Skip(spare);
            _memory = new(Model);
            _watch.Shift(spare, AlertWatch.FirstStepFor(Model, Data.Times));
        }
        if (Math.Abs(Data.Steps - _packedAt) >= Series.PageSize)
        {
            _packedAt = Data.Steps;
            Data = Data.WithSeries(Data.Readings.Select(series => series.PackedBefore(_packedAt - (LateWeeks * week))));
        }
    }
}
