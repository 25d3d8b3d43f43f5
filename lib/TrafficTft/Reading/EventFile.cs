namespace TrafficTft;

/// <summary>Reads rows of sensor, from, to, kind and optionally effect, under an optional header.</summary>
internal static class EventFile
{
    private static readonly string[][] Headings =
    [
        ["sensor", "group", "id", "site", "station", "detector", "counter"],
        ["from", "start"],
        ["to", "end"],
        ["kind", "type"],
        ["effect"],
    ];

    /// <exception cref="BadInputException">The file is unreadable, or a row is no event.</exception>
    public static TrafficEvent[] Read(string path, TrafficData data, ReadOptions options, ReadingLog log)
    {
        var table = SideTable.Read(path, cells => SideTable.Find(cells, Headings[1]) >= 0);
        int[] columns =
        [
            .. Headings.Select((names, place) => table.Header is null ? place : SideTable.Find(table.Header, names)),
        ];
        BadInputException.ThrowUnless(
            columns[..4].All(column => column >= 0),
            $"{path}: events need the columns sensor, from, to and kind, and may have effect. Correct the header."
        );
        table.WarnOfUnused(log, columns);
        FieldOrder order = DateOrders.Settle(
            from row in table.Rows
            from stamp in new[] { Stamp.Parse(row[columns[1]]), Stamp.Parse(row[columns[2]]) }.OfType<Stamp>()
            select (stamp, (Func<string, BadInputException>)row.Error),
            options.DateOrder,
            log
        );
        List<TrafficEvent> events = [];
        List<string> absent = [];
        foreach (SideTable.Row row in table.Rows)
        {
            DateTime from = TimeOf(row, columns[1], order, data.Times, isEnd: false);
            DateTime? to = NumberReader.IsMissing(row[columns[2]])
                ? null
                : TimeOf(row, columns[2], order, data.Times, isEnd: true);
            var one = new TrafficEvent(null, from, to, row[columns[3]], EffectOf(row, columns[4]));
            if (one.Fault() is { } fault)
            {
                throw row.Error(fault);
            }

            string?[] sensors = SensorsOf(row[columns[0]], data, options);
            events.AddRange(sensors.Select(sensor => one with { Sensor = sensor }));
            absent.AddRange(sensors.Length == 0 ? [row[columns[0]]] : []);
        }

        log.Warn(
            Finding.UnknownEvent.For(absent.Distinct(), names =>
                $"{path}: the events of {names} are left out, as there is no such sensor or group. Correct the names, or list the groups with {Setting.EventGroups}."
            )
        );
        return [.. events];
    }

    private static string?[] SensorsOf(string name, TrafficData data, ReadOptions options) =>
        name.Length == 0 ? [null]
        : data.Has(name) ? [name]
        : options.EventGroups?.GetValueOrDefault(name) is { } members ? [.. members.Where(data.Has)]
        : [.. data.Sensors.Where(sensor => PaddedIds.Unpadded(sensor) == name).Take(1)];

    private static double? EffectOf(SideTable.Row row, int column) =>
        NumberReader.IsMissing(row[column]) ? null
        : row[column] is not (['+', ..] or [.., '%'])
        && NumberReader.Peek(row[column].Replace(',', '.')) is var effect
        && !double.IsNaN(effect)
            ? effect
        : throw row.Error(
            $"'{Words.Excerpt(row[column])}' is no effect. Give what the traffic is multiplied by, such as 1.3 for 30% more."
        );

    /// <summary>As an end, a date alone includes its day. A workbook cannot tell that from midnight, and spells both with a time.</summary>
    private static DateTime TimeOf(SideTable.Row row, int column, FieldOrder order, TimeAxis times, bool isEnd)
    {
        if (
            Stamp.Parse(row[column]) is not { Date: not null } stamp
            || stamp.Day(order) is not { Year: >= ReadingLimits.FirstYear and < 9999 } day
        )
        {
            throw row.Error(
                $"'{Words.Excerpt(row[column])}' is not a date or a time. Write it as 2024-03-04 or 2024-03-04 08:00."
            );
        }

        DateTime time = day + (stamp.Clock ?? TimeSpan.FromDays(isEnd ? 1 : 0));
        return stamp.Offset is not { } offset ? time
            : times.Zone is { } zone ? TimeZoneInfo.ConvertTime(new DateTimeOffset(time, offset), zone).DateTime
            : times.Offsets is not null ? times.Local(DateTime.SpecifyKind(time - offset, DateTimeKind.Utc))
            : throw row.Error(
                "the time has an offset from UTC, and the readings' times have none. Give --time-zone, or leave the offset out."
            );
    }
}
