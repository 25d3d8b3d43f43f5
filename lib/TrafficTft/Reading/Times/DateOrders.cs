namespace TrafficTft;

/// <summary>Settles whether dates such as 03/04/2024 have the day or the month first.</summary>
internal static class DateOrders
{
    /// <summary>The order under which every date exists. If several do, the one that makes the days consecutive.</summary>
    /// <param name="stamps">The dates of all files, each with a way to point at its line.</param>
    /// <param name="given">The order that the user or the format names.</param>
    /// <param name="log">Told of the choice.</param>
    /// <param name="mayBeMonths">Whether each date has one reading, and no time of day.</param>
    public static FieldOrder Settle(
        IEnumerable<(Stamp Stamp, Func<string, BadInputException> Error)> stamps,
        DateOrder? given,
        ReadingLog log,
        bool mayBeMonths = false
    )
    {
        (Stamp Stamp, Func<string, BadInputException> Error)[] open =
        [
            .. stamps.Where(entry => entry.Stamp is { Date: not null, Order: null }).DistinctBy(entry => entry.Stamp.Date),
        ];
        if (given is not null || open.Length == 0)
        {
            return given == DateOrder.Mdy ? FieldOrder.Mdy : FieldOrder.Dmy;
        }

        (FieldOrder Order, DateTime?[] Days)[] readings =
        [
            .. Enum.GetValues<FieldOrder>().Select(order => (order, open.Select(entry => entry.Stamp.Day(order)).ToArray())),
        ];
        (FieldOrder Order, DateTime?[] Days)[] valid = [.. readings.Where(reading => !reading.Days.Contains(null))];
        if (valid.Length == 0)
        {
            // Some date is wrong under any order. The order that fits the most lets the error point at it.
            return readings.MinBy(reading => reading.Days.Count(day => day is null)).Order;
        }

        // 01/01 to 01/12 would also pass for the first days of January.
        if (
            mayBeMonths
            && open.Length >= 3
            && valid.Any(reading => reading.Order != FieldOrder.Ymd && reading.Days.All(day => day!.Value.Day == 1))
        )
        {
            throw open[0]
                .Error(
                    $"each date is the first of a month. {StepLength.NoMonths} If they are days of January, write them as 2024-01-02."
                );
        }

        // A two-digit year comes first so seldom that it is believed only when it makes the days consecutive.
        (FieldOrder Order, DateTime?[] Days)[] consecutive = [.. valid.Where(reading => AreConsecutive(reading.Days))];
        (FieldOrder Order, DateTime?[] Days)[] usual = [.. valid.Where(reading => reading.Order != FieldOrder.Ymd)];
        if (valid.Length > 1 && consecutive is [var only] && (usual.Length > 1 || only.Order == FieldOrder.Ymd))
        {
            log.Warn(
                Finding.GuessedLayout,
                $"The dates are valid in more than one order. They were read as {Describe(only.Order)}, which makes the days consecutive. {Setting.DateOrder} overrides this."
            );
            return only.Order;
        }

        if (usual is [var first, var second] && !first.Days.SequenceEqual(second.Days))
        {
            throw open[0]
                .Error(
                    "the dates are valid with the day first and with the month first, and nothing settles it. Give --date-order dmy or --date-order mdy."
                );
        }

        log.Note($"Dates: {Describe(valid[0].Order)}.");
        return valid[0].Order;
    }

    private static string Describe(FieldOrder order) =>
        order switch
        {
            FieldOrder.Dmy => "day first",
            FieldOrder.Mdy => "month first",
            _ => "year first",
        };

    // At least half of the days follow another within a weekend's length.
    private static bool AreConsecutive(DateTime?[] days)
    {
        DateTime[] sorted = [.. days.OfType<DateTime>().Distinct().Order()];
        return sorted.Length > 1
            && 2 * sorted.Zip(sorted.Skip(1)).Count(pair => (pair.Second - pair.First).Days <= 3) >= sorted.Length - 1;
    }
}
