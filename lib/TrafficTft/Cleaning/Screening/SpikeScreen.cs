namespace TrafficTft;

/// <summary>Reads one sensor's readings in order, and finds overflow codes and impossible spikes.</summary>
internal sealed class SpikeScreen(TimeAxis times)
{
    /// <summary>No traffic is measured in such numbers, and their squares would overflow a float.</summary>
    private const double Largest = 1e15;

    /// <summary>A spike is this many times the sensor's usual peak. A crowd after a match stays below it, or builds up.</summary>
    private const double SpikeFactor = 15;

    /// <summary>A code is only taken for one at this many times the usual peak, as it may be a true count too.</summary>
    private const double CodeFactor = 2.5;

    /// <summary>A quiet lane's peak counts as at least this many vehicles, so that a coach party is no spike.</summary>
    private const double LeastPeakCount = 20;

    /// <summary>This many different high readings in a row are a crowd, unless they lie beyond <see cref="CrowdFactor"/>.</summary>
    private const int CrowdReadings = 3;
    private const double CrowdFactor = 100;
    private const int PeakDays = 28;
    private const double LeastSureCode = 9999;

    private readonly int _day = Math.Max(times.StepsPerDay, 12);
    private readonly Queue<double> _dailyPeaks = new();

    /// <summary>The first day's readings, from the first that is not zero. They are judged against each other once it is over.</summary>
    private List<(int Step, double Value)>? _firstDay = [];

    private double _usualPeak;
    private double _record;
    private double _peakToday;
    private int _readingsToday;
    private double _lastSpike;
    private int _differentSpikesInRow;

    public SuspectList Found { get; } = [];

    /// <summary>The greatest reading that has passed.</summary>
    public double Record => _record;

    public bool IsOverflow(double value) => FaultOf(value) == Fault.Overflow;

    /// <summary>The latest readings were a fault after all, and set no record.</summary>
    public void Forget(double earlierRecord)
    {
        _record = earlierRecord;
        _peakToday = Math.Min(_peakToday, _usualPeak);
    }

    /// <summary>Whether the reading passes, as far as can be told at its own step.</summary>
    public bool Accepts(int step, double value)
    {
        if (_firstDay is not null)
        {
            return AcceptsOnFirstDay(step, value);
        }

        double size = Math.Abs(value);
        if (size > CodeFactor * _usualPeak && FaultOf(value) is { } fault && !IsNewLevel(fault, value))
        {
            Found.TellAtOnce(fault, step, value);
            return false;
        }

        _differentSpikesInRow = 0;
        Learn(size);
        return true;
    }

    /// <summary>The largest values of 8 to 32 bits and their neighbours, and rows of three or more nines.</summary>
    private static bool IsCode(double size) =>
        size is 255 or 1023 or 4095 or 32767 or 32768 or 65534 or 65535 or 16777215 or 2147483647 or 2147483648 or 4294967295
        || size is 999 or 9999 or 99_999 or 999_999 or 9_999_999 or 99_999_999 or 999_999_999;

    /// <summary>Two odd days, or two odd readings, do not move it.</summary>
    private static double ThirdLargest(IEnumerable<double> sizes) => sizes.OrderDescending().Take(3).Last();

    private double PeakFor(double value) => double.IsInteger(value) ? Math.Max(_usualPeak, LeastPeakCount) : _usualPeak;

    private Fault? FaultOf(double value)
    {
        double size = Math.Abs(value);
        double peak = PeakFor(value);
        if (size > Largest || (IsCode(size) && size > CodeFactor * peak && size > _record))
        {
            return Fault.Overflow;
        }

        return peak > 0 && size > SpikeFactor * peak && size > 2 * _record ? Fault.Spike : null;
    }

    private bool IsNewLevel(Fault fault, double value)
    {
        if (fault != Fault.Spike || Math.Abs(value) == _lastSpike)
        {
            return false;
        }

        _lastSpike = Math.Abs(value);
        _differentSpikesInRow++;
        return _differentSpikesInRow >= (_lastSpike < CrowdFactor * PeakFor(value) ? CrowdReadings : _day);
    }

    private void Learn(double size)
    {
        _record = size > _record ? size : _record;
        _peakToday = size > _peakToday ? size : _peakToday;
        if (++_readingsToday < _day)
        {
            return;
        }

        // A day of zeros says nothing of how busy the road gets.
        if (_peakToday > 0)
        {
            _dailyPeaks.Enqueue(_peakToday);
            if (_dailyPeaks.Count > PeakDays)
            {
                _dailyPeaks.Dequeue();
            }

            _usualPeak = _dailyPeaks.Count < 7 ? _dailyPeaks.Max() : ThirdLargest(_dailyPeaks);
        }

        _peakToday = 0;
        _readingsToday = 0;
    }

    private bool AcceptsOnFirstDay(int step, double value)
    {
        double size = Math.Abs(value);
        if (size > Largest || (size >= LeastSureCode && IsCode(size) && size > CodeFactor * _record))
        {
            Found.TellAtOnce(Fault.Overflow, step, value);
            return false;
        }

        if (value != 0 || _firstDay!.Count > 0)
        {
            _firstDay!.Add((step, value));
            _record = Math.Max(_record, size);
        }

        if (_firstDay.Count == _day)
        {
            JudgeFirstDay(_firstDay, knownAt: step);
            _firstDay = null;
        }

        return true;
    }

    private void JudgeFirstDay(List<(int Step, double Value)> readings, int knownAt)
    {
        _usualPeak = ThirdLargest(readings.Select(reading => Math.Abs(reading.Value)));
        _record = _usualPeak;
        foreach ((int step, double value) in readings)
        {
            if (FaultOf(value) is { } fault)
            {
                Found.Add(new(fault, new StepRange(step, 1), knownAt, value));
            }
            else
            {
                Learn(Math.Abs(value));
            }
        }
    }
}
