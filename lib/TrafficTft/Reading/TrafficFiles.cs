using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>
/// Reads counts as agencies export them: delimited text, gzip, Excel, Parquet or a DataFrame, with a row for each reading, a column
/// for each sensor, or a row for each day. <see cref="TrafficData.Notes"/> says how the data was read.
/// </summary>
public static class TrafficFiles
{
    /// <summary>Reads a file, or every table in a folder.</summary>
    /// <exception cref="BadInputException">The input is unreadable or ambiguous. The message names the file, the line and the option that settles it.</exception>
    public static TrafficData Read(string path, ReadOptions? options = null, CancellationToken cancellation = default) =>
        Read([path], options, cancellation);

    /// <summary>Reads several files or folders as one data set.</summary>
    /// <exception cref="BadInputException">The input is unreadable or ambiguous.</exception>
    public static TrafficData Read(
        IReadOnlyList<string> paths,
        ReadOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        BadInputException.ThrowUnless(paths.Count > 0, "No file was given.");
        (ReadOptions settings, var log) = (Checked(options), new ReadingLog());
        string[] files = TableFiles.Find(paths, log);
        RawTable[] tables =
        [
            .. files.Select(file =>
                TableFiles.Guard(file, () =>
                    RawTable.Load(() => TableFiles.Open(file, settings), settings.DecimalMark, log, cancellation)
                )
            ),
        ];
        TableFiles.CheckOptionsApply(files, settings, log);
        string name =
            paths.Count == 1
                ? Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(paths[0])))
                : Words.Count(files.Length, "file");
        return Assemble(name, tables, settings, log);
    }

    /// <summary>Reads a DataFrame by the same rules. In messages, its first row is line 2.</summary>
    /// <exception cref="BadInputException">The table is ambiguous, or holds no readings.</exception>
    public static TrafficData Read(DataFrame table, ReadOptions? options = null)
    {
        var log = new ReadingLog();
        return Assemble(
            "DataFrame",
            [RawTable.Load(() => TypedRows.OfFrame(table), options?.DecimalMark, log, default)],
            Checked(options),
            log
        );
    }

    private static ReadOptions Checked(ReadOptions? options)
    {
        BadInputException.ThrowUnless(
            options?.Step is not { } step || (step >= TimeSpan.FromSeconds(1) && step <= TimeSpan.FromDays(7)),
            "--step must be from 1 second to 7 days."
        );
        return options ?? new ReadOptions();
    }

    private static TrafficData Assemble(string name, RawTable[] tables, ReadOptions options, ReadingLog log)
    {
        TableLayout[] layouts = [.. tables.Select(table => TableLayout.Find(table, options, log))];
        TimeZoneInfo? zone = SideFiles.Zone(options.TimeZone);
        FieldOrder order = DateOrders.Settle(
            layouts.SelectMany(StampsOf),
            options.DateOrder ?? (layouts.All(layout => layout.IsPems) ? DateOrder.Mdy : null),
            log
        );
        TableTimes[] times = [.. layouts.Select(layout => new TableTimes(layout, order, zone, log))];
        BadInputException.ThrowUnless(
            times.Any(table => table.HasReading.Contains(true)),
            $"{name}: every cell of the readings is empty. Export it again, or name another column with --value."
        );
        var grid = new TimeGrid(times, options.Step, zone, log);
        PlacedTable[] placed = [.. layouts.Zip(times, (layout, moments) => new PlacedTable(layout, moments, grid))];
        string[] names = SensorNames.Assign(placed, log);
        BadInputException.ThrowUnless(
            (long)names.Length * grid.Axis.Count <= ReadingLimits.Grid,
            $"{name}: {Words.Count(names.Length, "sensor")} by {Words.Count(grid.Axis.Count, "step")} is more than the limit of {Words.Count(ReadingLimits.Grid, "cell")}. "
                + "Check --sensor, or read a shorter period."
        );

        var builder = new ReadingsBuilder(names, grid.Axis.Count);
        Array.ForEach(placed, builder.Add);
        (Series?[] readings, Dictionary<string, int> conflicts) = builder.Build(log);
        string[] sensors = [.. names.Where((_, sensor) => readings[sensor] is not null)];
        IEnumerable<string> emptyColumns = layouts
            .Where(layout => layout.IsColumnPerSensor && options.Value.Count == 0)
            .SelectMany(layout =>
                layout
                    .Table.Columns.Where(column => column.IsEmpty && column.Headings is [{ Length: > 0 }, ..])
                    .Select(column => column.Name)
            );
        if (names.Concat(emptyColumns).Except([.. sensors, ""]).ToArray() is { Length: > 0 } empty)
        {
            log.Warn($"Left out, as they have no reading: {Words.List(empty)}.");
        }

        TimeAxis axis = grid.Axis.Take(builder.LastStep + 1);
        var data = new TrafficData(axis, sensors, readings.OfType<Series>().ToArray())
        {
            Name = name,
            Quantity = InferQuantity(layouts[0], builder, log),
            Conflicts = conflicts,
            Covariates =
            [
                .. layouts[0]
                    .Covariates.Select(
                        (_, position) => CovariateColumns.Gather(placed, position, sensors, grid.Axis.Count).Take(axis.Count)
                    ),
            ],
        };
        ReportGaps(data, builder.Count, log);
        return SideFiles.Apply(data, options, log);
    }

    private static IEnumerable<(Stamp, Func<string, BadInputException>)> StampsOf(TableLayout layout) =>
        from moment in Enumerable.Range(0, layout.Time.Stamps.Count)
        let stamp = layout.Time.Stamps[moment]
        where stamp is { Order: null }
        select (
            stamp,
            (Func<string, BadInputException>)(message => layout.Table.Error(layout.Time.Moments.FirstRows[moment], message))
        );

    private static Quantity InferQuantity(TableLayout layout, ReadingsBuilder readings, ReadingLog log)
    {
        string[] names = [.. layout.Values.Take(20).Select(value => value.Column.Name)];
        if (readings.HasNegative)
        {
            log.Warn(
                "Some readings are negative, and are kept. If a value such as -1 marks a missing reading, leave those cells empty."
            );
            return Quantity.Other;
        }

        return names.Select(ColumnNames.QuantityOf).Distinct().ToArray() is [{ } named] ? named
            : readings.AreWhole || names.All(ColumnNames.IsCount) ? Quantity.Count
            : Quantity.Other;
    }

    private static void ReportGaps(TrafficData data, long readings, ReadingLog log)
    {
        long missing = ((long)data.Steps * data.Sensors.Count) - readings;
        if (missing == 0)
        {
            return;
        }

        if (data.Sensors.Where((_, sensor) => HasCoarserStretch(data.Readings[sensor])).ToArray() is { Length: > 0 } coarser)
        {
            log.Warn(
                $"For a long stretch, {Words.List(coarser)} report at a longer step than {Words.Duration(data.Times.Step)}. "
                    + "Counts over longer intervals cannot be compared with the rest: read them separately."
            );
        }

        log.Warn(
            $"Missing: {Words.Count(missing, "value")} of {Words.Count(data.Sensors.Count, "sensor")} by {Words.Count(data.Steps, "step")}. They keep their place in time, and are masked."
        );
    }

    private static bool HasCoarserStretch(Series series)
    {
        const int LongRun = 20;
        (int previous, int gap, int run) = (-1, 0, 0);
        foreach (int step in series.ObservedSteps())
        {
            (previous, gap, run) = (step, step - previous, step - previous == gap && gap > 1 ? run + 1 : 0);
            if (run == LongRun)
            {
                return true;
            }
        }

        return false;
    }
}
