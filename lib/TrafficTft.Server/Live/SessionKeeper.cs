namespace TrafficTft.Server;

/// <summary>Keeps a live session in step with the store. What a session cannot take as it goes, a new one is loaded for.</summary>
internal sealed class SessionKeeper(ServerOptions options)
{
    public const string WatchSetting = "watch";

    /// <summary>Loading is quicker than adding more readings than this.</summary>
    private const int MostAdded = 1_000_000;

    /// <summary>After a gap, alerts are worked out for about so many readings, and for at least a day.</summary>
    private const int MostCaughtUp = 2_000_000;

    /// <summary>What the pretrained model wants, with a week to spare.</summary>
    private static readonly TimeSpan UsualHistory = TimeSpan.FromDays(7 * 64);

    private LiveSession? _session;
    private TrainedModel? _model;
    private Moment _front;

    /// <summary>The steps that the pretrained model was made ready on.</summary>
    private int _fittedSteps;
    private DateTime _fittedAt;

    /// <summary>The session with all that the store holds up to its front.</summary>
    /// <param name="sql">The store, which has a front.</param>
    /// <param name="model">Null for the pretrained one.</param>
    /// <param name="changed">The times whose readings have changed since the last call.</param>
    /// <param name="stopping">Checked while a model is made ready.</param>
    /// <exception cref="BadInputException">The readings are too few, or do not suit the model.</exception>
    public LiveSession Update(Transaction sql, TrainedModel? model, Moment[] changed, CancellationToken stopping)
    {
        FeedState feed = sql.Feed();
        TrafficEvent[] events = [.. sql.Events().Select(row => row.ToEvent())];
        TimeSpan reach = (model?.WantedHistory ?? UsualHistory) + TimeSpan.FromDays(7 * LiveSession.LateWeeks);
        LiveSession? session = _session;
        _session = null;
        if (
            session is null
            || model != _model
            || !TryAdd(session, sql, feed, changed, reach)
            || (model is null && IsOutgrown(session))
        )
        {
            session = Start(sql, feed, model, sql.Load(feed, reach) with { Events = events }, stopping);
        }

        if (!session.Events.SequenceEqual(events))
        {
            session.Events = events;
        }

        TimeAxis times = session.Data.Times;
        session.WatchAtMost(
            Math.Clamp(MostCaughtUp / session.Data.Sensors.Count, times.StepsPerDay, LiveSession.LateWeeks * times.StepsPerWeek)
        );
        _model = model;
        _front = feed.Front!.Value;
        return _session = session;
    }

    /// <summary>The next session starts from the store, as after a restart.</summary>
    public void Drop() => _session = null;

    private bool TryAdd(LiveSession session, Transaction sql, FeedState feed, Moment[] changed, TimeSpan reach)
    {
        TimeAxis times = session.Data.Times;
        Moment front = feed.Front!.Value;
        string[] sensors = sql.Sensors();
        Moment[] late = Array.FindAll(changed, time => time.Ticks <= _front.Ticks && time.Ticks >= front.Ticks - reach.Ticks);
        long ahead = (front.Ticks - _front.Ticks) / times.Step.Ticks;
        if ((late.Length + ahead) * sensors.Length > MostAdded || late.Any(time => time.Ticks < Moment.At(times, 0).Ticks))
        {
            return false;
        }

        StoredStep[] steps =
        [
            .. late.Select(time => sql.StepAt(time)!),
            .. sql.Steps(Transaction.KeyOf(_front) + 1, Transaction.KeyOf(front)),
        ];
        SensorReading ReadingOf(StoredStep step, int id) => step.Time.ReadingOf(sensors[id], step[id]);

        // With no zone, a session cannot know that the clocks have changed.
        bool keepsClock = feed.Zone is not null || front.Offset == _front.Offset;
        return keepsClock && session.TryAddChecked(steps.SelectMany(step => step.Observed(), ReadingOf));
    }

    /// <summary>The pretrained model notes each sensor's usual levels and the holidays, and so is made ready again as the data grows.</summary>
    private bool IsOutgrown(LiveSession session)
    {
        TrafficData data = session.Data;
        int grown = data.Steps - data.Times.StepAt(_fittedAt) - 1;
        return data.Sensors.Count > session.Model.Sensors.Count
            || grown >= Math.Min(data.Times.StepsPerWeek, Math.Max(1, _fittedSteps / 4));
    }

    private LiveSession Start(Transaction sql, FeedState feed, TrainedModel? model, TrafficData data, CancellationToken stopping)
    {
        var given = new ReadOptions
        {
            Holidays = options.Reading.Holidays,
            Neighbours = options.Reading.Neighbours,
            DateOrder = options.Reading.DateOrder,
        };
        data = SideFiles.Apply(data, given, new ReadingLog()) with
        {
            Name = "the feed",
            BaseUnit = options.Unit,
            IsSimulated = options.IsDemo,
        };
        _fittedSteps = data.Steps;
        _fittedAt = data.Times[data.Steps - 1];
        model ??= new Pretrained().ReadyFor(
            data,
            options.Horizon?.Invoke(data.Times) ?? AlertReplay.HorizonOn(data.Times),
            options: null,
            stopping
        );
        var session = new LiveSession(model, data, options.FalseAlerts);
        Moment first = feed.FirstFront!.Value;
        session.ResumeAlerts(sql.Setting<StoredWatch>(WatchSetting) ?? new(first.Local, first.Offset));
        return session;
    }
}
