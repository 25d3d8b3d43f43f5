namespace TrafficTft;

/// <summary>The events of some data, by sensor and with their steps.</summary>
internal sealed class PlacedEvents
{
    private readonly ILookup<string?, (TrafficEvent Event, StepRange Steps)> _bySensor;
    private readonly IReadOnlyList<string> _sensors;

    /// <param name="data">With its events.</param>
    /// <param name="ahead">How many steps past its end matter.</param>
    public PlacedEvents(TrafficData data, int ahead = 0)
    {
        TimeAxis times = data.Events.Count > 0 && ahead > 0 ? data.Times.Extended(ahead) : data.Times;
        _sensors = data.Sensors;
        _bySensor = data
            .Events.Distinct()
            .Select(one => (Event: one, Steps: one.StepsOn(times)))
            .Where(one => one.Steps.Count > 0)
            .ToLookup(one => one.Event.Sensor);
    }

    public bool IsEmpty => _bySensor.Count == 0;

    public IEnumerable<(TrafficEvent Event, StepRange Steps)> Of(int sensor) =>
        _bySensor[_sensors[sensor]].Concat(_bySensor[null]);

    public bool Holds(int sensor, int step) => !IsEmpty && Of(sensor).Any(one => one.Steps.Contains(step));
}
