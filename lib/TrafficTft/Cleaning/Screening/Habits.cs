namespace TrafficTft;

/// <summary>One reading, with the kind of its day and the hour in which it starts.</summary>
internal readonly record struct TimedReading(int Step, double Value, DayKind Kind, int Hour);

/// <summary>What the screens know of a sensor's normal traffic. They must judge each reading as it comes, so these are running figures.</summary>
internal sealed class Habits(TimeAxis times)
{
    private const int Kinds = 3;

    /// <summary>An hour's mean follows about this many of the latest days of its kind.</summary>
    private const int RememberedDays = 6;
    private const int RangeDays = 28;

    private readonly int _perHour = times.StepsIn(TimeSpan.FromHours(1));
    private readonly int _day = Math.Max(times.StepsPerDay, 7);
    private readonly (double Mean, int Count)[] _hours = new (double, int)[Kinds * 24];
    private readonly Queue<double> _ranges = new();
    private double _leastToday = double.PositiveInfinity;
    private double _mostToday = double.NegativeInfinity;
    private int _readingsToday;

    /// <summary>Whether every reading has been a whole number, as counts are.</summary>
    public bool AreWhole { get; private set; } = true;

    /// <summary>From the least reading to the greatest, on one of the calmest days; 0 before two days have passed.</summary>
    public double CalmRange { get; private set; }

    /// <summary>The mean size of a reading at that hour, on that kind of day; NaN if it has not been counted.</summary>
    public double MeanAt(DayKind kind, int hour) =>
        _hours[((int)kind * 24) + hour] is { Count: > 0 } cell ? cell.Mean : double.NaN;

    /// <summary>Whether that mean rests on three days. One or two may have been holidays.</summary>
    public bool IsSettledAt(DayKind kind, int hour) => _hours[((int)kind * 24) + hour].Count >= 3 * _perHour;

    /// <summary>The mean on the kind of day that is quietest then; NaN until each kind that the data has was counted.</summary>
    public double QuietestAt(int hour)
    {
        double On(DayKind kind, DayOfWeek day) => times.Visits(day) ? MeanAt(kind, hour) : double.PositiveInfinity;
        return Math.Min(
            MeanAt(DayKind.Working, hour),
            Math.Min(On(DayKind.Saturday, DayOfWeek.Saturday), On(DayKind.Sunday, DayOfWeek.Sunday))
        );
    }

    public void Learn(TimedReading reading)
    {
        ref (double Mean, int Count) cell = ref _hours[((int)reading.Kind * 24) + reading.Hour];
        cell.Count = Math.Min(cell.Count + 1, RememberedDays * _perHour);
        cell.Mean += (Math.Abs(reading.Value) - cell.Mean) / cell.Count;
        AreWhole &= double.IsInteger(reading.Value);

        _leastToday = double.MinNative(_leastToday, reading.Value);
        _mostToday = double.MaxNative(_mostToday, reading.Value);
        if (++_readingsToday == _day)
        {
            EndDay();
        }
    }

    /// <summary>Takes up a new level at once.</summary>
    public void Scale(double factor)
    {
        foreach (ref (double Mean, int Count) cell in _hours.AsSpan())
        {
            cell.Mean *= factor;
        }
    }

    private void EndDay()
    {
        _ranges.Enqueue(_mostToday - _leastToday);
        if (_ranges.Count > RangeDays)
        {
            _ranges.Dequeue();
        }

        // A tenth of the days are calmer, so the quietest day of the week counts.
        CalmRange = _ranges.Count < 2 ? 0 : _ranges.Order().ElementAt(_ranges.Count / 10);
        _leastToday = double.PositiveInfinity;
        _mostToday = double.NegativeInfinity;
        _readingsToday = 0;
    }
}
