using System.Collections.Concurrent;

namespace TrafficTft;

/// <summary>Each sensor's annual average over any year, by the method that its readings allow.</summary>
internal sealed class CountYears
{
    private readonly TrafficData _data;
    private readonly ConcurrentDictionary<StepRange, Lazy<PermanentCounters>> _permanent = [];

    /// <param name="observed">The sound readings.</param>
    /// <param name="filled">The same after cleaning.</param>
    public CountYears(TrafficData observed, TrafficData filled)
    {
        _data = filled;
        Layout = new(filled);
        var events = new PlacedEvents(filled);
        Sites = Cores.Map(filled.Sensors.Count, sensor => new SiteDays(
            Layout,
            observed.Readings[sensor],
            filled.Readings[sensor],
            step => events.Holds(sensor, step)
        ));
    }

    public DateLayout Layout { get; }

    public IReadOnlyList<SiteDays> Sites { get; }

    /// <summary>
    /// The year that a sensor's latest readings stand for. Years count back from the data's end, so that short counts share theirs. A
    /// counter that stopped sooner has the year up to its last day, if that holds more of it.
    /// </summary>
    public StepRange LatestYearOf(int sensor)
    {
        SiteDays site = Sites[sensor];
        int[] all = [.. Enumerable.Range(Layout.Days.First, Layout.Days.Count)];
        DateOnly start = DateLayout.DateOf(Layout.Days.First);
        int leastEnd = start.DayOfYear == 1 ? DateLayout.CalendarYear(start.Year).End - 1 : start.DayNumber + 364;
        StepRange UpTo(int last) => DateLayout.YearUpTo(Math.Max(leastEnd, last));
        int DaysIn(StepRange year) => Enumerable.Range(year.First, year.Count).Count(day => site[day].HasReading);

        int lastDay = all.LastOrDefault(day => site[day].IsCounted, all.LastOrDefault(day => site[day].HasReading, all[^1]));
        StepRange shared = UpTo(all.LastOrDefault(Layout.IsWhole, all[^1]));
        while (shared.First > lastDay)
        {
            shared = UpTo(shared.First - 1);
        }

        StepRange own = UpTo(lastDay);
        return PermanentCounters.IsPermanent(site, own) || 2 * DaysIn(shared) < DaysIn(own) ? own : shared;
    }

    public YearEstimate Of(int sensor, StepRange year)
    {
        PermanentCounters permanent = _permanent.GetOrAdd(year, _ => new(() => new(Sites, year))).Value;
        if (permanent.Has(sensor))
        {
            return permanent.Estimate(sensor);
        }

        // One road's jams say nothing of another's, so speeds are not expanded.
        if (Layout.IsAdded && new Expansion(Layout, Sites, permanent).Of(sensor) is { } expanded)
        {
            return expanded;
        }

        double[] daily = year.Map(day => Sites[sensor][day].Amount);
        int[] days = [.. Enumerable.Range(year.First, year.Count).Where(day => !double.IsNaN(daily[day - year.First]))];
        return new(
            days.Length > 0 ? AadtMethod.MeanOfDays : AadtMethod.None,
            Ranged.None with
            {
                Value = Statistics.Mean(daily),
            },
            daily
        )
        {
            Days = days,
        };
    }

    /// <summary>The averages that are not of a year, each with its real cause, and those that rest on one permanent counter.</summary>
    public IEnumerable<Diagnostic> Doubts(IReadOnlyList<YearEstimate> estimates)
    {
        IEnumerable<string> Where(Func<YearEstimate, bool> holds) => _data.Sensors.Where((_, sensor) => holds(estimates[sensor]));
        string? CauseOf(YearEstimate one) =>
            one.Method != AadtMethod.MeanOfDays ? null
            : one.Days.Length >= 7 && !one.Days.Any(DateLayout.IsWeekend) ? "they hold no weekend"
            : one.Days.Length >= 7 && one.Days.DistinctBy(day => day % 7).Count() < 7 ? "they lack some days of the week"
            : one.Days.Length >= PermanentCounters.LeastShare * one.Daily.Length
                ? "too many of them are estimates or lie in events"
            : "they are too few to show the seasons";

        string remedy = Layout.IsAdded
            ? ", and no permanent counter in the data has those days. Add one that ran for most of that year"
            : ". Give more of the year's readings";
        return
        [
            .. estimates
                .Select(CauseOf)
                .OfType<string>()
                .Distinct()
                .SelectMany(cause =>
                    Finding.ShortRecord.For(Where(one => CauseOf(one) == cause), names =>
                        $"{names}: the average is only the mean of the days counted, and not of a year: {cause}{remedy}."
                    )
                ),
            .. Finding.ShortRecord.For(Where(one => one is { Method: AadtMethod.Expanded, Peers: 1 }), names =>
                $"{names}: only one permanent counter has those days, so the expansion could not be tried, and its range is a wide guess. Add more permanent counters."
            ),
        ];
    }
}
