namespace TrafficTft;

/// <summary>How far one sensor has been screened. Given the same readings with some more, it takes only those.</summary>
internal sealed class SensorFold(TimeAxis times)
{
    private readonly SensorScreen _screen = new(times);
    private readonly EvenSpacing _spacing = new(times);

    /// <summary>The step after the last reading taken. A change before it needs a new fold.</summary>
    public int Taken { get; private set; }

    public LevelScreen Levels { get; set; } = new();

    /// <summary>The sensor's suspect stretches, in the order of their starts.</summary>
    public Suspect[] Advance(TrafficData data, int sensor)
    {
        Series series = data.Readings[sensor];
        foreach (int step in series.ObservedSteps(Taken))
        {
            DateTime time = data.Times[step];
            _screen.Add(new(step, series[step], CalendarDay.KindOf((int)time.DayOfWeek), time.Hour));
            _spacing.Add(step);
            Taken = step + 1;
        }
        IEnumerable<Suspect> totals =
            from stretch in data.Quantity == Quantity.Count && _spacing.Found.Count > 0 ? LongerSteps.In(data, sensor) : []
            where stretch.KnownAt < series.Length
            select new Suspect(Fault.LongerStep, stretch.Steps, stretch.KnownAt, stretch.Length);
        return [.. _screen.Found.Concat(totals).OrderBy(suspect => suspect.Steps.First)];
    }
}
