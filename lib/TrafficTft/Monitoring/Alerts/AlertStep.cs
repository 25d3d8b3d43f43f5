namespace TrafficTft;

/// <summary>Judges one step's readings, and brings the state up to date: first the whole network, and then each counter and road.</summary>
internal sealed class AlertStep(AlertState state, Yardstick yardstick, AlertRule rule, Outset outset, Expectation[] expected)
{
    /// <summary>A road's departure counts as if its band had this much more deviation, since a sure but small one is no incident.</summary>
    private const double LeastDeviation = 0.15;

    /// <summary>The median sensor errs about half as much as each, and a smaller departure of it matters.</summary>
    private const double NetworkShare = 0.5;

    /// <summary>Weather that moves the whole network moves each road by this share more or less.</summary>
    private const double Unevenness = 0.5;

    /// <summary>
    /// A departure counts for at most this many times that from the usual traffic. So a return to normal, which surprises a model that
    /// has followed an incident, is none.
    /// </summary>
    private const double MostOverUsual = 1.5;

    private readonly int _step = state.NextStep;
    private readonly TrafficData _data = yardstick.Data;
    private readonly CounterChecks _counters = new(yardstick);
    private readonly Dictionary<int, Surprise> _networkByOrigin = [];

    public void Take()
    {
        WatchOutage();
        state.Network = Next(state.Network, own: null, (from, _) => OfNetwork(from));
        foreach (Expectation own in expected)
        {
            Spell? counter = WatchCounter(own);
            RoadRun? road = state.Roads.GetValueOrDefault(own.Sensor);
            road = counter?.Kind == AlertKind.Stuck ? Filed(road?.EndedAt(_step)) : Next(road, own, OfRoad);
            Set(state.Roads, own.Sensor, road);
        }
        state.NextStep++;
    }

    private static void Set<TValue>(Dictionary<int, TValue> bySensor, int sensor, TValue? value)
        where TValue : class
    {
        if (value is null)
        {
            bySensor.Remove(sensor);
        }
        else
        {
            bySensor[sensor] = value;
        }
    }

    private static Surprise WithinUsual(Surprise reading)
    {
        double most = MostOverUsual * reading.FromUsual;
        return reading with { Departure = Math.Clamp(reading.Departure, double.MinNumber(0, most), double.MaxNumber(0, most)) };
    }

    /// <summary>A feed that stops is one alert. Counters that were already silent, or are in an event, do not count.</summary>
    private void WatchOutage()
    {
        int[] live = [.. Enumerable.Range(0, expected.Length).Where(IsAwaited)];
        int missing = live.Count(sensor => double.IsNaN(_data[sensor, _step]));
        bool isSilent = live.Length >= Yardstick.LeastSensors && 4 * missing > 3 * live.Length;
        if (isSilent && state.Outage is null && state.SilentSteps >= _counters.LeastSteps)
        {
            state.Outage = new(null, AlertKind.Silent, _step - state.SilentSteps, _step, double.NaN, double.NaN);
        }
        if (!isSilent && state.Outage is { } outage)
        {
            state.Ended.Add(outage with { Ended = _step });
            state.Outage = null;
        }
        state.SilentSteps = isSilent ? state.SilentSteps + 1 : 0;
        state.SilentFrom = isSilent ? _step + 1 : state.SilentFrom;
    }

    private bool IsAwaited(int sensor) =>
        !yardstick.IsInEvent(sensor, _step)
        && !double.IsNaN(_data.Readings[sensor].Latest(_step - state.SilentSteps - 1, reach: _counters.LeastSteps));

    private Spell? WatchCounter(Expectation own)
    {
        Spell? open = state.Counters.GetValueOrDefault(own.Sensor);
        RoadRun? road = state.Roads.GetValueOrDefault(own.Sensor);

        // A run has a forecast from before the first zero.
        Band band = yardstick.BandAt(road?.Own ?? own, (road?.Outset ?? outset).Origin, _step);
        Spell? counter = _counters.With(open, own.Sensor, _step, band, state.SilentFrom);

        // Zeros on a road that is already low are the same incident.
        bool isBlocked = counter is { Observed: 0 } && open is null && road?.Alert?.Kind == AlertKind.Low;
        if (counter?.Ended is not null)
        {
            state.Ended.Add(counter);
        }
        counter = isBlocked || counter?.Ended is not null ? null : counter;
        Set(state.Counters, own.Sensor, counter);
        return counter;
    }

    /// <summary>Goes on with a run, or begins one.</summary>
    private RoadRun? Next(RoadRun? run, Expectation? own, Func<Outset, Expectation?, Surprise> compare)
    {
        Surprise reading = compare(run?.Outset ?? outset, run?.Own ?? own);
        if (!reading.Exists)
        {
            return run?.Alert is null ? null : run;
        }
        if (run is null && Math.Abs(reading.Departure) <= rule.Slack * reading.Deviation)
        {
            return null;
        }

        run ??= new(outset, own, _step, Math.Sign(reading.Departure));
        bool isCovered = own is not null && state.Network is { Alert: not null } network && network.Side == run.Side;
        bool isFreeFlow = _data.Quantity == Quantity.Speed && run.Side > 0;

        // Zeros may be the counter's fault, which its own checks will tell.
        return Filed(run.With(_step, reading, rule, mayRaise: !isCovered && !isFreeFlow && reading.Observed != 0));
    }

    private RoadRun? Filed(RoadRun? run)
    {
        if (run?.Alert is { Ended: not null } ended)
        {
            state.Ended.Add(ended);
        }
        return run?.IsOver == false ? run : null;
    }

    private Surprise NetworkFrom(Outset from) =>
        _networkByOrigin.TryGetValue(from.Origin, out Surprise known)
            ? known
            : _networkByOrigin[from.Origin] = yardstick.CompareNetwork(from, _step);

    private Surprise OfNetwork(Outset from)
    {
        Surprise network = NetworkFrom(from);
        return WithinUsual(network with { Deviation = NetworkShare * double.Hypot(network.Deviation, LeastDeviation) });
    }

    /// <summary>Net of what the whole network does.</summary>
    private Surprise OfRoad(Outset from, Expectation? own)
    {
        Surprise reading = yardstick.Compare(own!, from.Origin, _step);
        if (!reading.Exists && !double.IsNaN(reading.Observed))
        {
            state.Unjudged[own!.Sensor] = _step;
        }

        Surprise network = NetworkFrom(from) is { Exists: true } known ? known : default;

        // A road that stays as it was while the others move is no incident.
        static double Net(double departure, double shared) =>
            Math.Clamp(departure - shared, double.MinNumber(0, departure), double.MaxNumber(0, departure));
        double unevenness = Unevenness * network.Departure;
        return WithinUsual(
            reading with
            {
                Departure = Net(reading.Departure, network.Departure),
                Deviation = double.Hypot(double.Hypot(reading.Deviation, LeastDeviation), unevenness),
            }
        );
    }
}
