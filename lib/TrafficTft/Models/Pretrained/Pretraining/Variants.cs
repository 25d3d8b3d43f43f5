namespace TrafficTft;

/// <summary>Makes more to learn from out of the data that is given: other step lengths, and occupancies.</summary>
internal static class Variants
{
    /// <summary>Each variant has at most so many sensors, which bounds the memory.</summary>
    private const int MostSensors = 48;

    private const int MostSplitSteps = 60_000;

    private static readonly TimeSpan Minute = TimeSpan.FromMinutes(1);
    private static readonly int[] LongerMinutes = [10, 15, 30, 60, 180, 360, 1440];

    /// <summary>The same readings as means over each longer step, and for counts at five minutes or less, dealt out to single minutes.</summary>
    public static IEnumerable<TrafficData> AtOtherSteps(TrafficData data, SeededRandom random)
    {
        if (data.Times.Days.Count < 7)
        {
            yield break;
        }

        TimeSpan step = data.Times.Step;
        foreach (
            TimeSpan longer in LongerMinutes
                .Select(minutes => minutes * Minute)
                .Where(longer => longer > step && longer.Ticks % step.Ticks == 0)
        )
        {
            if (Averaged(Few(data), longer) is { } averaged)
            {
                yield return averaged;
            }
        }

        if (data.Quantity == Quantity.Count && step > Minute && step <= 5 * Minute && step.Ticks % Minute.Ticks == 0)
        {
            yield return Split(Few(data), (int)(step / Minute), random);
        }
    }

    /// <summary>Flow over speed, which is what an occupancy measures, for each two sets that hold the same sensors at the same times.</summary>
    public static IEnumerable<TrafficData> Occupancies(IReadOnlyList<TrafficData> sets) =>
        from flows in sets
        from speeds in sets
        where flows.Sensors.SequenceEqual(speeds.Sensors) && flows.Steps == speeds.Steps && flows.Times[0] == speeds.Times[0]
        where VariationOf(speeds) < VariationOf(flows) / 2
        select flows.WithReadings(
            (sensor, step, flow) => speeds[sensor, step] > 0 ? flow / speeds[sensor, step] : double.NaN
        ) with
        {
            Quantity = Quantity.Other,
        };

    /// <summary>A typical sensor's standard deviation over its mean. Speeds vary far less than flows.</summary>
    private static double VariationOf(TrafficData data) =>
        Statistics.Median(
            data.Readings.Select(series => Statistics.Moments(series.Observed()))
                .Select(moments => Math.Sqrt(moments.Squares / moments.Count) / moments.Mean)
        );

    private static TrafficData Few(TrafficData data) => data.Only(Statistics.Thinned(data.Sensors, MostSensors));

    /// <summary>An interval that lacks over a twentieth of its readings is missing. Null if fewer than ten are left.</summary>
    private static TrafficData? Averaged(TrafficData data, TimeSpan step)
    {
        DateTime start = data.Times[0].Date;
        int[] intervals = [.. data.Times.Over(new StepRange(0, data.Steps)).Select(time => (int)((time - start) / step))];
        int steps = intervals.Max() + 1;
        double needed = 0.95 * (step / data.Times.Step);
        Series Mean(Series series)
        {
            var sums = new double[steps];
            var counts = new int[steps];
            foreach (int observed in series.ObservedSteps())
            {
                sums[intervals[observed]] += series[observed];
                counts[intervals[observed]]++;
            }

            return Series.Of(steps, interval => counts[interval] >= needed ? sums[interval] / counts[interval] : double.NaN);
        }

        return steps < 10
            ? null
            : Remade(data, TimeAxis.Regular(DateTime.SpecifyKind(start, DateTimeKind.Unspecified), step, steps), Mean);
    }

    /// <summary>Each vehicle goes to one of its step's minutes at random.</summary>
    private static TrafficData Split(TrafficData data, int parts, SeededRandom random)
    {
        const int MostVehicles = 5000;
        int steps = Math.Min(data.Steps, MostSplitSteps / parts);
        Series Dealt(Series series)
        {
            var values = new double[steps * parts];
            for (int step = 0; step < steps; step++)
            {
                bool isCount = series[step] is >= 0 and <= MostVehicles;
                values.AsSpan(step * parts, parts).Fill(isCount ? 0 : double.NaN);
                for (int vehicle = 0; isCount && vehicle < series[step]; vehicle++)
                {
                    values[(step * parts) + random.Next(parts)]++;
                }
            }

            return Series.Of(values);
        }

        return Remade(data, TimeAxis.Regular(data.Times[0], Minute, steps * parts), Dealt);
    }

    private static TrafficData Remade(TrafficData data, TimeAxis times, Func<Series, Series> remake) =>
        new(times, data.Sensors, data.Readings.Select(remake).ToArray()) { Holidays = data.Holidays };
}
