using System.Globalization;
using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>A local time, with its offset from UTC if that is known.</summary>
internal readonly record struct Moment(DateTime Local, TimeSpan? Offset)
{
    /// <summary>Ticks that rise evenly through a clock change, if there is an offset.</summary>
    [JsonIgnore]
    public long Ticks => Local.Ticks - (Offset?.Ticks ?? 0);

    public static Moment At(TimeAxis times, int step) => new(times[step], times.OffsetAt(step));

    /// <summary>Reads what <see cref="ToString"/> wrote.</summary>
    public static Moment Parse(string text)
    {
        const int LocalLength = 19;
        DateTimeOffset time = DateTimeOffset.Parse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal);
        return new(time.DateTime, text.Length > LocalLength ? time.Offset : null);
    }

    public SensorReading ReadingOf(string sensor, double value) =>
        Offset is { } offset ? new(sensor, new DateTimeOffset(Local.Ticks, offset), value) : new(sensor, Local, value);

    /// <summary>As the tool writes times.</summary>
    public override string ToString() =>
        Offset is { } offset
            ? new DateTimeOffset(Local.Ticks, offset).ToString("yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture)
            : Local.ToString("s", CultureInfo.InvariantCulture);
}
