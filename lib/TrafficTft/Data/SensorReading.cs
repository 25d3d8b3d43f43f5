namespace TrafficTft;

/// <summary>One reading, as a program has it.</summary>
/// <param name="Sensor">Its sensor's name.</param>
/// <param name="Time">The start of its interval: a local time, or a moment if it is of <see cref="DateTimeKind.Utc"/>.</param>
/// <param name="Value">NaN for a missing one.</param>
public readonly record struct SensorReading(string Sensor, DateTime Time, double Value)
{
    /// <summary>For a time with its offset from UTC.</summary>
    public SensorReading(string sensor, DateTimeOffset time, double value)
        : this(sensor, time.DateTime, value)
    {
        ArgumentNullException.ThrowIfNull(sensor);
        Offset = time.Offset;
    }

    /// <summary>Of <see cref="Time"/> from UTC, if that is known.</summary>
    public TimeSpan? Offset
    {
        get => field ?? (Time.Kind == DateTimeKind.Utc ? TimeSpan.Zero : null);
        private init;
    }
}
