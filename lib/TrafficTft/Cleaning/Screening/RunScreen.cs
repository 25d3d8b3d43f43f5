namespace TrafficTft;

/// <summary>
/// Reads one sensor's readings in order, and finds runs of one value that last far longer than its runs usually do. A gap does not
/// end a run.
/// </summary>
internal sealed class RunScreen(TimeAxis times, Habits habits)
{
    /// <summary>Zeros are not suspect until this many vehicles should have passed.</summary>
    private const double LeastMissedVehicles = 30;

    /// <summary>A sensor with long quiet nights is dead sooner by day, once it has missed this many in hours that are always busy.</summary>
    private const double LeastMissedByDay = 200;

    /// <summary>An hour is busy if it has this share of the sensor's mean, on every kind of day.</summary>
    private const double BusyShare = 0.25;

    private readonly Timetable _timetable = new(times);
    private readonly int _day = times.StepsPerDay;
    private readonly int _leastStuck = Math.Max(6, times.StepsIn(TimeSpan.FromHours(3)));
    private readonly int _leastDead = Math.Max(3, times.StepsIn(TimeSpan.FromHours(6)));
    private readonly LongestRuns _zeroRuns = new();
    private readonly LongestRuns _otherRuns = new();
    private readonly int _week = Math.Max(times.StepsPerWeek, 14);

    // The run under way.
    private double _value = double.NaN;
    private int _first;
    private int _last;
    private int _length;
    private int _unexcused;
    private int _suspectLength = int.MaxValue;
    private int _busySteps;
    private double _missed;
    private bool _isTold;

    // The readings that passed before it.
    private int _passed;
    private int _passedThisWeek;
    private double _meanSize;
    private bool _areWhole = true;

    /// <summary>A long run with which the sensor began. Only what follows can tell whether it was at fault.</summary>
    private Suspect? _opening;

    public SuspectList Found { get; } = [];

    /// <summary>Whether a step lies in a run that has not been judged yet.</summary>
    public bool MayHold(int step) => step >= _first || _opening?.Steps.Contains(step) == true;

    public void Add(TimedReading reading)
    {
        (int step, double value, _, int hour) = reading;
        if (value != _value)
        {
            EndRun();
            _value = value;
            _first = step;
            JudgeOpening(step);
        }

        _last = step;
        if (++_length == LeastLength)
        {
            _suspectLength = SuspectLength(value);
        }

        if (!_timetable.Excuses(step))
        {
            _unexcused++;
            if (value == 0 && habits.QuietestAt(hour) is var usual && usual > BusyShare * _meanSize)
            {
                _busySteps++;
                _missed += usual;
            }
        }

        _isTold |= _unexcused >= _suspectLength || (_busySteps >= _leastDead && (!_areWhole || _missed >= LeastMissedByDay));
        if (_isTold)
        {
            Found.Tell(RunAsSuspect(knownAt: step));
        }
    }

    private int LeastLength => _value == 0 ? _leastDead : _leastStuck;

    private void EndRun()
    {
        bool opens = _passed == 0 && _opening is null && _length >= LeastLength;
        _opening = opens ? RunAsSuspect(knownAt: int.MaxValue) : _opening;
        if (opens || _isTold || _length >= _suspectLength)
        {
            _timetable.Add(StepRange.Between(_first, _last));
        }
        else if (_length > 0)
        {
            (_value == 0 ? _zeroRuns : _otherRuns).Add(_length);
            LearnRun();
        }

        _length = _unexcused = _busySteps = 0;
        _missed = 0;
        _suspectLength = int.MaxValue;
        _isTold = false;
    }

    private Suspect RunAsSuspect(int knownAt) =>
        new(_value == 0 ? Fault.Dead : Fault.Stuck, StepRange.Between(_first, _last), knownAt, _value);

    private void LearnRun()
    {
        _passed += _length;
        _passedThisWeek += _length;
        _areWhole &= double.IsInteger(_value);

        // A running mean over about the last week.
        double share = Math.Min(1, (double)_length / Math.Min(_passed, _week));
        _meanSize += share * (Math.Abs(_value) - _meanSize);
        if (_passedThisWeek >= _week)
        {
            _zeroRuns.EndWeek();
            _otherRuns.EndWeek();
            _passedThisWeek = 0;
        }
    }

    private void JudgeOpening(int step)
    {
        // A run that is no longer than a weekend can be judged only once a weekend has passed.
        if (_opening is { } opening && _passed >= (opening.Steps.Count >= Math.Max(3 * _day, 6) ? Math.Max(_day, 6) : _week))
        {
            if (opening.Steps.Count >= SuspectLength(opening.Value))
            {
                Found.Insert(0, opening with { KnownAt = step });
            }

            _opening = null;
        }
    }

    /// <summary>How many readings of this value in a row make a fault.</summary>
    private int SuspectLength(double value)
    {
        if (_passed < Math.Max(_day, 6) || _meanSize == 0)
        {
            return int.MaxValue;
        }

        if (value != 0)
        {
            return Math.Max(_leastStuck, 4 * _otherRuns.Usual());
        }

        // A sensor that has zeros at all may have a quiet night. One with long quiet nights may have a holiday between two.
        int usual = _zeroRuns.Usual();
        int quiet = usual == 0 ? 0 : Math.Max(Math.Clamp(6 * usual, _day / 2, 3 * _day / 2), 3 * usual);

        // Before its first week is over, nothing is known of its weekends.
        int weekend = usual > 0 && _passed < _week ? 3 * _day : 0;
        int sparse = _areWhole ? (int)Math.Min(int.MaxValue, LeastMissedVehicles / _meanSize) : 0;
        return Math.Max(Math.Max(_leastDead, quiet), Math.Max(weekend, sparse));
    }

    /// <summary>The longest run in each of the last eight weeks of readings.</summary>
    private sealed class LongestRuns
    {
        private const int Weeks = 8;
        private readonly Queue<int> _byWeek = new();
        private int _thisWeek;

        public void Add(int length) => _thisWeek = Math.Max(_thisWeek, length);

        public void EndWeek()
        {
            _byWeek.Enqueue(_thisWeek);
            _thisWeek = 0;
            if (_byWeek.Count > Weeks)
            {
                _byWeek.Dequeue();
            }
        }

        /// <summary>That of the median week.</summary>
        public int Usual() => _byWeek.Count == 0 ? _thisWeek : _byWeek.Order().ElementAt(_byWeek.Count / 2);
    }
}
