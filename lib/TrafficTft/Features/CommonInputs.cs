namespace TrafficTft;

/// <summary>Inputs that are built the same way in any set.</summary>
internal static class CommonInputs
{
    public static InputColumn Sensor(string name, TrafficData data) =>
        new(name, CovariateRole.Static, Varies.BySensor, (sensor, _) => sensor) { Categories = data.Sensors };

    public static InputColumn Position(string name, int history) =>
        new(name, CovariateRole.Known, Varies.ByPosition, (_, position) => (double)position / history) { Scaling = InputScaling.None, IsFixed = true };

    /// <summary>The readings. A gap repeats the last reading, for at most the length of the history.</summary>
    public static InputColumn Reading(string name, TrafficData data, int history) =>
        new(name, CovariateRole.Observed, Varies.ByBoth, (sensor, step) => data.Readings[sensor].Latest(step, history)) { Scaling = InputScaling.Target };

    public static InputColumn FromScale(string name, TrafficData data, TargetScale target, Func<Scale, double> part) =>
        new(name, CovariateRole.Static, Varies.BySensor, (sensor, _) => part(target.BySensor[data.Sensors[sensor]])) { IsFixed = true };
}
