namespace TrafficTft.Benchmarks;

/// <summary>The error of clean in gaps that are cut out of the data at random, beside that of two simple rules.</summary>
internal static class Gaps
{
    private const int WeeksEachSide = 2;

    // One gap in each stretch of this many gap lengths, so that about 5% of the readings are cut.
    private const int Spacing = 20;

    public static Dictionary<string, double> Measure(TrafficData data)
    {
        int day = data.Times.StepsPerDay;
        var figures = new Dictionary<string, double>();
        foreach ((string gap, int length) in new[] { ("hour", day / 24), ("day", day), ("week", 7 * day) })
        {
            HashSet<(int Sensor, int Step)> cut = [.. Cut(data, length)];
            TrafficData rest = data.WithReadings((sensor, step, value) => cut.Contains((sensor, step)) ? double.NaN : value);
            TrafficData cleaned = rest.Clean().Data;
            Estimates[] all =
            [
                .. cut.Select(place => new Estimates(
                        data[place.Sensor, place.Step],
                        cleaned[place.Sensor, place.Step],
                        Interpolated(rest.Readings[place.Sensor], place.Step),
                        WeeklyMedian(rest.Readings[place.Sensor], place.Step, 7 * day)
                    ))
                    .Where(estimates => estimates.AreComplete),
            ];
            figures[$"{gap}_share_scored"] = (double)all.Length / cut.Count;
            figures[$"{gap}_clean_mae"] = all.Average(one => Math.Abs(one.Clean - one.Actual));
            figures[$"{gap}_linear_mae"] = all.Average(one => Math.Abs(one.Linear - one.Actual));
            figures[$"{gap}_median_mae"] = all.Average(one => Math.Abs(one.Median - one.Actual));
            figures[$"{gap}_clean_bias"] = (all.Sum(one => one.Clean) / all.Sum(one => one.Actual)) - 1;
            figures[$"{gap}_median_bias"] = (all.Sum(one => one.Median) / all.Sum(one => one.Actual)) - 1;
        }

        return figures;
    }

    /// <summary>Only whole runs of readings are cut, so that a gap has the stated length and a reading at each end.</summary>
    private static IEnumerable<(int Sensor, int Step)> Cut(TrafficData data, int length)
    {
        var random = new SeededRandom(1);
        int stretch = Spacing * length;
        return from sensor in Enumerable.Range(0, data.Sensors.Count)
            from index in Enumerable.Range(0, data.Steps / stretch)
            let first = (index * stretch) + 1 + random.Next(stretch - length - 1)
            where Enumerable.Range(first - 1, length + 2).All(step => !double.IsNaN(data[sensor, step]))
            from step in Enumerable.Range(first, length)
            select (sensor, step);
    }

    private static double Interpolated(Series readings, int step)
    {
        (int before, int after) = (step, step);
        while (double.IsNaN(readings[before]))
        {
            before--;
        }

        while (double.IsNaN(readings[after]))
        {
            after++;
        }

        return double.Lerp(readings[before], readings[after], (double)(step - before) / (after - before));
    }

    private static double WeeklyMedian(Series readings, int step, int week)
    {
        double[] others =
        [
            .. Enumerable
                .Range(-WeeksEachSide, (2 * WeeksEachSide) + 1)
                .Select(weeks => step + (weeks * week))
                .Where(other => other >= 0 && other < readings.Length)
                .Select(other => readings[other])
                .Where(value => !double.IsNaN(value)),
        ];
        return others.Length == 0 ? double.NaN : Statistics.Median(others);
    }

    private readonly record struct Estimates(double Actual, double Clean, double Linear, double Median)
    {
        public bool AreComplete => !double.IsNaN(Clean + Linear + Median);
    }
}
