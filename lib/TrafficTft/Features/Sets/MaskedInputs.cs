namespace TrafficTft;

/// <summary>The inputs of Autoformer. A missing reading is 0 once scaled, and the mask marks it.</summary>
internal static class MaskedInputs
{
    public static IEnumerable<InputColumn> Of(TrafficData data, InputEncoding encoding)
    {
        int firstAge = 1 + data.Times.StepsSince(encoding.FirstTime);
        return
        [
            .. CommonInputs.Cycle("day", data, time => time.TimeOfDay.TotalDays),
            .. CommonInputs.Cycle("weekday", data, time => CommonInputs.WeekdayOf(time) / 7.0),
            new("age", CovariateRole.Known, Varies.ByStep, (_, step) => Math.Log(Math.Max(1, firstAge + step))),
            CommonInputs.Reading(data),
            new("observed", CovariateRole.Observed, Varies.ByBoth, (sensor, step) => double.IsNaN(data[sensor, step]) ? 0 : 1)
            {
                Scaling = InputScaling.None,
            },
        ];
    }
}
