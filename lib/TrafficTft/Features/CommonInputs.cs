namespace TrafficTft;

/// <summary>Inputs that are built the same way in any set.</summary>
internal static class CommonInputs
{
    public const string ReadingName = "reading";

    public static InputColumn Sensor(string name, TrafficData data) =>
        new(name, CovariateRole.Static, Varies.BySensor, (sensor, _) => sensor) { Categories = data.Sensors };

    public static InputColumn Reading(TrafficData data) =>
        new(ReadingName, CovariateRole.Observed, Varies.ByBoth, (sensor, step) => data[sensor, step])
        {
            Scaling = InputScaling.Target,
        };

    public static InputColumn Calendar(string name, TrafficData data, Func<DateTime, double> value) =>
        new(name, CovariateRole.Known, Varies.ByStep, (_, step) => value(data.Times[step]));

    /// <summary>The sine and cosine of a phase, which is given in turns.</summary>
    public static InputColumn[] Cycle(string name, TrafficData data, Func<DateTime, double> turns) =>
        [
            Calendar($"{name}_sine", data, time => Math.Sin(2 * Math.PI * turns(time))) with
            {
                Scaling = InputScaling.None,
            },
            Calendar($"{name}_cosine", data, time => Math.Cos(2 * Math.PI * turns(time))) with
            {
                Scaling = InputScaling.None,
            },
        ];

    /// <summary>From 0 on Monday.</summary>
    public static int WeekdayOf(DateTime time) => ((int)time.DayOfWeek + 6) % 7;

    public static InputColumn Position(string name, int history) =>
        new(name, CovariateRole.Known, Varies.ByPosition, (_, position) => (double)position / history)
        {
            Scaling = InputScaling.None,
            IsFixed = true,
        };
}
