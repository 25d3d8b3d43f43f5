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
    private double _range;
    private int _length;
    private int _unexcused;
    private int _changes;

    public SuspectList Found { get; } = [];

    /// <summary>A quiet night can pass for half a day of next to nothing, so a run with a zero must last a whole one.</summary>
    private int SuspectLength => Math.Max(LeastReadings, _least == 0 ? _day : _day / 2);

    /// <summary>
    /// How far readings may move from their least and still be stuck: a few vehicles or a few percent, and at most a twentieth of a
    /// day's range. A quiet lane reads 0 to 4 for weeks, so from zero they may move less.
    /// </summary>
    public static double ToleranceFor(double least, double range) =>
        Math.Min(range / 20, least == 0 ? 2 : Math.Max(4, 0.03 * Math.Abs(least)));

    public void Add(TimedReading reading)
    {
        double value = reading.Value;
        double least = Math.Min(_least, value);
        if (!(Math.Max(_most, value) - least <= ToleranceFor(least, _range)))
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

    private void Begin(TimedReading reading)
    {
        if (_length >= SuspectLength)
        {
            _timetable.Add(_steps);
        }

        _steps = new(reading.Step, 0);
        _least = _most = _latest = reading.Value;
        _range = habits.CalmRange;
        _length = _unexcused = _changes = 0;
    }
}
