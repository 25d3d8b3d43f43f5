namespace TrafficTft.Server;

/// <summary>The sensors and times that a query asks for. Both ends are included.</summary>
internal sealed class RowFilter
{
    private readonly DateTime? _from;
    private readonly DateTime? _to;

    /// <param name="sensors">Each is a name, or several with commas between them.</param>
    /// <param name="from">A local time, or one with an offset.</param>
    /// <param name="to">The same. A date alone includes its day.</param>
    /// <param name="isKnown">Whether a name is a sensor's.</param>
    public RowFilter(string[]? sensors, string? from, string? to, Func<string, bool> isKnown)
    {
        _from = from is null ? null : Typed.Time("from", Repaired(from));
        _to = to is null ? null : Typed.Time("to", Repaired(to), isEnd: true);
        Sensors = sensors is [_, ..]
            ? [.. sensors.SelectMany(name => isKnown(name) ? [name] : name.Split(',')).Distinct()]
            : null;
        if (Sensors?.FirstOrDefault(name => !isKnown(name)) is { } unknown)
        {
            throw new RefusedException(404, $"There is no sensor '{Words.Excerpt(unknown)}' here. GET /sensors lists them.");
        }
    }

    /// <summary>Null for all.</summary>
    public string[]? Sensors { get; }

    /// <summary>The store's keys within which the times lie, whatever their offsets.</summary>
    public (long From, long To) Keys =>
        (
            _from is { } from ? Transaction.KeyOf(new(from.AddDays(-1), null)) : long.MinValue,
            _to is { } to ? Transaction.KeyOf(new(to.AddDays(1), null)) : long.MaxValue
        );

    /// <summary>In a query, the plus of an offset arrives as a space unless it was escaped.</summary>
    public static string Repaired(string time) =>
        time is [.., ' ', _, _, ':', _, _] && time.Contains('T') ? $"{time[..^6]}+{time[^5..]}" : time;

    public bool Holds(Moment time) => Overlaps(time, time);

    /// <summary>Whether a span, which may have no end, meets the times asked for.</summary>
    public bool Overlaps(Moment start, Moment? end) =>
        !(Compare(start, _to) > 0) && !(end is { } last && Compare(last, _from) < 0);

    private static int? Compare(Moment time, DateTime? limit) =>
        limit is not { } given ? null
        : given.Kind == DateTimeKind.Utc ? time.Ticks.CompareTo(given.Ticks)
        : time.Local.CompareTo(given);
}
