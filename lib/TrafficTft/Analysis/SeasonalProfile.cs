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

    public static SeasonalProfile Fit(TrafficData data, bool? byWeekday = null)
    {
        bool each = byWeekday ?? data.Steps >= WeeksForEachWeekday * data.Times.Days.Count * data.Times.StepsPerDay;
        return new SeasonalProfile(
            each ? DayGrouping.EachWeekday : DayGrouping.WeekdayOrWeekend,
            data.Times.StepsPerDay,
            new Dictionary<string, float[]>()
        ).WithSensorsOf(data);
    }

    /// <summary>Adds a profile, from their own readings, for the sensors that have none.</summary>
    public SeasonalProfile WithSensorsOf(TrafficData data)
    {
        var profiles = new Dictionary<string, float[]>(BySensor, StringComparer.Ordinal);
        foreach ((int index, string sensor) in data.Sensors.Index().Where(sensor => !BySensor.ContainsKey(sensor.Item)))
        {
            Series series = data.Readings[index];
            ILookup<int, double> byCell = series.ObservedSteps().ToLookup(step => CellOf(data.Times[step]), step => series[step]);
            double overall = byCell.Count == 0 ? 0 : Statistics.Median(series.Observed());
            double Median(int cell) =>
                byCell.Contains(cell)
                    ? Statistics.Median(byCell[cell])
                    : Statistics.Median(
                        Enumerable
                            .Range(0, Kinds())
                            .SelectMany(kind => byCell[(kind * Slots) + (cell % Slots)])
                            .DefaultIfEmpty(overall)
                    );
            profiles[sensor] = [.. Enumerable.Range(0, Kinds() * Slots).Select(cell => (float)Median(cell))];
        }

        return this with
        {
            BySensor = profiles,
        };
    }

    public int Kinds() => Days == DayGrouping.EachWeekday ? 7 : 2;

    /// <summary>The place of a time in a sensor's profile.</summary>
    public int CellOf(DateTime time)
    {
        int kind =
            Days == DayGrouping.EachWeekday ? (int)time.DayOfWeek
            : time.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday ? 1
            : 0;
        return (kind * Slots) + (int)(time.TimeOfDay.Ticks * Slots / TimeSpan.TicksPerDay);
    }
}
