namespace TrafficTft;

/// <summary>Counters that share a step and not its start would pass for one set at a shorter step, half of it missing.</summary>
internal static class SensorGrids
{
    private const int LeastReadings = 12;
    private const int SampledReadings = 500;

    /// <exception cref="BadInputException">
    /// No sensor keeps the data's step, and their own steps start at different times. Or the times were ends, and moving them back
    /// by the data's step was not enough for all.
    /// </exception>
    public static void RefuseDifferent(TrafficData data, bool areEnds)
    {
        List<(string Sensor, int First, int Length)> grids = [];
        foreach ((string sensor, Series series) in data.Sensors.Zip(data.Readings))
        {
            int[] steps = [.. series.ObservedSteps().Take(SampledReadings)];
            int[] gaps = [.. steps.Zip(steps.Skip(1), (earlier, later) => later - earlier)];
            if (gaps.Contains(1) && !areEnds)
            {
                return;
            }

            if (
                steps.Length >= LeastReadings
                && gaps.Min() is > 1 and var length
                && length < data.Times.StepsPerDay
                && gaps.All(gap => gap % length == 0)
            )
            {
                grids.Add((sensor, steps[0], length));
            }
        }

        BadInputException.ThrowUnless(
            !areEnds || grids.Count == 0,
            $"{data.Name}: its times are the ends of intervals, and those of {Words.List(grids.Select(grid => grid.Sensor))} are longer than the others. Give each step a file of its own."
        );
        foreach (var alike in grids.GroupBy(grid => grid.Length))
        {
            if (alike.DistinctBy(grid => grid.First % grid.Length).ToArray() is [var one, var other, ..])
            {
                throw new BadInputException(
                    $"{data.Name}: '{one.Sensor}' and '{other.Sensor}' both report every {Words.Duration(data.Times.Step * one.Length)}, on different grids: "
                        + $"from {data.Times.Format(one.First)} and from {data.Times.Format(other.First)}. Their readings cover different intervals, so give each grid a file of its own."
                );
            }
        }
    }
}
