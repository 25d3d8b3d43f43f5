namespace TrafficTft;

/// <summary>Turns running totals into counts. A step's count is its total less the one before.</summary>
internal static class Differences
{
    /// <summary>After a fall, a count of more than this many times the busiest steps' is no traffic, but the old total come back.</summary>
    private const double MostAfterReset = 2;

    public static TrafficData Of(TrafficData totals, ChosenDates chosen, ReadingLog log)
    {
        (Series Counts, int[] Falls)[] results = Cores.Map(totals.Sensors.Count, sensor => Of(totals.Readings[sensor]));
        int falls = results.Sum(result => result.Falls.Length);
        BadInputException.ThrowUnless(
            4 * falls < totals.Readings.Sum(series => (long)series.CountObserved()),
            $"{totals.Name}: the values fall about as often as they rise, so they are no running totals. Leave --cumulative out."
        );
        BadInputException.ThrowUnless(
            results.Any(result => result.Counts.ObservedSteps().Any()),
            $"{totals.Name}: --cumulative needs totals at two steps in a row, and there are none. Give more data."
        );
        log.Note(
            "Running totals: each count is its total less the one before, so the first step and each one after a gap are missing."
        );

        // A counter that is reset at one time of day loses nothing by it.
        bool IsUnplanned(int[] own) =>
            own.Any(chosen.Has) && (own.Length < 2 || own.DistinctBy(step => totals.Times[step].TimeOfDay).Count() > 1);
        log.Warn(
            Finding.IncompleteSums.For(
                totals
                    .Sensors.Where((_, sensor) => IsUnplanned(results[sensor].Falls))
                    .Select(name => name.Split(SensorNames.PartMark)[0])
                    .Distinct(),
                names =>
                    $"The totals of {names} fall at times. Such a step has only what was counted since the reset, and may be too low; where the fall was no reset, it is missing."
            )
        );
        return totals.WithSeries(results.Select(result => result.Counts));
    }

    private static (Series Counts, int[] Falls) Of(Series totals)
    {
        double ChangeAt(int step) => totals[step] - totals[step - 1];

        int[] falls = [.. totals.ObservedSteps().Where(step => ChangeAt(step) < 0)];
        IEnumerable<double> ordinary = totals.ObservedSteps().Where(step => !(ChangeAt(step - 1) < 0)).Select(ChangeAt);
        double most = MostAfterReset * ordinary.Where(change => change >= 0).DefaultIfEmpty().Max();
        bool ComesBack(int step) => ChangeAt(step - 1) < 0 && ChangeAt(step) > most;

        double CountAt(int step) =>
            ChangeAt(step) < 0 ? (totals[step] <= most && !ComesBack(step + 1) ? totals[step] : double.NaN)
            : ComesBack(step) ? double.NaN
            : Math.Round(ChangeAt(step), 6);

        var counts = new Series.Builder(totals.Length);
        foreach (int step in totals.ObservedSteps())
        {
            counts[step] = CountAt(step);
        }

        return (counts.Build(), falls);
    }
}
