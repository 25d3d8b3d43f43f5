namespace TrafficTft;

/// <summary>Which days a profile tells apart.</summary>
internal enum DayGrouping
{
    WeekdayOrWeekend,
    EachWeekday,
}

/// <summary>Each sensor's median by time of day and kind of day. Where a kind has no reading at a time, other days stand in, and then other times.</summary>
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
    public int[] CellsOf(TrafficData data, StepRange steps)
    {
        HolidayCalendar? holidays = KnowsHolidays ? data.Holidays ?? Holidays : null;
        int CellOf(DateTime time)
        {
            int weekday = holidays?.Contains(time) == true ? 0 : (int)time.DayOfWeek;
            int kind =
                Days == DayGrouping.EachWeekday ? weekday
                : CalendarDay.IsRest(weekday) ? 1
                : 0;
            return (kind * Slots) + data.Times.SlotOf(time);
        }

        return Array.ConvertAll(data.Times.Over(steps), CellOf);
    }

    private static float[] Blended((double Median, int Count)[] cells, float[] earlier)
    {
        int[] seen = [.. Enumerable.Range(0, cells.Length).Where(cell => cells[cell].Count > 0)];
        double before = seen.Sum(cell => Math.Abs((double)earlier[cell]));
        double level = before > 0 ? seen.Sum(cell => Math.Abs(cells[cell].Median)) / before : 1;
        float Blend((double Median, int Count) cell, float old)
        {
            double share = before == 0 && cell.Count > 0 ? 1 : cell.Count / (cell.Count + EarlierReadings);
            return (float)(cell.Count == 0 ? level * old : double.Lerp(level * old, cell.Median, share));
        }

        return [.. cells.Zip(earlier, Blend)];
    }

    private SeasonalProfile WithMedians(TrafficData data, string[] sensors)
    {
        if (sensors.Length == 0)
        {
            return this;
        }

        var steps = new StepRange(0, data.Steps);
        ILookup<int, int> byCell = CellsOf(data, steps).Index().ToLookup(step => step.Item, step => step.Index);
        int[][] stepsOfCell = [.. Enumerable.Range(0, Kinds() * Slots).Select(cell => byCell[cell].ToArray())];
        float[] ProfileOf(int index)
        {
            Series series = data.Readings[data.IndexOf(sensors[index])];
            (double Median, int Count)[] cells = Array.ConvertAll(stepsOfCell, own => series.MedianAt(own));
            return BySensor.TryGetValue(sensors[index], out float[]? earlier)
                ? Blended(cells, earlier)
                : Filled(cells, series, stepsOfCell);
        }

        return this with
        {
            BySensor = sensors
                .Zip(Cores.Map(sensors.Length, ProfileOf), KeyValuePair.Create)
                .UnionBy(BySensor, sensor => sensor.Key)
                .ToDictionary(),
        };
    }

    private float[] Filled((double Median, int Count)[] cells, Series series, int[][] stepsOfCell)
    {
        double? overall = null;
        double StandIn(int slot)
        {
            int[] steps = [.. Enumerable.Range(0, Kinds()).SelectMany(kind => stepsOfCell[(kind * Slots) + slot])];
            double median = series.MedianAt(steps).Median;
            return double.IsNaN(median) ? overall ??= Statistics.Median(series.Observed().DefaultIfEmpty()) : median;
        }

        return [.. cells.Select((cell, index) => (float)(cell.Count > 0 ? cell.Median : StandIn(index % Slots)))];
    }
}
