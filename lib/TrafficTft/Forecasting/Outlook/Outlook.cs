namespace TrafficTft;

/// <summary>One step's three calibrated quantiles.</summary>
internal readonly record struct StepBand(double Lower, double Median, double Upper)
{
    /// <summary>Swanson's rule for the mean, from the quantiles 0.1, 0.5 and 0.9.</summary>
    public double RoughMean => Median + (0.3 * (Lower - Median + (Upper - Median)));

    public double Width => Upper - Lower;
}

/// <summary>The bands of a request, by a sensor's place in it, an origin's place, and the step ahead from 0.</summary>
internal sealed class BandTable(double[] values, int origins, int horizon)
{
    public StepBand this[int sensor, int origin, int ahead]
    {
        get
        {
            int start = 3 * ((((sensor * origins) + origin) * horizon) + ahead);
            return new(values[start], values[start + 1], values[start + 2]);
        }
    }
}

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

    /// <summary>Origins within one such part of a day share their replays.</summary>
    private const int PartsOfDay = 8;

    private static readonly TimeSpan StaleAfter = TimeSpan.FromHours(6);

    private readonly int[] _replayed;
    private readonly BandTable _replays;
    private readonly UsualValues _usual;
    private readonly TypicalSizes _typical;

    public Outlook(TrainedModel model, ForecastRequest request, Screening screening, double[] bands)
    {
        Model = model;
        Request = request;
        Screening = screening;
        Bands = new(bands, request.Origins.Count, Horizon);
        Anchors = Enumerable.Range(0, request.Origins.Count).ToLookup(place => AnchorOf(request.Origins[place]));
        _replayed = [.. Anchors.SelectMany(anchor => ReplaysBefore(anchor.Key)).Distinct().Order()];
        double[] replays =
            _replayed.Length == 0 ? [] : new ForecastRun(model, request with { Origins = _replayed }, screening).Bands();
        _replays = new(replays, _replayed.Length, Horizon);
        _usual = new(model, request.Data, request.OriginRange.Widened(0, Horizon));
        StepRange reach = request.OriginRange.Widened(((ReplayedDays + 2) * Times.StepsPerDay) + Horizon, Horizon);
        _typical = new(Times, reach, request.Data.Holidays ?? model.Holidays, ReplayedDays);
    }

    public TrainedModel Model { get; }

    public ForecastRequest Request { get; }

    public Screening Screening { get; }

    public BandTable Bands { get; }

    public int Horizon => Model.Horizon;

    /// <summary>The places of the origins, by the step from which their replays count back.</summary>
    public ILookup<int, int> Anchors { get; }

    private TimeAxis Times => Request.Data.Times;

    private int Spacing => Math.Max(1, Times.StepsPerDay / PartsOfDay);

    /// <summary>How the model did at a sensor, by its place in the request, as far as was known at an anchor.</summary>
    public TrackRecord RecordOf(int place, int anchor)
    {
        Series readings = Screening.ReadingsAt(Request.Sensors[place], anchor).Take(anchor + 1);
        ReplayedStep[] Replay(int origin)
        {
            int replay = Array.BinarySearch(_replayed, origin);
            return
            [
                .. Enumerable
                    .Range(origin + 1, Horizon)
                    .Select((step, ahead) => new ReplayedStep(step, _replays[place, replay, ahead], readings[step])),
            ];
        }

        return new([.. ReplaysBefore(anchor).Select(Replay)], _typical.Of(readings), _typical.HourOf, Model.Schema);
    }

    /// <summary>The usual value at any step near an origin.</summary>
    public Func<int, double> UsualAt(int place, int origin) =>
        _usual.Of(Request.Sensors[place], Screening.ReadingsAt(Request.Sensors[place], origin), origin);

    public SensorStatus StatusOf(int place, int origin)
    {
        int sensor = Request.Sensors[place];
        string name = Request.Data.Sensors[sensor];
        int silence = Math.Max(2, Times.StepsIn(StaleAfter));
        bool IsRecent(Suspect suspect) => suspect.KnownAt <= origin && suspect.Steps.End > origin + 1 - Times.StepsPerDay;
        return double.IsNaN(Request.Data.Readings[sensor].Latest(origin, silence - 1)) ? SensorStatus.Stale
            : Screening.BySensor[sensor].Any(IsRecent) ? SensorStatus.Suspect
            : Model.Records.ContainsKey(name) && Model.Predictor.Serves(name) ? SensorStatus.Fine
            : SensorStatus.New;
    }

    /// <summary>For the sensors or groups that had too few replays, if any did.</summary>
    public static IEnumerable<string> WarnOfFewReplays(IEnumerable<string> names, string assumed) =>
        names.ToArray() is [_, ..] few
            ?
            [
                $"{Words.List(few)}: {assumed} are rough. "
                    + "They are estimated from the errors of earlier forecasts, and under a week of those could be checked. Give the last eight weeks of readings if you have them.",
            ]
            : [];

    private int AnchorOf(int origin) => origin - (Times.SlotOf(Times[origin + 1]) % Spacing);

    /// <summary>The latest first. A long horizon needs more of them, as the latest have not ended yet.</summary>
    private IEnumerable<int> ReplaysBefore(int anchor) =>
        Enumerable
            .Range(1, ReplayedDays + ((Horizon - 1) / Times.StepsPerDay))
            .Select(days => anchor - (days * Times.StepsPerDay))
            .TakeWhile(origin => origin >= Math.Max(0, Model.Predictor.History - 1));
}
