namespace TrafficTft;

/// <summary>
/// The headings that a feed's tables have had. A table of one step is too short to show its own layout: each of its columns could
/// name the sensors, or be one.
/// </summary>
/// <param name="Sensor">Those that name the sensor; none where each sensor has a column.</param>
/// <param name="Value">That of the readings, where others name the sensor.</param>
/// <param name="Unused">Those that were passed over, such as totals.</param>
internal sealed record FeedColumns(IReadOnlyList<string> Sensor, string? Value, IReadOnlyList<string> Unused)
{
    /// <summary>With this many times, a table's own structure tells its layout.</summary>
    private const int EnoughTimes = 24;

    /// <summary>Null for a table that has nothing to teach.</summary>
    public static FeedColumns? Of(TableLayout layout) =>
        layout.Table.HasHeader && !layout.IsRowPerDay && layout.Time.Moments.Count >= EnoughTimes
            ? new(
                [.. layout.Sensor.Select(column => column.Name)],
                layout.Sensor.Count > 0 ? layout.Values[0].Column.Name : null,
                [.. layout.Free.Select(column => column.Name)]
            )
            : null;

    /// <summary>The options, with the columns that earlier tables or plain headings settle.</summary>
    public static ReadOptions Settle(RawTable table, ReadOptions options, FeedColumns? earlier)
    {
        bool Has(string name) => table.Columns.Any(column => column.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        IReadOnlyList<string> Present(IReadOnlyList<string>? names) => names is not null && names.All(Has) ? names : [];
        IReadOnlyList<string> Either(IReadOnlyList<string> given, IReadOnlyList<string>? other) =>
            given.Count > 0 ? given : Present(other);

        if (!table.HasHeader || table.IsArray || table.HasSensorColumns || table.SensorColumns.Count > 0)
        {
            return options;
        }

        options = options with
        {
            Time = Either(options.Time, options.Remembered?.Time),
            Sensor = Either(options.Sensor, options.Remembered?.Sensor),
            Value = Either(options.Value, options.Remembered?.Value),
        };

        // Bad times may be most of a few rows, so the heading has to tell their column.
        Column[] headedAsTimes = [.. table.Columns.Where(column => ColumnNames.Is(column.Name, "time timestamp datetime"))];
        bool isPlain = table.Columns.Count == 3 && table.Columns.Any(column => ColumnNames.IsSite(column.Name));
        options = isPlain && headedAsTimes is [var times] ? options with { Time = Either(options.Time, [times.Name]) } : options;
        if (earlier is { Value: { } value } && Has(value) && earlier.Sensor.All(Has))
        {
            return options with { Sensor = Either(options.Sensor, earlier.Sensor), Value = Either(options.Value, [value]) };
        }

        TimeColumns time;
        try
        {
            time = TimeColumns.Find(table, options, new ReadingLog());
        }
        catch (BadInputException)
        {
            // Its times may stand across the top. If not, the layout's own search says what is wrong.
            return options;
        }

        Column[] free = [.. table.Columns.Except(time.Columns)];
        bool isShort = time.Moments.Count < EnoughTimes && DayIntervals.Find(table, time, options.Step).ToArray() is [];
        return !isShort ? options : ByRows(free, options) ?? ByColumns(free, options, earlier);
    }

    private static ReadOptions? ByRows(Column[] free, ReadOptions options)
    {
        bool NamesSensors(Column column) =>
            !options.KnownSensors.Contains(column.Name)
            && (ColumnNames.IsSite(column.Name) || (!column.IsNumeric && column.Mostly(options.KnownSensors.Contains)));

        Column[] plain = Array.FindAll(free, column => ColumnNames.IsPlainMeasure(column.Name));
        Column[] sites = [.. free.Except(plain).Where(NamesSensors)];
        if (sites.Length == 0 && options.Sensor.Count == 0)
        {
            return null;
        }

        Column? site = Array.Find(sites, column => column.Mostly(options.KnownSensors.Contains));
        IEnumerable<Column> parts = free.Where(column => !options.Sum && site is null && ColumnNames.IsPart(column.Name));
        return options with
        {
            Sensor =
                options.Sensor.Count > 0
                    ? options.Sensor
                    : [(site ?? sites[0]).Name, .. parts.Except(plain).Select(part => part.Name)],
            Value = options.Value.Count == 0 && plain is [var only] ? [only.Name] : options.Value,
        };
    }

    private static ReadOptions ByColumns(Column[] free, ReadOptions options, FeedColumns? earlier)
    {
        bool IsKnown(Column column) => options.KnownSensors.Contains(column.Name);
        bool MayBeNew(Column column) =>
            column.IsNumeric
            && earlier?.Unused.Contains(column.Name) != true
            && !ColumnNames.IsAside(column.Name)
            && !ColumnNames.IsTotal(column.Name)
            && !ColumnNames.IsIndex(column.Name);

        return options.Value.Count == 0 && free.Any(IsKnown)
            ? options with
            {
                Value = [.. free.Where(column => IsKnown(column) || MayBeNew(column)).Select(column => column.Name)],
            }
            : options;
    }
}
