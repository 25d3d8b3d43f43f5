namespace TrafficTft;

/// <summary>Finds readings that barely move, for a span in which the sensor's traffic rises and falls even on a calm day.</summary>
internal sealed class FlickerScreen(TimeAxis times, Habits habits)
{
    public const int LeastReadings = 12;

    /// <summary>With fewer changes it is a run of one value, beside readings that happen to lie near it.</summary>
    private const int LeastChanges = 3;

    private readonly int _day = times.StepsPerDay;
    private readonly Timetable _timetable = new(times);

    // The run under way.
    private StepRange _steps;
    private double _latest;
    private double _least = double.NaN;
    private double _most;
    private double _tolerance;
    private int _length;
    private int _unexcused;
    private int _changes;

    public SuspectList Found { get; } = [];

    /// <summary>A quiet night can pass for half a day of next to nothing, so a run with a zero must last a whole one.</summary>
    private int SuspectLength => Math.Max(LeastReadings, _least == 0 ? _day : _day / 2);

    /// <summary>How far readings may move and still be stuck: a fiftieth of a day's range, or two vehicles if that is under a twentieth.</summary>
    public static double ToleranceFor(double range) => Math.Max(range / 50, Math.Min(2, range / 20));

    public void Add(Reading reading)
    {
        double value = reading.Value;
        if (!(Math.Max(_most, value) - Math.Min(_least, value) <= _tolerance))
        {
            Begin(reading);
        }

        _least = double.MinNative(_least, value);
        _most = double.MaxNative(_most, value);
        _changes += value == _latest ? 0 : 1;
        _latest = value;
        _steps = StepRange.Between(_steps.First, reading.Step);
        _length++;
        _unexcused += _timetable.Excuses(reading.Step) ? 0 : 1;
        if (_changes >= LeastChanges && (_unexcused >= SuspectLength || Found.Holds(_steps.First)))
        {
            Found.Tell(new(Fault.Flickering, _steps, reading.Step, value));
        }
    }

    private void Begin(Reading reading)
    {
        if (_length >= SuspectLength)
        {
            _timetable.Add(_steps);
        }

        _steps = new(reading.Step, 0);
        _least = _most = _latest = reading.Value;
        _tolerance = ToleranceFor(habits.CalmRange);
        _length = _unexcused = _changes = 0;
    }
}
