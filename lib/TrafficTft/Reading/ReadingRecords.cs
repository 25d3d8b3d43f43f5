namespace TrafficTft;

/// <summary>Builds data from the readings that a program holds.</summary>
public static class ReadingRecords
{
    /// <summary>Lays readings in any order on a time axis, by the same rules and with the same checks as a file's.</summary>
    /// <param name="readings">At least one.</param>
    /// <param name="options">Such as the time zone, the step or the holidays. Columns need no naming.</param>
    /// <exception cref="BadInputException">They keep no regular step, or do not look like traffic. In a message, the first is line 2.</exception>
    public static TrafficData ToTrafficData(this IEnumerable<SensorReading> readings, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(readings);
        SensorReading[] all = [.. readings];
        ReadOptions named = (options ?? new()) with
        {
            Sensor = ["sensor"],
            Time = ["time"],
            Value = options?.CountRows == true ? [] : ["value"],
        };
        return TrafficFiles.ReadRows("readings", () => new RecordedRows(all), named);
    }

    private sealed class RecordedRows(SensorReading[] readings) : TypedRows("The readings")
    {
        public override string Description => "a list of readings";

        protected override IEnumerable<object?[]> Rows() => readings.Select(CellsOf).Prepend(["sensor", "time", "value"]);

        private static object?[] CellsOf(SensorReading reading) =>
            [
                reading.Sensor,
                reading.Offset is { } offset ? new DateTimeOffset(reading.Time.Ticks, offset) : (object)reading.Time,
                reading.Value,
            ];
    }
}
