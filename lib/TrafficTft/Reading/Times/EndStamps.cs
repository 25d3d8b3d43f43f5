namespace TrafficTft;

/// <summary>Recognises times of day that name the end of their interval, or the whole of it.</summary>
internal static class EndStamps
{
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);

    /// <summary>Days that run to 24:00 and never start at 00:00 are stamped at the ends of their intervals. The files count together.</summary>
    public static void MoveToStarts(IReadOnlyList<TableLayout> layouts, ReadingLog log)
    {
        TimeColumns[] times =
        [
            .. layouts.Where(layout => !layout.IsRowPerDay && !layout.CountsRows).Select(layout => layout.Time),
        ];
        Array.ForEach(times, SpellLastMidnightsAs24);
        TimeSpan[] clocks = [.. times.SelectMany(ClocksOf).Distinct().Order()];
        if (clocks is [var first, .., var last] && first > TimeSpan.Zero && last == Day)
        {
            TimeSpan step = clocks.Zip(clocks.Prepend(TimeSpan.Zero), (later, earlier) => later - earlier).Min();
            Array.ForEach(times, time => time.Revise(stamp => stamp with { Clock = stamp.Clock - step }));
            Array.ForEach(times, time => time.AreStarts = true);
            log.Note("Times: days end at 24:00, so each time names the end of its interval, and was moved to its start.");
        }
    }

    /// <summary>Times that are headed as ends go back by a step, unless they name an interval's last minute, which the grid sees to.</summary>
    public static void MoveHeadedEnds(
        IReadOnlyList<TableLayout> layouts,
        TableTimes[] times,
        ReadOptions options,
        TimeZoneInfo? zone,
        ReadingLog log
    )
    {
        static bool IsLastMoment(TimeSpan clock) => clock.Seconds == 59 || clock.Minutes % 5 == 4;

        TableTimes[] ends =
        [
            .. times.Where(
                (_, table) =>
                    layouts[table] is { IsRowPerDay: false, CountsRows: false, Time: { AreEnds: true } time }
                    && !ClocksOf(time).All(IsLastMoment)
            ),
        ];
        if (ends.Length == 0)
        {
            return;
        }

        long[] ticks =
        [
            .. ends.SelectMany(table => table.Slots).OfType<Moment>().Select(moment => moment.Ticks).Distinct().Order(),
        ];
        var step = new TimeSpan(StepLength.Of(ticks, options.Step, problem => ends[0].Error(0, problem)));
        Array.ForEach(ends, table => table.MoveBack(step, zone));
        log.Note(
            $"Times: their heading says that each ends its interval, so they were moved back by {Words.Duration(step)}, to its start."
        );
    }

    /// <summary>After a date, 07-08 reads as eight minutes past seven, unless every hour is followed by the next.</summary>
    public static void ReadRangesOfHours(TimeColumns time)
    {
        TimeSpan[] clocks = [.. ClocksOf(time).Distinct()];
        if (clocks.Length >= 3 && clocks.All(clock => clock.Seconds == 0 && clock.Minutes % 24 == (clock.Hours + 1) % 24))
        {
            time.Revise(stamp => stamp with { Clock = TimeSpan.FromHours(stamp.Clock?.Hours ?? 0) });
        }
    }

    private static IEnumerable<TimeSpan> ClocksOf(TimeColumns time) =>
        time.Stamps.Select(stamp => stamp?.Clock).OfType<TimeSpan>();

    /// <summary>In rows that are in order, a 00:00 that follows each day's last time under the same date is that day's end.</summary>
    private static void SpellLastMidnightsAs24(TimeColumns time)
    {
        IReadOnlyList<Stamp?> stamps = time.Stamps;
        int[] midnights = [.. Enumerable.Range(0, stamps.Count).Where(index => stamps[index]?.Clock == TimeSpan.Zero)];
        bool EndsItsDay(int index) =>
            index >= 3
            && Enumerable.Range(index - 3, 3).All(before => stamps[before]?.Date == stamps[index]!.Date)
            && stamps[index - 3]!.Clock < stamps[index - 2]!.Clock
            && stamps[index - 1]!.Clock - stamps[index - 2]!.Clock == Day - stamps[index - 1]!.Clock;
        if (midnights.Length >= 2 && midnights.All(EndsItsDay))
        {
            time.Revise(stamp => stamp.Clock == TimeSpan.Zero ? stamp with { Clock = Day } : stamp);
        }
    }
}
