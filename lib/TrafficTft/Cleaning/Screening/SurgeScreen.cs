namespace TrafficTft;

/// <summary>
/// Finds hours at one large multiple of the usual traffic, as when a counter counts each pulse many times. Such a fault begins with a
/// jump. A crowd swells and fades, and keeps no one multiple.
/// </summary>
internal sealed class SurgeScreen(TimeAxis times, Habits habits, SpikeScreen spikes)
{
    /// <summary>A run goes on while each reading is this many times its hour's mean.</summary>
    private const double HighFactor = 4;

    /// <summary>Its typical multiple must reach this, if it also doubles the sensor's record.</summary>
    private const double LeastFactor = 7;

    /// <summary>Without that it must reach this, since a cycle path's first warm Sunday can be ten times its winter.</summary>
    private const double SureFactor = 14;

    /// <summary>The standard deviation of the multiples' logarithms. Those of ordinary hours stay well under it.</summary>
    private const double MostScatter = 0.4;

    /// <summary>A step that expects fewer vehicles may read none even in a surge, and so tells nothing.</summary>
    private const double LeastVehicles = 6;

    /// <summary>What lasts longer is the sensor's new level.</summary>
    private const int MostDays = 3;

    private readonly int _leastReadings = Math.Max(4, times.StepsIn(TimeSpan.FromHours(4)));
    private readonly int _day = times.StepsPerDay;

    /// <summary>The reading before, or 0 if it tells nothing.</summary>
    private double _previous;

    // The run under way. Only its telling steps are counted.
    private int _first;
    private int _last;
    private int _count;
    private int _lull;
    private double _logSum;
    private double _logSquares;
    private double _peak;
    private double _recordBefore;
    private bool _beganWithJump;
    private bool _isTold;

    public SuspectList Found { get; } = [];

    private double Factor => Math.Exp(_logSum / _count);

    /// <summary>Whether the reading passes, as far as can be told at its own step.</summary>
    public bool Accepts(TimedReading reading)
    {
        double size = Math.Abs(reading.Value);
        double usual = habits.IsSettledAt(reading.Kind, reading.Hour) ? habits.MeanAt(reading.Kind, reading.Hour) : double.NaN;
        bool tells = habits.AreWhole ? usual >= LeastVehicles : usual > 0;
        bool isHigh = size > HighFactor * usual && !spikes.IsOverflow(reading.Value);

        // Once a surge is told, a lull such as a quiet hour of the night does not end it.
        _lull = isHigh ? 0 : _lull + (tells ? 1 : 0);
        if (_count > 0 && (_lull >= (_isTold ? _leastReadings : 1) || reading.Step - _last > _day))
        {
            EndRun();
        }

        if (isHigh && tells)
        {
            Count(reading.Step, size, Math.Log(size / usual));
        }

        _previous = tells ? size : 0;
        if (_count > 0 && reading.Step - _first >= MostDays * _day)
        {
            habits.Scale(Factor);
            EndRun();
        }

        if (_isTold && isHigh)
        {
            Found.TellAtOnce(Fault.Surge, reading.Step, Factor);
            return false;
        }

        if (isHigh && !_isTold && IsSurge())
        {
            _isTold = true;
            spikes.Forget(_recordBefore);
            Found.Tell(new(Fault.Surge, StepRange.Between(_first, reading.Step), reading.Step, Factor));
            return false;
        }

        return true;
    }

    private void Count(int step, double size, double logFactor)
    {
        if (_count++ == 0)
        {
            _first = step;
            _recordBefore = spikes.Record;
            _beganWithJump = size > HighFactor * _previous;
        }

        _last = step;
        _logSum += logFactor;
        _logSquares += logFactor * logFactor;
        _peak = Math.Max(_peak, size);
    }

    private bool IsSurge() =>
        _beganWithJump
        && _count >= _leastReadings
        && (_logSquares / _count) - Math.Pow(_logSum / _count, 2) <= MostScatter * MostScatter
        && Factor >= (_peak > 2 * _recordBefore ? LeastFactor : SureFactor);

    private void EndRun()
    {
        _count = 0;
        _logSum = _logSquares = _peak = 0;
        _isTold = false;
    }
}
