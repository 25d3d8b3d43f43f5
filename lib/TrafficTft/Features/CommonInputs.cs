namespace TrafficTft;

/// <summary>Inputs that are built the same way in any set.</summary>
internal static class CommonInputs
{
    public static InputColumn Sensor(string name, TrafficData data) =>
        new(name, CovariateRole.Static, Varies.BySensor, (sensor, _) => sensor) { Categories = data.Sensors };

    public static InputColumn Position(string name, int history) =>
        new(name, CovariateRole.Known, Varies.ByPosition, (_, position) => (double)position / history) { Scaling = InputScaling.None, IsFixed = true };
}
