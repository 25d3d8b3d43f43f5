namespace TrafficTft;

/// <summary>Every sensor's bands from some origins, kept so that a live session replays each origin only once.</summary>
internal sealed class KeptBands(int horizon)
{
    /// <summary>1 GB. Past that, further origins are forecast again whenever they are needed.</summary>
    private const long MostBands = (1L << 30) / 24;

    /// <summary>By origin, [sensor, step].</summary>
    private readonly Dictionary<int, Band[]> _byOrigin = [];

    /// <summary>By origin, the length of the data when it was last asked for.</summary>
    private readonly Dictionary<int, int> _usedAt = [];

    /// <summary>A request's bands. Origins that are not kept are forecast, for all sensors.</summary>
    public Bands Of(ForecastRequest request, Func<ForecastRequest, Bands> forecast)
    {
        int sensors = request.Data.Sensors.Count;
        int[] absent = [.. request.Origins.Where(origin => !_byOrigin.ContainsKey(origin))];
        if ((long)(_byOrigin.Count + absent.Length) * sensors * horizon > MostBands)
        {
            return forecast(request);
        }
        if (absent.Length > 0)
        {
            Keep(forecast(ForecastRequest.AllSensors(request.Data, absent, request.Cancellation)));
        }

        var bands = new Bands(request, horizon, new double[checked(request.Windows * horizon * Calibration.Levels.Count)]);
        foreach ((int originPlace, int origin) in request.Origins.Index())
        {
            Band[] kept = _byOrigin[origin];
            _usedAt[origin] = request.Data.Steps;
            foreach ((int place, int sensor) in request.Sensors.Index())
            {
                kept.AsSpan(sensor * horizon, horizon).CopyTo(bands.Window(place, originPlace));
            }
        }
        return bands;
    }

    /// <summary>Forgets the origins from one step on, and those that have not been asked for since another.</summary>
    public void Forget(int from, int unusedSince)
    {
        foreach (int origin in _byOrigin.Keys.Where(origin => origin >= from || _usedAt[origin] < unusedSince).ToArray())
        {
            _usedAt.Remove(origin);
            _byOrigin.Remove(origin);
        }
    }

    /// <summary>The arrays never change, so they may be read at any time.</summary>
    public Dictionary<int, Band[]> Before(int step) => _byOrigin.Where(kept => kept.Key < step).ToDictionary();

    /// <summary>Takes what <see cref="Before"/> gave, for data that now has so many steps.</summary>
    public void Add(Dictionary<int, Band[]> byOrigin, int steps)
    {
        foreach ((int origin, Band[] bands) in byOrigin)
        {
            _byOrigin[origin] = bands;
            _usedAt[origin] = steps;
        }
    }

    private void Keep(Bands bands)
    {
        foreach ((int place, int origin) in bands.Request.Origins.Index())
        {
            Band[] kept = _byOrigin[origin] = new Band[bands.Request.Sensors.Count * horizon];
            foreach (int sensor in bands.Request.Sensors)
            {
                bands.Window(sensor, place).CopyTo(kept.AsSpan(sensor * horizon));
            }
        }
    }
}
