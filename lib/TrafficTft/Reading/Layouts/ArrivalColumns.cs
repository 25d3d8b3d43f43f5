namespace TrafficTft;

/// <summary>Tells the time of a reading from the time at which a feed delivered it.</summary>
internal static class ArrivalColumns
{
    private const int SampledRows = 40;
    private static readonly TimeSpan LongestDelay = TimeSpan.FromDays(2);

    /// <summary>Whether one column's times of day come shortly before another's, and not by the offset between two clocks.</summary>
    public static bool Precedes(Column reading, Column arrival, Func<Column, string, Stamp?> read)
    {
        int[] rows = Statistics.Thinned([.. Enumerable.Range(0, reading.Rows)], SampledRows);
        DateTime? TimeAt(Column column, int row, FieldOrder order) =>
            read(column, column.LabelAt(row)) is { Date: not null } stamp
                ? stamp.Day(order) + stamp.Clock - (stamp.Offset ?? default)
                : null;

        bool Holds(FieldOrder order)
        {
            TimeSpan[] delays =
            [
                .. rows.Select(row => TimeAt(arrival, row, order) - TimeAt(reading, row, order)).OfType<TimeSpan>(),
            ];
            bool isOffset =
                delays.Distinct().Count() <= 2 && delays.All(delay => delay.Ticks % (30 * TimeSpan.TicksPerMinute) == 0);
            return !isOffset
                && 10 * delays.Count(delay => delay >= TimeSpan.Zero && delay <= LongestDelay) >= 8 * rows.Length
                && rows.DistinctBy(row => TimeAt(reading, row, order)?.TimeOfDay).Count() > 2;
        }

        return Holds(FieldOrder.Dmy) || Holds(FieldOrder.Mdy);
    }
}
