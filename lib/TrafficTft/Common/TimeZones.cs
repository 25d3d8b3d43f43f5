using System.Collections.Concurrent;
using TimeZoneConverter;

namespace TrafficTft;

/// <summary>Finds time zones by their IANA names on every system.</summary>
internal static class TimeZones
{
    private static readonly ConcurrentDictionary<string, TimeZoneInfo?> Translated = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>Null if there is no such zone.</summary>
    public static TimeZoneInfo? Find(string id) =>
        TimeZoneInfo.TryFindSystemTimeZoneById(id, out TimeZoneInfo? zone) ? zone : Translated.GetOrAdd(id, Translate);

    /// <summary>
    /// The offsets that a local time may have, the earlier moment's first: none if the clocks skip it, and two if they repeat it. The
    /// framework's own tests miss changes that are not of summer time, and those of zones whose winter time is the shifted one.
    /// </summary>
    public static TimeSpan[] OffsetsAt(this TimeZoneInfo zone, DateTime local)
    {
        TimeSpan before = OffsetAtUtc(zone, local.AddDays(-1));
        TimeSpan after = OffsetAtUtc(zone, local.AddDays(1));
        return before == after ? [before] : Array.FindAll([before, after], offset => OffsetAtUtc(zone, local - offset) == offset);
    }

    /// <summary>The first of those. A time that is skipped keeps the offset from before the change.</summary>
    public static TimeSpan FirstOffsetAt(this TimeZoneInfo zone, DateTime local) =>
        zone.OffsetsAt(local) is [var first, ..] ? first : OffsetAtUtc(zone, local.AddDays(-1));

    private static TimeSpan OffsetAtUtc(TimeZoneInfo zone, DateTime time) =>
        zone.GetUtcOffset(DateTime.SpecifyKind(time, DateTimeKind.Utc));

    /// <summary>
    /// Windows knows zones by names of its own, and .NET translates them only where ICU is installed. The zone keeps the name
    /// that was asked for, since model files store it and travel between systems.
    /// </summary>
    private static TimeZoneInfo? Translate(string id)
    {
        if (!OperatingSystem.IsWindows() || !TZConvert.TryIanaToWindows(id, out string? windowsName))
        {
            return null;
        }

        return TimeZoneInfo.TryFindSystemTimeZoneById(windowsName, out TimeZoneInfo? zone)
            ? TimeZoneInfo.CreateCustomTimeZone(
                id,
                zone.BaseUtcOffset,
                id,
                zone.StandardName,
                zone.DaylightName,
                zone.GetAdjustmentRules()
            )
            : null;
    }
}
