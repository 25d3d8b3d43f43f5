using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>
/// The readings of some data that are not traffic, and the changes of level among the rest. Each judgement rests on earlier readings
/// of the same sensor alone.
/// </summary>
internal sealed class Screening
{
    /// <summary>Readings are immutable, so many forecasts from them can share one judgement.</summary>
    private static readonly ConditionalWeakTable<IReadOnlyList<Series>, Screening> Known = [];

    private readonly Lazy<DayCalendar>? _calendar;
    private readonly IReadOnlyList<LevelChange>?[] _changes;

    /// <summary>By sensor, the readings that were asked for last. Origins that follow each other mostly know of the same faults.</summary>
    private readonly Tuple<int, Series>?[] _latest;

    private Screening(TrafficData data, IReadOnlyList<Suspect[]> bySensor, Lazy<DayCalendar>? calendar = null)
    {
        Data = data;
        BySensor = bySensor;
        _calendar = calendar;
        _changes = new IReadOnlyList<LevelChange>[bySensor.Count];
        _latest = new Tuple<int, Series>[bySensor.Count];
    }

    /// <summary>Without the readings of its events, which are neither faults nor usual.</summary>
    public TrafficData Data { get; }

    /// <summary>Each sensor's suspect stretches, in the order of their starts. They may overlap.</summary>
    public IReadOnlyList<Suspect[]> BySensor { get; }

    public bool IsOff { get; private init; }

    public static Screening Of(TrafficData data, CancellationToken cancellation = default)
    {
        IReadOnlyList<Series> given = data.Readings;
        data = data.OutsideEvents();
        if (
            !Known.TryGetValue(given, out Screening? known)
            || known.Data.Times != data.Times
            || known.Data.Quantity != data.Quantity
            || !known.Data.Events.SequenceEqual(data.Events)
        )
        {
            known = new(
                data,
                Cores.Map(data.Sensors.Count, sensor => new SensorFold(data.Times).Advance(data, sensor), cancellation)
            );
            Known.AddOrUpdate(given, known);
        }

        return new(data, known.BySensor);
    }

    /// <summary>What <see cref="Of"/> and then <see cref="Knowing"/> give, from a fold for each sensor that has taken the earlier readings.</summary>
    public static Screening Resumed(
        TrafficData data,
        IReadOnlyList<SensorFold> folds,
        Func<string, float[]?> remembered,
        HolidayCalendar? holidays
    )
    {
        data = data.OutsideEvents();
        Suspect[][] suspects = Cores.Map(folds.Count, sensor => folds[sensor].Advance(data, sensor));
        Screening screening = new Screening(data, suspects).Knowing(remembered, holidays);
        Cores.For(folds.Count, sensor => screening._changes[sensor] = screening.ChangesBy(folds[sensor].Levels, sensor), default);
        return screening;
    }

    /// <summary>Finds fault with nothing.</summary>
    public static Screening Off(TrafficData data) =>
        new(data.OutsideEvents(), [.. data.Sensors.Select(_ => Array.Empty<Suspect>())]) { IsOff = true };

    /// <summary>For forecasts: also finds changes of level, and counters that failed before the data began.</summary>
    /// <param name="remembered">By name, a model's <see cref="WeekLevels"/>; null for a sensor that it does not know.</param>
    /// <param name="holidays">The days that are no change of level.</param>
    public Screening Knowing(Func<string, float[]?> remembered, HolidayCalendar? holidays)
    {
        Suspect[] WithOpening(Suspect[] suspects, int sensor) =>
            remembered(Data.Sensors[sensor]) is { } levels
                ? [.. OpeningRun.Of(Data.Readings[sensor], Data.Times, levels), .. suspects]
                : suspects;

        // The calendar runs on, so that the data's last day is known to be unfinished.
        var steps = new StepRange(0, Data.Steps + Data.Times.StepsPerDay);
        return new(Data, [.. BySensor.Select(WithOpening)], new(() => new DayCalendar(Data.Times, steps, holidays)));
    }

    public Screening Without(Fault fault) =>
        new(Data, [.. BySensor.Select(suspects => Array.FindAll(suspects, suspect => suspect.Fault != fault))]) { IsOff = IsOff };

    /// <summary>One sensor's changes of level, in order; none unless this came from <see cref="Knowing"/>.</summary>
    public IReadOnlyList<LevelChange> ChangesOf(int sensor) =>
        _changes[sensor] ??= _calendar is null ? [] : ChangesBy(new LevelScreen(), sensor);

    /// <summary>One sensor's readings without the faults that can be told at an origin.</summary>
    public Series ReadingsAt(int sensor, int origin)
    {
        int known = 0;
        foreach (Suspect suspect in BySensor[sensor])
        {
            known += suspect.KnownAt <= origin ? 1 : 0;
        }

        if (known == 0)
        {
            return Data.Readings[sensor];
        }

        Tuple<int, Series>? latest = _latest[sensor];
        if (latest?.Item1 != known)
        {
            _latest[sensor] = latest = new(
                known,
                Data.Readings[sensor].Without(KnownAt(sensor, origin).Select(suspect => suspect.Steps))
            );
        }

        return latest.Item2;
    }

    public IEnumerable<Suspect> KnownAt(int sensor, int origin) => BySensor[sensor].Where(suspect => suspect.KnownAt <= origin);

    /// <summary>The data with the readings missing that are known to be suspect at an origin, by default the last.</summary>
    public TrafficData Screened(int? origin = null) => With(sensor => ReadingsAt(sensor, origin ?? Data.Steps));

    /// <summary>What a model reads at an origin: the screened data, with the readings before a lasting change brought to the new level.</summary>
    public TrafficData Levelled(int origin) => Levelled(origin, _ => true);

    /// <summary>
    /// The data as it must look from each origin. A dead run is only told some hours after it began, so the origins before that
    /// still see it, and those after do not. Origins that may share one view come together.
    /// </summary>
    /// <param name="origins">In rising order.</param>
    /// <param name="sensors">The sensors whose readings will be read.</param>
    public IEnumerable<(TrafficData Data, int[] Origins)> Views(IReadOnlyList<int> origins, IEnumerable<int> sensors)
    {
        int[] rising = [.. origins];
        int[] read = [.. sensors];
        int[] turningPoints =
        [
            .. Cores.Map(read.Length, place => TurningPoints(read[place], rising)).SelectMany(steps => steps).Distinct().Order(),
        ];
        HashSet<int> isRead = [.. read];
        foreach (IGrouping<int, int> group in rising.GroupBy(origin => Statistics.CountUpTo(turningPoints, origin)))
        {
            int[] sharing = [.. group];
            yield return (Levelled(sharing[^1], isRead.Contains), sharing);
        }
    }

    /// <summary>The steps from which a sensor's past looks otherwise than it did from some of the rising origins.</summary>
    public int[] TurningPoints(int sensor, int[] origins)
    {
        bool AnyOriginIn(int first, int end) => Statistics.CountUpTo(origins, end - 1) > Statistics.CountUpTo(origins, first - 1);
        return
        [
            .. BySensor[sensor]
                .Where(suspect => AnyOriginIn(suspect.Steps.First, suspect.KnownAt))
                .Select(suspect => suspect.KnownAt),
            .. ChangesOf(sensor)
                .Where(change => change.FollowedAt < change.EndsAt && AnyOriginIn(change.FollowedAt, change.EndsAt))
                .SelectMany(change => new[] { change.FollowedAt, change.EndsAt }),
        ];
    }

    /// <summary>How many of a sensor's readings are suspect.</summary>
    public int CountAt(int sensor) => Data.Readings[sensor].CountObserved() - ReadingsAt(sensor, Data.Steps).CountObserved();

    private LevelChange[] ChangesBy(LevelScreen screen, int sensor) =>
        screen.Advance(_calendar!.Value, origin => ReadingsAt(sensor, origin), Data);

    private TrafficData Levelled(int origin, Func<int, bool> isRead) =>
        With(sensor =>
        {
            Series readings = ReadingsAt(sensor, origin);
            return isRead(sensor) && ChangesOf(sensor).FirstOrDefault(change => change.IsFollowedAt(origin)) is { } change
                ? Series.Of(readings.Length, step =>
                    step < change.Start ? change.FollowedFactor * readings[step] : readings[step]
                )
                : readings;
        });

    private TrafficData With(Func<int, Series> readingsOf)
    {
        Series[] readings = [.. Enumerable.Range(0, BySensor.Count).Select(readingsOf)];
        return readings.SequenceEqual(Data.Readings) ? Data : Data.WithSeries(readings);
    }
}
