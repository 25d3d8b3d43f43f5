namespace TrafficTft;

/// <summary>An alert apart from any data. <see cref="Sensor"/> is empty for the whole network.</summary>
internal sealed record DatedAlert(
    string Sensor,
    AlertKind Kind,
    Moment Start,
    Moment Raised,
    Moment? Ended,
    double Observed,
    double Expected
)
{
    /// <summary>Whether it says that the feed has stopped.</summary>
    public bool IsOutage => Sensor.Length == 0 && Kind == AlertKind.Silent;

    /// <summary>One that ended as it began still holds its first step.</summary>
    private long EndTicks => Ended is { } end ? Math.Max(end.Ticks, Start.Ticks + 1) : long.MaxValue;

    /// <summary>
    /// What to announce, so that each spell is told once. Late readings can move a recent alert's start, or undo it. So an alert is
    /// an announced one if the two overlap, and an open one that is no longer found has ended.
    /// </summary>
    /// <param name="announced">By id, those that are open or ended lately.</param>
    /// <param name="found">Those of the latest report.</param>
    /// <param name="latest">The last step.</param>
    /// <returns>The new alerts with no id, and the announced ones whose end has changed.</returns>
    public static IEnumerable<(long? Id, DatedAlert Alert)> Changes(
        IReadOnlyDictionary<long, DatedAlert> announced,
        IEnumerable<DatedAlert> found,
        Moment latest
    )
    {
        ILookup<(string, AlertKind), long> ids = announced.ToLookup(
            entry => (entry.Value.Sensor, entry.Value.Kind),
            entry => entry.Key
        );
        HashSet<long> matched = [];
        foreach (DatedAlert alert in found)
        {
            long? id = ids[(alert.Sensor, alert.Kind)]
                .Where(known => !matched.Contains(known) && announced[known].Overlaps(alert))
                .Cast<long?>()
                .MinBy(known => Math.Abs(announced[known!.Value].Start.Ticks - alert.Start.Ticks));
            if (id is not { } same)
            {
                yield return (null, alert);
                continue;
            }

            matched.Add(same);
            if (announced[same].Ended?.Ticks != alert.Ended?.Ticks)
            {
                yield return (same, announced[same] with { Ended = alert.Ended });
            }
        }

        foreach (
            (long id, DatedAlert gone) in announced.Where(entry => entry.Value.Ended is null && !matched.Contains(entry.Key))
        )
        {
            yield return (id, gone with { Ended = latest.Ticks > gone.Start.Ticks ? latest : gone.Start });
        }
    }

    private bool Overlaps(DatedAlert other) => Start.Ticks < other.EndTicks && other.Start.Ticks < EndTicks;
}
