namespace TrafficTft;

/// <summary>A stretch in which a counter gave one total for several steps, and nothing for the steps between.</summary>
/// <param name="Steps">From its first reading to its last.</param>
/// <param name="Length">How many steps each total covers.</param>
/// <param name="KnownAt">The first step by which the counter is known to have gone on at the shorter step; the greatest number if it never does.</param>
internal readonly record struct LongerStretch(StepRange Steps, int Length, int KnownAt)
{
    /// <summary>The steps that each total stands for. The reading with which the shorter step begins is none.</summary>
    public IEnumerable<StepRange> Intervals(Series series)
    {
        for (int step = Steps.First; step < Steps.End; step += Length)
        {
            if (!double.IsNaN(series[step]) && double.IsNaN(series.Latest(step + Length - 1, Length - 2)))
            {
                yield return new(step, Length);
            }
        }
    }
}

/// <summary>Finds where a counter reports at a longer step than its data has.</summary>
internal static class LongerSteps
{
    /// <summary>One sensor's stretches. A count must be a total; any other quantity is a mean, whatever its size.</summary>
    public static LongerStretch[] In(TrafficData data, int sensor) =>
        data.Quantity == Quantity.Count
            ? OfTotals(data.Readings[sensor], data.Times)
            : [.. EvenlySpaced(data.Readings[sensor], data.Times)];

    /// <summary>The series with a value at every step of each longer interval.</summary>
    /// <param name="series">The readings.</param>
    /// <param name="stretches">Its stretches.</param>
    /// <param name="shareOf">Gives that value, from the interval and its reading.</param>
    public static Series Spread(Series series, LongerStretch[] stretches, Func<StepRange, double, double> shareOf)
    {
        if (stretches.Length == 0)
        {
            return series;
        }

        double[] values = series.ToArray();
        foreach (StepRange interval in stretches.SelectMany(stretch => stretch.Intervals(series)))
        {
            values.AsSpan(interval.First..Math.Min(interval.End, values.Length)).Fill(shareOf(interval, series[interval.First]));
        }

        return Series.Of(values);
    }

    /// <summary>The stretches of evenly spaced readings, whatever they hold. Each is known once it has lasted a day.</summary>
    public static List<LongerStretch> EvenlySpaced(Series series, TimeAxis times)
    {
        var spacing = new EvenSpacing(times);
        foreach (int step in series.ObservedSteps())
        {
            spacing.Add(step);
        }
        return spacing.Found;
    }

    /// <summary>Those that hold totals. Evenly spaced counts that are no larger than the others have only lost the readings between them.</summary>
    private static LongerStretch[] OfTotals(Series series, TimeAxis times)
    {
        List<LongerStretch> stretches = EvenlySpaced(series, times);
        if (stretches.Count == 0)
        {
            return [];
        }

        int[] shorter = [.. series.Without(stretches.Select(stretch => stretch.Steps)).ObservedSteps()];
        double MeanAt(IEnumerable<int> steps) => Statistics.Mean(steps.Select(step => series[step]));
        IEnumerable<LongerStretch> Judged(LongerStretch stretch)
        {
            int end = Math.Max(Statistics.CountUpTo(shorter, stretch.Steps.First), times.StepsPerDay);
            if (end > shorter.Length)
            {
                // With nothing to compare, they are totals if they start where such intervals would. A count at noon each day is none.
                return times.SlotOf(times[stretch.Steps.First]) % stretch.Length == 0
                    ? [stretch with { KnownAt = int.MaxValue }]
                    : [];
            }

            // The square root lies halfway between a single step and a total, as ratios go.
            int[] compared = shorter[Math.Max(0, end - times.StepsPerWeek)..end];
            int knownAt = Math.Max(stretch.KnownAt, compared[^1]);
            double size = MeanAt(
                Enumerable.Range(stretch.Steps.First, Math.Min(knownAt + 1, stretch.Steps.End) - stretch.Steps.First)
            );

            // Until a day at the shorter step has followed, the totals are what the counter reports, and all that there is to forecast from.
            int resumed = Statistics.CountUpTo(shorter, stretch.Steps.End - 1) + times.StepsPerDay - 1;
            int overAt = resumed < shorter.Length ? Math.Max(knownAt, shorter[resumed]) : int.MaxValue;
            return size > Math.Sqrt(stretch.Length) * MeanAt(compared) ? [stretch with { KnownAt = overAt }] : [];
        }

        return [.. stretches.SelectMany(Judged)];
    }
}
