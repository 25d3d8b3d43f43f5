namespace TrafficTft;

/// <summary>The stages from tables with known layouts to one data set: codes, times, the axis, names, readings and sums.</summary>
internal static class DataAssembly
{
    public static TrafficData Of(string name, TableLayout[] layouts, ReadOptions options, ReadingLog log)
    {
        NegativeCode[] negatives = MissingCodes.Mask(layouts, options, log);
        EndStamps.MoveToStarts(layouts, log);
        TimeZoneInfo? zone = SideFiles.Zone(
            options.TimeZone ?? layouts.Select(layout => layout.Table.Zone).FirstOrDefault(id => id is not null)
        );
        FieldOrder order = DateOrders.Settle(
            layouts.SelectMany(StampsOf),
            options.DateOrder ?? (layouts.All(layout => layout.IsPems) ? DateOrder.Mdy : null),
            log,
            mayBeMonths: !layouts.Any(layout => layout.IsRowPerDay || layout.Time.HasClock)
        );
        TableTimes[] times =
        [
            .. layouts.Select(layout => new TableTimes(layout, order, zone, log, isOfFeed: options.Feed is not null)),
        ];
        EndStamps.MoveHeadedEnds(layouts, times, options, zone, log);
        options.Feed?.Sift(layouts, times, negatives, options);
        if (!times.Any(table => table.HasReading.Contains(true)))
        {
            throw BadInputException.NoReadings(
                new($"{name}: every cell of the readings is empty. Export it again, or name another column with --value.")
            );
        }
        var grid = new TimeGrid(times, options, zone, log);
        PlacedTable[] placed = [.. layouts.Zip(times, (layout, moments) => new PlacedTable(layout, moments, grid))];

        RepeatedVehicles.LeaveOut(options.CountRows ? placed : [], log);
        Array.ForEach(options.Feed is null ? [] : placed, FeedSieve.LeaveOutUnnamed);
        var chosen = new ChosenDates(grid.Axis, options);
        MissingCodes.Report(negatives, placed, grid.Axis, chosen, log);
        TrafficData data = Gather(name, placed, grid.Axis, options, chosen, log);
        if (options.Sum && options.Remembered?.Sum != true && layouts.All(layout => layout.Parts.Count == 0))
        {
            log.Warn(Finding.IdleOption, $"{Setting.Sum} has no effect: no sensor has several rows for one time.");
        }

        TrafficData laid = data;
        if (!options.CountRows && options.Feed?.IsSettled != true)
        {
            SensorGrids.RefuseDifferent(data, areEnds: layouts.Any(layout => layout.Time.AreEnds));
            log.Warn(options.Cumulative ? [] : RunningTotals.Doubts(data, options));
        }

        data = options.Cumulative ? Differences.Of(data, chosen, log) : data;
        if (options.CountRows || options.Sum)
        {
            data = options.CountRows ? QuietIntervals.Fill(data, chosen, log) : PartSums.Of(data, chosen, log);
        }

        GapReport.Write(data, chosen, options.Resample, log);
        log.Warn(options.IsQuantityRemembered ? [] : Quantities.Doubts(data));
        log.Warn(TrafficLikeness.Doubts(data, layouts[0].Table.IsArray));
        log.Warn(LayoutDoubts.Of(data, placed, options));
        data = SideFiles.Apply(data, options, log);

        // Vehicles are rows, and no numbers of the file.
        double incomplete = options.CountRows ? 0 : ReadingFates.Book(laid, data, chosen, log.Account);
        return WithAccount(
            data,
            log.Account,
            LayoutDoubts.LostTraffic(data, options.Value.Count > 0 ? [] : layouts, options.Cumulative ? 0 : incomplete)
        );
    }

    private static TrafficData WithAccount(TrafficData data, NumberAccount account, IEnumerable<Diagnostic> doubts)
    {
        IEnumerable<Diagnostic> unexplained =
            from line in account.Lines
            where line.Fate == Fate.Unexplained
            select new Diagnostic(
                Finding.NotLikeTraffic,
                $"{Words.Count(Math.Abs(line.Numbers), "number")} of the file cannot be accounted for. Check the result against the file."
            );
        return data with
        {
            Account = [.. account.Lines.Select(line => (line.Code, line.Numbers, line.Columns))],
            Notes = [.. data.Notes, .. account.Numbers > 0 ? [account.ToString()] : Array.Empty<string>()],
            Diagnostics = [.. data.Diagnostics, .. doubts, .. unexplained],
        };
    }

    private static TrafficData Gather(
        string name,
        PlacedTable[] placed,
        TimeAxis grid,
        ReadOptions options,
        ChosenDates chosen,
        ReadingLog log
    )
    {
        string[] names = SensorNames.Assign(placed, options.KnownSensors, log);
        BadInputException.ThrowUnless(
            (long)names.Length * grid.Count <= ReadingLimits.Grid,
            $"{name}: {Words.Count(names.Length, "sensor")} by {Words.Count(grid.Count, "step")} is more than the limit of {Words.Count(ReadingLimits.Grid, "cell")}. "
                + "Check --sensor, or read a shorter period."
        );
        var builder = new ReadingsBuilder(names, grid, options.CountRows)
        {
            MayBeCorrected = placed[0]
                .Layout.Free.Any(column =>
                    !column.IsNumeric && column.Mostly(label => Stamp.Parse(label) is { Date: not null, Clock: not null })
                ),
        };
        IEnumerable<(PlacedTable, int)> rows = options.Latest is null
            ? Corrections.InFileOrder(placed)
            : Corrections.LatestFirst(placed, options.DateOrder);
        if (options.Latest is null)
        {
            Array.ForEach(placed, builder.Add);
        }
        else
        {
            builder.AddFirstOfEach(rows);
        }
        (Series?[] readings, Dictionary<string, int> conflicts) = builder.Build(chosen, log);
        string[] sensors = [.. names.Where((_, sensor) => readings[sensor] is not null)];
        IEnumerable<string> emptyColumns =
            from table in placed
            where table.Layout.IsColumnPerSensor && !options.CountRows && options.Value.Count == 0
            from column in table.Layout.Table.Columns
            where column.IsEmpty && column.Headings is [{ Length: > 0 }, ..]
            select column.Name;
        if (names.Concat(emptyColumns).Except([.. sensors, ""]).ToArray() is { Length: > 0 } empty)
        {
            log.Warn(
                Finding.LeftOut.For(empty.Select(sensor => sensor.Replace(SensorNames.PartMark, ' ')), list =>
                    $"Left out, as they have no reading: {list}."
                )
            );
        }

        TimeAxis axis = grid.Take(builder.LastStep + 1);
        (Quantity quantity, bool isGuessed) = Quantities.Of(placed[0].Layout, builder, options);
        return new TrafficData(axis, sensors, readings.OfType<Series>().ToArray())
        {
            Name = name,
            Quantity = quantity,
            IsQuantityGuessed = isGuessed,
            RowsUntil = grid.Count > axis.Count ? grid[grid.Count - 1] + grid.Step : null,
            Conflicts = conflicts,
            Covariates =
            [
                .. placed[0]
                    .Layout.Covariates.Select(
                        (_, position) =>
                            CovariateColumns.Gather(placed, rows, position, sensors, grid.Count, log).Take(axis.Count)
                    ),
            ],
        };
    }

    private static IEnumerable<(Stamp, Func<string, BadInputException>)> StampsOf(TableLayout layout) =>
        from moment in Enumerable.Range(0, layout.Time.Stamps.Count)
        let stamp = layout.Time.Stamps[moment]
        where stamp is { Order: null }
        select (
            stamp,
            (Func<string, BadInputException>)(message => layout.Table.Error(layout.Time.Moments.FirstRows[moment], message))
        );
}
