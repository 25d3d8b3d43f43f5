namespace TrafficTft.Server;

/// <summary>A simulated town of 24 counters on four roads. Its troubles come again every six hours, each time somewhere else.</summary>
internal static class DemoCity
{
    public const int HistorySteps = 21 * 288;
    public const int CycleSteps = 72;

    private const int SitesPerRoad = 6;

    /// <summary>The steps of a cycle in which a crash blocks most of a road, another is closed, and a counter is dead.</summary>
    private static readonly StepRange Crash = new(4, 30);
    private static readonly StepRange Closure = new(12, 24);
    private static readonly StepRange Dead = new(16, 40);

    private static readonly string[] Roads = ["Harbour Road", "Mill Lane", "Station Street", "Park Avenue"];

    public static TimeSpan Step { get; } = TimeSpan.FromMinutes(5);

    public static SensorPlace[] Places { get; } =
    [
        .. from road in Enumerable.Range(0, Roads.Length)
        from site in Enumerable.Range(1, SitesPerRoad)
        let bearing = (road * Math.Tau / Roads.Length) + 0.5 + (0.06 * site)
        select new SensorPlace(
            $"{Roads[road]} {site}",
            null,
            50 + (0.004 * site * Math.Sin(bearing)),
            8 + (0.009 * site * Math.Cos(bearing))
        ),
    ];

    /// <summary>The live steps begin on a Tuesday morning.</summary>
    public static DateTime TimeOf(int step) => new DateTime(2024, 5, 14, 7, 0, 0) + (Step * (step - HistorySteps));

    /// <summary>The closure that is announced as a cycle begins.</summary>
    public static TrafficEvent ClosureOf(int cycle)
    {
        int first = HistorySteps + (cycle * CycleSteps);
        return new(Places[PlaceOf(cycle, 9)].Sensor, TimeOf(first + Closure.First), TimeOf(first + Closure.End), "closed");
    }

    /// <summary>NaN while the counter is dead.</summary>
    public static double Reading(int sensor, int step)
    {
        (int cycle, int within) = Math.DivRem(step - HistorySteps, CycleSteps);
        bool Has(StepRange trouble, int place) =>
            step >= HistorySteps && trouble.Contains(within) && sensor == PlaceOf(cycle, place);
        double share =
            Has(Dead, 20) ? double.NaN
            : Has(Closure, 9) ? 0
            : Has(Crash, 1) ? 0.25
            : 1;
        double mean = share * Usual(sensor, TimeOf(step));
        return Math.Max(0, Math.Round(mean + (Math.Sqrt(mean) * new SeededRandom(step).Fork(sensor).Normal())));
    }

    private static int PlaceOf(int cycle, int place) => (place + (5 * cycle)) % Places.Length;

    private static double Usual(int sensor, DateTime time)
    {
        double Bump(double height, double hour, double width) =>
            height * Math.Exp(-Math.Pow((time.TimeOfDay.TotalHours - hour) / width, 2));
        double shape = time.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday
            ? Bump(0.55, 14, 5)
            : Bump(0.5, 13, 6) + Bump(0.6, 8, 1.3) + Bump(0.5, 17, 1.6);
        return (220 - (22 * (sensor % SitesPerRoad))) * (0.06 + shape);
    }
}
