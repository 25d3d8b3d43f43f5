namespace TrafficTft;

/// <summary>
/// The input of the networks over all sensors: the reading, min-max scaled, with gaps filled as in the MIHDSAN paper. What can fill
/// a gap depends on how long before the origin it lies, so the reading comes in three columns.
/// </summary>
internal static class JointInputs
{
    public static InputSource Of(TrafficData data, IReadOnlyList<SensorRange> sensors)
    {
        int week = data.Times.StepsPerWeek;
        Dictionary<string, SensorRange> ranges = sensors.ToDictionary(range => range.Sensor);
        InputColumn Filled(string name, int age) => new(name, CovariateRole.Observed, Varies.ByBoth, block =>
            {
                Series series = data.Readings[block.Sensor];
                SensorRange range = ranges[data.Sensors[block.Sensor]];
                return block.Steps.Map(step => Scaled(GapFilling.FromNeighbours(series, step, step + age, week), range));
            });

        return new([Filled("at_the_origin", 0), Filled("within_a_week", 1), Filled("earlier", week)]);
    }

    /// <summary>The column for a step that lies <paramref name="age"/> steps before the origin.</summary>
    public static int ColumnFor(int age, int week) =>
        age >= week ? 2
        : age >= 1 ? 1
        : 0;

    public static double Scaled(double reading, SensorRange range)
    {
        double scaled = ((double.IsNaN(reading) ? range.Mean : reading) - range.Least) / range.Range;
        return range.Bound is { } bound ? Math.Clamp(scaled, -bound, bound) : scaled;
    }
}
