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
