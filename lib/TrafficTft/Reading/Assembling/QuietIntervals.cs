namespace TrafficTft;

/// <summary>Where vehicles were counted row by row, an interval with none is 0 while the counter ran.</summary>
internal static class QuietIntervals
{
    /// <summary>A whole day with no vehicle is an outage, at a sensor that would have seen at least this many.</summary>
    private const int LeastExpected = 10;

    public static TrafficData Fill(TrafficData data, ChosenDates chosen, ReadingLog log)
    {
        List<string> interrupted = [];
        Series Filled(Series series, int sensor)
        {
            int[] busy = [.. series.ObservedSteps()];
            double perStep = series.Observed().Sum() / (busy[^1] - busy[0] + 1);
            var filled = new Series.Builder(data.Steps);
            foreach ((int before, int after) in busy.Prepend(-1).Zip(busy.Append(data.Steps)))
            {
                int quiet = after - before - 1;
                bool isOutage = quiet >= data.Times.StepsPerDay && quiet * perStep >= LeastExpected;
                interrupted.AddRange(isOutage && chosen.HasAny(new StepRange(before + 1, quiet)) ? [data.Sensors[sensor]] : []);
                for (int step = before + 1; step < after && !isOutage; step++)
                {
                    filled[step] = 0;
                }
            }

            Array.ForEach(busy, step => filled[step] = series[step]);
            return filled.Build();
        }

        TrafficData whole = data.WithSeries(data.Readings.Select(Filled));
        log.Note("Intervals: one with no vehicle is 0. The first and the last interval may have been counted only in part.");
        if (interrupted.Count > 0)
        {
            log.Warn(
                Finding.MissingReadings,
                $"{Words.List(interrupted.Distinct())} saw no vehicle for a day or more. The counter is taken to have been off, and those intervals are missing.",
                interrupted.Distinct()
            );
        }

        return whole;
    }
}
