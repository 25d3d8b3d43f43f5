namespace TrafficTft;

/// <summary>The inputs of the default model.</summary>
internal static class StandardInputs
{
    private static readonly string[] DayNames = Enum.GetNames<DayOfWeek>();

    public static IEnumerable<InputColumn> Of(TrafficData data, InputEncoding encoding)
    {
        InputColumn Known(string name, Func<DateTime, double> value) => new(name, CovariateRole.Known, Varies.ByStep, (_, step) => value(data.Times[step]));

        yield return CommonInputs.Sensor("sensor", data);
        yield return CommonInputs.Position("position", encoding.History);
        yield return Known("day_sine", time => Math.Sin(2 * Math.PI * time.TimeOfDay.TotalDays));
        yield return Known("day_cosine", time => Math.Cos(2 * Math.PI * time.TimeOfDay.TotalDays));
        yield return Known("day_of_week", time => (int)time.DayOfWeek) with { Categories = DayNames };
        yield return CommonInputs.Reading("reading", data, encoding.History);
        yield return new("missing", CovariateRole.Observed, Varies.ByBoth, (sensor, step) => double.IsNaN(data[sensor, step]) ? 1 : 0) { Scaling = InputScaling.None };
        foreach (Covariate covariate in data.Covariates)
        {
            yield return InputColumn.Of(covariate);
        }
    }
}
