using System.Collections.Concurrent;

namespace TrafficTft;

/// <summary>What an event does to one step.</summary>
/// <param name="Factor">What the traffic is multiplied by.</param>
/// <param name="Doubt">The standard deviation of that factor.</param>
internal readonly record struct Effect(double Factor, double Doubt)
{
    public static Effect None => new(1, 0);

    /// <summary>For an event that lasts for only a share of the step.</summary>
    public Effect For(double share) => new(1 + (share * (Factor - 1)), share * Doubt);

    public Effect And(Effect other) => new(Factor * other.Factor, double.Hypot(Doubt * other.Factor, other.Doubt * Factor));

    public Band On(Band band)
    {
        double reach = Band.NormalReach * Doubt * band.Median;
        double median = Factor * band.Median;
        return this == None
            ? band
            : new(
                median - double.Hypot(Factor * (band.Median - band.Lower), reach),
                median,
                median + double.Hypot(Factor * (band.Upper - band.Median), reach)
            );
    }
}

/// <summary>
/// The effects of the data's events on a model's forecasts. A model never sees the readings of an event, and so forecasts the road
/// without it. An effect that is not given is the ratio of those readings to the usual traffic, as far as an origin knows them.
/// </summary>
internal sealed class EventEffects(TrainedModel model, TrafficData data, Screening screening)
{
    /// <summary>A planner's effect is taken to be off by about this share of the change that it states.</summary>
    private const double GivenDoubt = 1.0 / 3;

    /// <summary>The doubt of an effect with no evidence. With n occurrences, its square falls as 1 / (1 + 3n).</summary>
    private const double UnknownDoubt = 0.3;

    /// <summary>At one time after the start, the ratio over whole events counts as much as this many occurrences.</summary>
    private const double OverallWeight = 0.5;

    private readonly PlacedEvents _events = new(data, model.Horizon);
    private readonly ConcurrentDictionary<(int Sensor, StepRange Steps), Occurrence> _occurrences = new();
    private readonly ConcurrentDictionary<(string Kind, int? Sensor, int Origin), Occurrence[]> _evidence = new();

    public bool IsEmpty => _events.IsEmpty;

    public bool Holds(int sensor, int step) => _events.Holds(sensor, step);

    public Effect At(int sensor, int origin, int step) =>
        IsEmpty ? Effect.None : Each(sensor, origin, step).Aggregate(Effect.None, (all, one) => all.And(one.Effect));

    /// <summary>An event that is listed twice, as for a sensor and for its group, counts once.</summary>
    public IEnumerable<(TrafficEvent Event, Effect Effect)> Each(int sensor, int origin, int step) =>
        _events
            .Of(sensor)
            .Where(one => one.Steps.Contains(step))
            .DistinctBy(one => one.Event with { Sensor = null })
            .Select(one =>
                (
                    one.Event,
                    EffectOf(one.Event, sensor, origin, step - one.Steps.First)
                        .For(one.Event.ShareOf(data.Times[step], data.Times.Step))
                )
            );

    /// <summary>The bands with their events; the same bands if there are none.</summary>
    public Bands On(Bands bands)
    {
        if (IsEmpty)
        {
            return bands;
        }

        Bands changed = bands with { Values = [.. bands.Values] };
        foreach ((int sensorPlace, int sensor) in bands.Request.Sensors.Index().Where(sensor => _events.Of(sensor.Item).Any()))
        {
            foreach ((int originPlace, int origin) in bands.Request.Origins.Index())
            {
                for (int ahead = 0; ahead < bands.Horizon; ahead++)
                {
                    ref Band band = ref changed[sensorPlace, originPlace, ahead];
                    band = At(sensor, origin, origin + 1 + ahead).On(band).Within(model.Schema.Floor(), model.Ceiling);
                }
            }
        }

        return changed;
    }

    /// <summary>A note of each event that a request's forecasts meet, and a warning where nothing tells its effect.</summary>
    public IEnumerable<Diagnostic> Diagnostics(ForecastRequest request)
    {
        var ahead = StepRange.Between(request.Origins[0] + 1, request.Origins[^1] + model.Horizon);
        var met =
            from sensor in IsEmpty ? [] : request.Sensors
            from one in _events.Of(sensor)
            where one.Steps.Within(ahead).Count > 0
            group (Sensor: sensor, one.Steps) by one.Event with
            {
                Sensor = null,
            };
        foreach (var places in met)
        {
            TrafficEvent one = places.Key;
            string[] names = [.. places.Select(place => data.Sensors[place.Sensor]).Distinct()];
            (int sensor, StepRange steps) = places.First();
            string span = FormattableString.Invariant(
                $"from {one.From:s} {(one.To is { } end ? $"to {end:s}" : "until further notice")}"
            );
            bool isUnknown =
                one is { IsClosure: false, Effect: null }
                && Evidence(one.Kind, null, Math.Max(request.Origins[0], steps.First - 1))
                    .All(other => other.First >= steps.First);
            double factor = steps
                .Within(ahead)
                .Map(step => EffectOf(one, sensor, Math.Min(request.Origins[^1], step - 1), step - steps.First).Factor)
                .Average();
            Phrase what =
                one.IsClosure ? Phrase.Of($"is closed {span}, and its forecast is zero then.")
                : isUnknown
                    ? Phrase.Of(
                        $"has the event '{one.Kind}' {span}, a kind that has no earlier occurrence in the data. Its effect is known only from its own readings so far, if any, and the band is wider. Give its effect if you can."
                    )
                : Phrase.Of(
                    $"has the event '{one.Kind}' {span}, which multiplies its forecast by {(one.Effect is null ? "about " : "")}{factor:0.##}."
                );
            yield return data.Times.Dated(
                new(isUnknown ? Finding.UnknownEvent : Finding.Event, $"{Words.List(names)} {what}", names),
                steps.Within(ahead)
            );
        }
    }

    private Effect EffectOf(TrafficEvent one, int sensor, int origin, int sinceStart)
    {
        if (one.IsClosure || one.Effect is not null)
        {
            return new(one.Effect ?? 0, one.IsClosure ? 0 : GivenDoubt * Math.Abs(one.Effect!.Value - 1));
        }

        // Other sensors say less of this one, however many they are.
        Occurrence[] own = Evidence(one.Kind, sensor, origin);
        Occurrence[] known = own.Length > 0 ? own : Evidence(one.Kind, null, origin);
        if (known.Length == 0)
        {
            return new(1, UnknownDoubt);
        }

        double overall = known.Sum(other => other.Read) / known.Sum(other => other.Usual);
        (double Read, double Usual)[] then =
        [
            .. known.Select(other => other.Steps.ElementAtOrDefault(sinceStart)).Where(step => step.Usual > 0),
        ];
        double prior = OverallWeight * (then.Length == 0 ? 1 : then.Average(step => step.Usual));
        double factor = (then.Sum(step => step.Read) + (prior * overall)) / (then.Sum(step => step.Usual) + prior);
        double scatter = known.Average(other => Math.Pow((other.Read / other.Usual) - overall, 2));
        return new(factor, Math.Sqrt(scatter + (UnknownDoubt * UnknownDoubt / (1 + (3 * own.Length)))));
    }

    /// <summary>The occurrences of a kind that have readings up to an origin, at one sensor or at all.</summary>
    private Occurrence[] Evidence(string kind, int? only, int origin) =>
        _evidence.GetOrAdd((kind, only, origin), _ =>
            [
                .. from sensor in only is { } given ? [given] : Enumerable.Range(0, data.Sensors.Count)
                from steps in _events.Of(sensor).Where(one => one.Event.Is(kind)).Select(one => one.Steps).Distinct()
                where steps.First > 0 && steps.First <= origin
                let known = _occurrences.GetOrAdd((sensor, steps), Measure).Until(origin)
                where known.Usual > 0
                select known,
            ]
        );

    private Occurrence Measure((int Sensor, StepRange Steps) place)
    {
        (int sensor, StepRange steps) = place;
        steps = steps.Within(new StepRange(0, data.Steps));
        DayCalendar calendar = model.CalendarFor(data, steps.Widened(1, 0));
        RecentUsual usual = model.UsualAt(screening, calendar, steps.First - 1).Of(sensor);
        StepRange[] closures = [.. _events.Of(sensor).Where(one => one.Event.IsClosure).Select(one => one.Steps)];
        (double, double) StepOf(int step) =>
            usual.At(step, calendar.DayOf(step).IsHoliday).Value is >= 0 and var level
            && data[sensor, step] >= 0
            && !closures.Any(closed => closed.Contains(step))
                ? (data[sensor, step], level)
                : default;

        return new(steps.First, [.. Enumerable.Range(steps.First, steps.Count).Select(StepOf)]);
    }

    /// <summary>One event at one sensor: what each step read and what was usual, or zeros where either is missing.</summary>
    private sealed record Occurrence(int First, (double Read, double Usual)[] Steps)
    {
        public double Read { get; } = Steps.Sum(step => step.Read);

        public double Usual { get; } = Steps.Sum(step => step.Usual);

        public Occurrence Until(int origin) =>
            First + Steps.Length - 1 <= origin ? this : new(First, Steps[..(origin + 1 - First)]);
    }
}
