namespace TrafficTft;

/// <summary>Which days a profile tells apart.</summary>
internal enum DayGrouping
{
    WeekdayOrWeekend,
    EachWeekday,
}

/// <summary>
/// Each sensor's median by time of day and kind of day. A weekday with no reading at a time takes that of like days.
/// Where those have none either, the cell holds a mere stand-in, which forecasts replace or name.
/// </summary>
internal sealed record SeasonalProfile(DayGrouping Days, int Slots, IReadOnlyDictionary<string, float[]> BySensor)
{
    /// <summary>Below this many weeks, a weekday's own median is noisier than the one it shares with the others.</summary>
    private const int WeeksForEachWeekday = 4;

    /// <summary>In fine-tuning, an earlier median counts for as much as this many readings.</summary>
    private const double EarlierReadings = 2;

    /// <summary>Whether a holiday counts as a Sunday. In files of format version 1 it does not.</summary>
    public bool KnowsHolidays { get; init; }

    /// <summary>The holidays of training, which serve data that names none.</summary>
    public HolidayCalendar? Holidays { get; init; }

    public static SeasonalProfile Fit(TrafficData data, bool? byWeekday = null)
    {
        bool each = byWeekday ?? data.Steps >= WeeksForEachWeekday * data.Times.StepsPerWeek;
        DayGrouping days = each ? DayGrouping.EachWeekday : DayGrouping.WeekdayOrWeekend;
        return new SeasonalProfile(days, data.Times.StepsPerDay, new Dictionary<string, float[]>()).Learn(data);
    }

    /// <summary>Adds this data to what is known. Times that it lacks keep their earlier medians, moved to its level.</summary>
    public SeasonalProfile Learn(TrafficData data) =>
        (this with { KnowsHolidays = true, Holidays = data.Holidays ?? Holidays }).WithMedians(data, [.. data.Sensors]);

    /// <summary>Adds a profile, from their own readings, for the sensors that have none.</summary>
    public SeasonalProfile WithSensorsOf(TrafficData data) =>
        WithMedians(data, [.. data.Sensors.Where(sensor => !BySensor.ContainsKey(sensor))]);

    public int Kinds() => Days == DayGrouping.EachWeekday ? 7 : 2;

    /// <summary>The place of each step in a sensor's profile.</summary>
    public int[] CellsOf(TrafficData data, StepRange steps) =>
        [.. CalendarOf(data, steps).Days.SelectMany(day => day.Slots, (day, slot) => (KindOf(day) * Slots) + slot)];

    private DayCalendar CalendarOf(TrafficData data, StepRange steps) =>
        new(data.Times, steps, KnowsHolidays ? data.Holidays ?? Holidays : null);

    private int KindOf(CalendarDay day) =>
        Days == DayGrouping.EachWeekday ? day.Weekday
        : day.IsRestDay ? 1
        : 0;

    private static float[] Blended(Estimate[] cells, float[] earlier)
    {
        int[] seen = [.. Enumerable.Range(0, cells.Length).Where(cell => cells[cell].Exists)];
        double before = seen.Sum(cell => Math.Abs((double)earlier[cell]));
        double level = before > 0 ? seen.Sum(cell => Math.Abs(cells[cell].Value)) / before : 1;
        float Blend(Estimate cell, float old)
        {
            double share = before == 0 ? 1 : cell.Readings / (cell.Readings + EarlierReadings);
            return (float)(cell.Exists ? double.Lerp(level * old, cell.Value, share) : level * old);
        }

        return [.. cells.Zip(earlier, Blend)];
    }

    private SeasonalProfile WithMedians(TrafficData data, string[] sensors)
    {
        if (sensors.Length == 0)
        {
            return this;
        }

        DayCalendar calendar = CalendarOf(data, new StepRange(0, data.Steps));
        CalendarDay[][] byKind =
        [
            .. Enumerable.Range(0, Kinds()).Select(kind => calendar.Days.Where(day => KindOf(day) == kind).ToArray()),
        ];
        float[] ProfileOf(int index)
        {
            Series series = data.Readings[data.IndexOf(sensors[index])];
            var table = new DayTable(series, calendar);
            var room = new double[calendar.Days.Count];
            var overall = new Lazy<double>(() => Statistics.Median(series.Observed().DefaultIfEmpty()));
            Estimate Median(CalendarDay[] days, int slot) => Estimate.MedianOf(table.Column(days, slot, room), Evidence.LikeDays);
            double StandIn(int kind, int slot) =>
                Days == DayGrouping.EachWeekday
                && Median([.. calendar.Days.Where(day => day.Kind == CalendarDay.KindOf(kind))], slot) is { Exists: true } like
                    ? like.Value
                : Median([.. calendar.Days], slot) is { Exists: true } anyDay ? anyDay.Value
                : overall.Value;

            Estimate[] cells = [.. byKind.SelectMany(_ => Enumerable.Range(0, Slots), Median)];
            return BySensor.TryGetValue(sensors[index], out float[]? earlier)
                ? Blended(cells, earlier)
                : [.. cells.Select((cell, place) => (float)(cell.Exists ? cell.Value : StandIn(place / Slots, place % Slots)))];
        }

        return this with
        {
            BySensor = sensors
                .Zip(Cores.Map(sensors.Length, ProfileOf), KeyValuePair.Create)
                .UnionBy(BySensor, sensor => sensor.Key)
                .ToDictionary(),
        };
    }
}
