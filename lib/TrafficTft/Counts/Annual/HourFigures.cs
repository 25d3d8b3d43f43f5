namespace TrafficTft;

/// <summary>The busiest hour of a mean weekday, or for speeds the slowest. Its start is null if there is none.</summary>
internal readonly record struct Peak(TimeSpan? Start, double Value)
{
    public static Peak None => new(null, double.NaN);
}

/// <summary>A year's figures that need hours. They rest on observed readings alone.</summary>
/// <param name="Morning">The peak that starts before noon.</param>
/// <param name="Evening">The one that starts later.</param>
/// <param name="K30">The 30th-highest clock hour, over the AADT.</param>
/// <param name="D">The heavier of two members' share of that hour.</param>
/// <param name="Percentiles">At <see cref="Levels"/>, of readings that are not added up.</param>
/// <param name="MissingShare">The share of the year's steps that were not observed.</param>
internal readonly record struct HourFigures(
    Peak Morning,
    Peak Evening,
    double K30,
    double D,
    double[] Percentiles,
    double MissingShare
)
{
    public static readonly int[] Levels = [15, 50, 85];

    private const int DesignHour = 30;

    public static HourFigures Of(SiteYear year, DateLayout layout, HolidayCalendar? holidays, bool isSpeed)
    {
        TimeAxis times = layout.Times;
        int[] steps = [.. year.All.Select(layout.StepsOf).SelectMany(day => Enumerable.Range(day.First, day.Count)).Distinct()];
        double ReadingAt(int step) =>
            year.Members.Sum(member => member.Observed[step]) / (layout.IsAdded ? 1 : year.Members.Length);
        (int Step, double Reading)[] observed =
        [
            .. steps.Select(step => (step, Reading: ReadingAt(step))).Where(one => !double.IsNaN(one.Reading)),
        ];
        double missing = Math.Max(0, 1 - (observed.Length * times.Step.TotalDays / year.Days.Count));
        double[] readings = layout.IsAdded
            ? []
            : Statistics.Sorted(year.Members.SelectMany(member => steps.Select(step => member.Observed[step])));
        double[] percentiles = Array.ConvertAll(Levels, level => Statistics.Quantile(readings, level / 100.0));
        if (TimeSpan.TicksPerHour % times.Step.Ticks != 0)
        {
            return new(Peak.None, Peak.None, double.NaN, double.NaN, percentiles, missing);
        }

        bool IsWorking(DateTime time) => !CalendarDay.IsRest((int)time.DayOfWeek) && holidays?.Contains(time.Date) != true;
        ILookup<int, double> bySlot = observed
            .Where(one => IsWorking(times[one.Step]))
            .ToLookup(one => times.SlotOf(times[one.Step]), one => one.Reading);
        double[] profile = new StepRange(0, times.StepsPerDay).Map(slot => Statistics.Mean(bySlot[slot]));
        int hour = times.StepsIn(TimeSpan.FromHours(1));
        Peak PeakAmong(StepRange starts) =>
            Enumerable
                .Range(starts.First, starts.Count)
                .Select(slot => new Peak(slot * times.Step, layout.AmountOf(profile[slot..(slot + hour)].Sum(), hour)))
                .Where(peak => !double.IsNaN(peak.Value))
                .DefaultIfEmpty(Peak.None)
                .MaxBy(peak => isSpeed ? -peak.Value : peak.Value);

        (double k30, double d) =
            layout.IsAdded && year.Estimate.Method == AadtMethod.Permanent
                ? DesignHourOf(year, layout, observed)
                : (double.NaN, double.NaN);
        return new(
            PeakAmong(new(0, 12 * hour)),
            PeakAmong(StepRange.Between(12 * hour, 23 * hour)),
            k30,
            d,
            percentiles,
            missing
        );
    }

    private static (double K30, double D) DesignHourOf(SiteYear year, DateLayout layout, (int Step, double Reading)[] observed)
    {
        TimeAxis times = layout.Times;
        int hour = times.StepsIn(TimeSpan.FromHours(1));
        (int Step, double Reading)[]? design = observed
            .GroupBy(one => (times[one.Step].Ticks / TimeSpan.TicksPerHour, times.OffsetAt(one.Step)))
            .Select(steps => steps.ToArray())
            .Where(steps => steps.Length == hour)
            .OrderByDescending(steps => steps.Sum(one => one.Reading))
            .ElementAtOrDefault(DesignHour - 1);
        double sum = design?.Sum(one => one.Reading) ?? double.NaN;
        double heavier =
            year.Members.Length == 2 && design is not null
                ? year.Members.Max(member => design.Sum(one => member.Observed[one.Step]))
                : double.NaN;
        return (layout.AmountOf(sum, hour) / year.Estimate.Average.Value, heavier / sum);
    }
}
