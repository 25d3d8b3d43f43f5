namespace TrafficTft;

/// <summary>Inputs that are built the same way in any set.</summary>
internal static class CommonInputs
{
    public const string ReadingName = "reading";

    public static InputColumn Sensor(string name, TrafficData data) =>
        new(name, CovariateRole.Static, Varies.BySensor, (sensor, _) => sensor) { Categories = data.Sensors };

    public static InputColumn Reading(TrafficData data) =>
        new(ReadingName, CovariateRole.Observed, Varies.ByBoth, block => data.Readings[block.Sensor].Over(block.Steps))
        {
            Scaling = InputScaling.Target,
        };

    public static InputColumn Calendar(string name, TrafficData data, Func<DateTime, double> value) =>
        new(name, CovariateRole.Known, Varies.ByStep, block =>
            Array.ConvertAll(data.Times.Over(block.Steps), time => value(time))
        );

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

    /// <summary>The step of the day, as a category.</summary>
    public static InputColumn TimeOfDay(TrafficData data) =>
        Calendar("time_of_day", data, time => data.Times.SlotOf(time)) with
        {
            Categories = ThesisInputs.Numbered("slot", data.Times.StepsPerDay),
        };

    public static InputColumn DayOfWeek(TrafficData data) =>
        Calendar("day_of_week", data, time => (int)time.DayOfWeek) with
        {
            Categories = Enum.GetNames<DayOfWeek>(),
        };

    /// <summary>What a raw output is added to, and what it is first multiplied by. They end a scaled source's columns.</summary>
    public static InputColumn[] OutputScale(TrafficData data, TargetScale target) =>
        [
            new("centre", CovariateRole.Known, Varies.BySensor, (sensor, _) => target.BySensor[data.Sensors[sensor]].Centre),
            new("spread", CovariateRole.Known, Varies.BySensor, (sensor, _) => target.BySensor[data.Sensors[sensor]].Spread),
        ];

    public static InputColumn Position(string name, int history) =>
        new(name, CovariateRole.Known, Varies.ByPosition, (_, position) => (double)position / history)
        {
            Scaling = InputScaling.None,
            IsFixed = true,
        };
}
