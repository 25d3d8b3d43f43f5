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

    private readonly CacheWriter _cacheWriter = new(CacheFolder(options), options.Log);
    private bool _isFirst = true;
    private LiveSession? _session;
    private TrainedModel? _model;
    private Moment _front;

    /// <summary>Null for a trained model.</summary>
    private ReadiedOn? _readied;

    /// <summary>The session with all that the store holds up to its front.</summary>
    /// <param name="sql">The store, which has a front.</param>
    /// <param name="model">Null for the pretrained one.</param>
    /// <param name="changed">The times whose readings have changed since the last call.</param>
    /// <param name="stopping">Checked while a model is made ready.</param>
    /// <exception cref="BadInputException">The readings are too few, or do not suit the model.</exception>
    public LiveSession Update(Transaction sql, TrainedModel? model, Moment[] changed, CancellationToken stopping)
    {
        FeedState feed = sql.Feed();
        TrafficEvent[] events = EventsIn(sql);
        TimeSpan reach = (model?.WantedHistory ?? UsualHistory) + TimeSpan.FromDays(7 * LiveSession.LateWeeks);
        LiveSession? session = _session;
        _session = null;
        if (session is null || model != _model || !TryAdd(session, sql, feed, changed, reach) || IsOutgrown(session))
        {
            session = Start(sql, feed, model, reach, stopping);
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

    /// <summary>Call it once the session has forecast, and so holds its replays.</summary>
    public void KeepForRestart(LiveSession session) => _cacheWriter.WriteIfDue(session, _readied);

    private static string CacheFolder(ServerOptions options) => Path.Combine(options.State, "cache");

    private static TrafficEvent[] EventsIn(Transaction sql) => [.. sql.Events().Select(row => row.ToEvent())];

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
        if (_readied is not var (steps, last))
        {
            return false;
        }

        TrafficData data = session.Data;
        int grown = data.Steps - data.Times.StepAt(last) - 1;
        return data.Sensors.Count > session.Model.Sensors.Count
            || grown >= Math.Min(data.Times.StepsPerWeek, Math.Max(1, steps / 4));
    }

    private LiveSession Start(Transaction sql, FeedState feed, TrainedModel? model, TimeSpan reach, CancellationToken stopping)
    {
        SessionCache? cache = _isFirst ? SessionCache.Read(CacheFolder(options)) : null;
        _isFirst = false;

        // A running session holds some weeks more than it needs.
        TimeSpan held = cache is null ? reach : TimeSpan.FromTicks(feed.Front!.Value.Ticks - cache.First.Ticks);
        bool isUsual = held > reach && held <= reach + TimeSpan.FromDays(7 * LiveSession.DroppedWeeks);
        TrafficData data = Load(sql, feed, isUsual ? held : reach);
        LiveSession session = Resumed(cache, model, data) ?? Fresh(model, data, stopping);
        Moment first = feed.FirstFront!.Value;
        session.ResumeAlerts(sql.Setting<StoredWatch>(WatchSetting) ?? new(first.Local, first.Offset));
        return session;
    }

    private LiveSession? Resumed(SessionCache? cache, TrainedModel? model, TrafficData data)
    {
        LiveSession? session = cache?.Resume(model, data, options.FalseAlerts);
        _readied = cache?.Readied;
        if (session is null || IsOutgrown(session) || (model is null && session.Model.Horizon != HorizonOn(data.Times)))
        {
            return null;
        }

        options.Log($"Going on from {CacheFolder(options)}");
        return session;
    }

    private LiveSession Fresh(TrainedModel? model, TrafficData data, CancellationToken stopping)
    {
        _cacheWriter.IsStale = true;
        _readied = model is null ? new(data.Steps, data.Times[data.Steps - 1]) : null;
        model ??= new Pretrained().ReadyFor(data, HorizonOn(data.Times), options: null, stopping);
        return new(model, data, options.FalseAlerts);
    }

    private int HorizonOn(TimeAxis times) => options.Horizon?.Invoke(times) ?? AlertReplay.HorizonOn(times);

    private TrafficData Load(Transaction sql, FeedState feed, TimeSpan reach)
    {
        var given = new ReadOptions
        {
            Holidays = options.Reading.Holidays,
            Neighbours = options.Reading.Neighbours,
            DateOrder = options.Reading.DateOrder,
        };
        return SideFiles.Apply(sql.Load(feed, reach) with { Events = EventsIn(sql) }, given, new ReadingLog()) with
        {
            Name = "the feed",
            BaseUnit = options.Unit,
            IsSimulated = options.IsDemo,
        };
    }
}
