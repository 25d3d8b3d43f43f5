namespace TrafficTft;

/// <summary>
/// A forecast beside the model's record on the same sensors. The model forecasts the last eight weeks again, once for each day and
/// from about the same time of day. Those replays tell what three quantiles cannot: the mean, the tails, and how errors move together.
/// So any model has them, whenever its file was written.
/// </summary>
internal sealed class Outlook
{
    /// <summary>With fewer replayed days than this, the errors' shape is assumed.</summary>
    public const int LeastReplays = 7;

    private const int ReplayedDays = 56;

    /// <summary>The pretrained network follows the level by itself. Within a part of a day, so many replays then do to correct a mean.</summary>
    private const int BriefDays = 14;

    /// <summary>Origins within one such part of a day share their replays.</summary>
    private const int PartsOfDay = 8;

    private static readonly TimeSpan StaleAfter = TimeSpan.FromHours(6);

    private readonly ErrorLedger _ledger;
    private readonly DayCalendar _calendar;
    private readonly int _daysForMeans;
    private readonly int _days;

    public Outlook(
        TrainedModel model,
        Bands bands,
        Screening screening,
        EventEffects events,
        ForecastOptions options,
        Func<ForecastRequest, Bands> replay
    )
    {
        Events = events;
        Model = model;
        Bands = bands;
        Screening = screening;
        bool followsLevel = model.Parts.Blend is not null || !model.Predictor.IsTrained;
        _daysForMeans = followsLevel && Horizon <= Spacing ? BriefDays : ReplayedDays + ((Horizon - 1) / Times.StepsPerDay);
        _days = options.AsksForSpread ? ReplayedDays + ((Horizon - 1) / Times.StepsPerDay) : _daysForMeans;
        Anchors = Enumerable.Range(0, Request.Origins.Count).ToLookup(place => AnchorOf(Request.Origins[place]));
        int[] replayed = [.. Anchors.SelectMany(anchor => ReplaysBefore(anchor.Key)).Distinct().Order()];
        _ledger = ErrorLedger.Replay(Request, replayed, screening, replay);
        _calendar = model.CalendarFor(Request.Data, Request.OriginRange.Widened(Horizon, 0));
    }

    public TrainedModel Model { get; }

    public ForecastRequest Request => Bands.Request;

    public Screening Screening { get; }

    /// <summary>Of the road without its events.</summary>
    public Bands Bands { get; }

    public EventEffects Events { get; }

    public int Horizon => Model.Horizon;

    /// <summary>The places of the origins, by the step from which their replays count back.</summary>
    public ILookup<int, int> Anchors { get; }

    private TimeAxis Times => Request.Data.Times;

    private int Spacing => Math.Max(1, Times.StepsPerDay / PartsOfDay);

    /// <summary>How the model did at a sensor, by its place in the request, as far as was known at an anchor.</summary>
    public TrackRecord RecordOf(int place, int anchor) =>
        new(
            [.. ReplaysBefore(anchor).Select(origin => _ledger.Of(place, origin, anchor))],
            _daysForMeans,
            UsualAt(anchor).Of(Request.Sensors[place]),
            Model.Schema
        );

    /// <summary>By the places of a sensor and an origin in the request, and the step ahead from 0.</summary>
    public Effect EffectAt(int sensor, int origin, int ahead) =>
        Events.At(Request.Sensors[sensor], Request.Origins[origin], Request.Origins[origin] + 1 + ahead);

    public NetworkUsual UsualAt(int origin) => Model.UsualAt(Screening, _calendar, origin);

    public static bool IsStale(TrafficData data, EventEffects events, int sensor, int origin)
    {
        int silence = Math.Max(2, data.Times.StepsIn(StaleAfter));
        return double.IsNaN(data.Readings[sensor].Latest(origin, silence - 1)) && !events.Holds(sensor, origin);
    }

    public SensorStatus StatusOf(int place, int origin) =>
        StatusOf(Model, Screening, Events, Request.Data, Request.Sensors[place], origin);

    public static SensorStatus StatusOf(
        TrainedModel model,
        Screening screening,
        EventEffects events,
        TrafficData data,
        int sensor,
        int origin
    )
    {
        bool IsRecent(Suspect suspect) => suspect.KnownAt <= origin && suspect.Steps.End > origin + 1 - data.Times.StepsPerDay;

        return IsStale(data, events, sensor, origin) ? SensorStatus.Stale
            : screening.BySensor[sensor].Any(IsRecent) ? SensorStatus.Suspect
            : model.Knows(data.Sensors[sensor]) ? SensorStatus.Fine
            : SensorStatus.New;
    }

    private int AnchorOf(int origin) => origin - (Times.SlotOf(Times[origin + 1]) % Spacing);

    /// <summary>The latest first. A long horizon needs more of them, as the latest have not ended yet.</summary>
    private IEnumerable<int> ReplaysBefore(int anchor) =>
        Enumerable
            .Range(1, _days)
            .Select(days => anchor - (days * Times.StepsPerDay))
            .TakeWhile(origin => origin >= Math.Max(0, Model.Predictor.History - 1));
}
