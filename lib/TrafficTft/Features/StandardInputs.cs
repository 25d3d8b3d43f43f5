namespace TrafficTft;

/// <summary>The inputs of the default model.</summary>
internal static class StandardInputs
{
    private const int MostNeighbours = 8;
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
        if ((data.Holidays ?? encoding.Holidays) is { } holidays)
        {
            yield return Known("public_holiday", time => holidays.Contains(time) ? 1 : 0) with { Scaling = InputScaling.None };
        }

        if (encoding.Neighbours.Count > 0)
        {
            yield return NeighbourMean(data, encoding);
        }

        foreach (Covariate covariate in data.Covariates)
        {
            yield return InputColumn.Of(covariate);
        }
    }

    /// <summary>A link counts in both directions, as queues travel upstream.</summary>
    public static Dictionary<string, string[]> NeighboursOf(TrafficData data) => data.Links
        .SelectMany(link => new[] { link, link with { From = link.To, To = link.From } })
        .Where(link => link.From != link.To)
        .GroupBy(link => link.From)
        .ToDictionary(links => links.Key, links => links.OrderBy(link => link.Cost).Select(link => link.To).Distinct().Take(MostNeighbours).ToArray());

    /// <summary>The mean of the neighbours' readings, each on its own scale.</summary>
    private static InputColumn NeighbourMean(TrafficData data, InputEncoding encoding)
    {
        var members = new (Series Readings, Scale Scale)[]?[data.Sensors.Count];
        double Read(int sensor, int step)
        {
            (double sum, int count) = (0, 0);
            foreach ((Series readings, Scale scale) in members[sensor] ??= [.. (encoding.Neighbours.GetValueOrDefault(data.Sensors[sensor]) ?? [])
                .Where(data.Has).Select(name => (data.Readings[data.IndexOf(name)], encoding.Target.BySensor[name]))])
            {
                (sum, count) = double.IsNaN(readings[step]) ? (sum, count) : (sum + scale.Apply(readings[step]), count + 1);
            }

            return sum / count;
        }

        return new("neighbour_mean", CovariateRole.Observed, Varies.ByBoth, Read) { Scaling = InputScaling.None };
    }
}
