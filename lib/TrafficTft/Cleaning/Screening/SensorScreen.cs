namespace TrafficTft;

/// <summary>
/// Takes one sensor's readings in order, at a cost that does not follow its history, and finds those that are not traffic. A reading
/// joins what is normal only a day later, and only if no screen has found fault with it by then.
/// </summary>
internal sealed class SensorScreen
{
    private readonly Habits _habits;
    private readonly SpikeScreen _spikes;
    private readonly SurgeScreen _surges;
    private readonly RunScreen _runs;
    private readonly FlickerScreen _flickers;
    private readonly Queue<TimedReading> _waiting = new();
    private readonly int _wait;

    public SensorScreen(TimeAxis times)
    {
        _habits = new(times);
        _spikes = new(times);
        _surges = new(times, _habits, _spikes);
        _runs = new(times, _habits);
        _flickers = new(times, _habits);
        _wait = Math.Max(times.StepsPerDay, FlickerScreen.LeastReadings);
    }

    public IEnumerable<Suspect> Found => [.. _spikes.Found, .. _surges.Found, .. _runs.Found, .. _flickers.Found];

    public void Add(TimedReading reading)
    {
        while (_waiting.TryPeek(out TimedReading earlier) && earlier.Step <= reading.Step - _wait)
        {
            int step = _waiting.Dequeue().Step;
            if (!_runs.Found.Holds(step) && !_flickers.Found.Holds(step) && !_surges.Found.Holds(step) && !_runs.MayHold(step))
            {
                _habits.Learn(earlier);
            }
        }

        if (_surges.Accepts(reading) && _spikes.Accepts(reading.Step, reading.Value))
        {
            _runs.Add(reading);
            _flickers.Add(reading);
            _waiting.Enqueue(reading);
        }
    }
}
