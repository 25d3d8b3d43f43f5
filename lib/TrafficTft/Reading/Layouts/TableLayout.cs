namespace TrafficTft;

/// <summary>A column of readings. <paramref name="Start"/> is added to the row's time, in a row that holds a whole day.</summary>
internal sealed record ValueColumn(Column Column, TimeSpan Start = default);

/// <summary>The role of each column of one table.</summary>
internal sealed record TableLayout(
    RawTable Table,
    TimeColumns Time,
    IReadOnlyList<Column> Sensor,
    IReadOnlyList<ValueColumn> Values,
    IReadOnlyList<(Column Column, CovariateRole Role)> Covariates
)
{
    private const int PemsStation = 1;
    private const int PemsFlow = 9;

    public bool IsRowPerDay { get; private init; }

    /// <summary>Caltrans PeMS's station files have no header, and the month first.</summary>
    public bool IsPems { get; private init; }

    /// <summary>Whether each row is one vehicle.</summary>
    public bool CountsRows { get; private init; }

    /// <summary>The columns that tell apart the rows that are added up.</summary>
    public IReadOnlyList<Column> Parts { get; private init; } = [];

    /// <summary>Whether the file's last line has no line end.</summary>
    public bool EndsMidLine { get; init; }

    /// <summary>The column that ranks the rows of one sensor and time, if one is named.</summary>
    public Column? Latest { get; private init; }

    /// <summary>The columns of numbers for which no reason is known, other than that others were chosen.</summary>
    public IReadOnlyList<Column> NotChosen { get; private init; } = [];

    /// <summary>The columns that, with the time, leave one reading.</summary>
    public IReadOnlyList<Column> Key => [.. Sensor, .. Parts];

    public bool IsColumnPerSensor => Sensor.Count == 0 && Parts.Count == 0 && !IsRowPerDay;

    /// <summary>The columns that have no role.</summary>
    public Column[] Free =>
        [
            .. Table.Columns.Except([
                .. Time.Columns,
                .. Key,
                .. Values.Select(value => value.Column),
                .. Covariates.Select(covariate => covariate.Column),
                .. Latest is null ? [] : new[] { Latest },
            ]),
        ];

    public static TableLayout Find(RawTable table, ReadOptions options, ReadingLog log)
    {
        if (TimesAcross.Unfolded(table, options, log) is { } unfolded)
        {
            // Its ids and covariates are copies of cells that have been accounted for.
            log.Account.Open(unfolded.Columns[2].NumberCells);
            return Described(unfolded, options with { Sensor = ["1"], Time = ["2"], Value = ["3"] }, log);
        }

        table = (options.Value.Count == 0 ? HalfDays.Widened(table) : null) ?? table;
        TableLayout layout = Described(table, options, log);
        (Column Column, Fate Fate)[] unread = ColumnFates.Of(layout);
        log.Account.Open(table.Columns.Sum(column => (long)column.NumberCells));
        Array.ForEach(unread, entry => log.Account.Book(entry.Fate, entry.Column.NumberCells, entry.Column.Name));
        return layout with { NotChosen = [.. unread.Where(entry => entry.Fate == Fate.NotChosen).Select(entry => entry.Column)] };
    }

    /// <summary>That column, or none.</summary>
    public static Column[] LatestOf(RawTable table, ReadOptions options) =>
        table.Find(options.Latest is { } name ? [name] : [], "--latest");

    private static TableLayout Described(RawTable table, ReadOptions options, ReadingLog log)
    {
        MissingCodes.ExcuseWords(table, options);
        TableLayout given = AsGiven(table, options, log);
        TableLayout layout = options.CountRows ? given.WithVehicles() : given.WithReadings(options);
        layout.Describe(log, chosen: options.Value.Count == 0);
        return layout;
    }

    /// <summary>With the time, and the columns that flags name.</summary>
    private static TableLayout AsGiven(RawTable table, ReadOptions options, ReadingLog log)
    {
        var time = TimeColumns.Find(table, options, log);
        (Column Column, CovariateRole Role)[] covariates =
        [
            .. options.Covariates.Select(entry =>
                (table.Find([entry.Column], $"--{entry.Role.ToString().ToLowerInvariant()}")[0], entry.Role)
            ),
        ];
        bool isPems = IsPemsShaped(table, time);
        Column[] sensor =
            options.Sensor.Count > 0 ? table.Find(options.Sensor, "--sensor")
            : isPems ? [table.Columns[PemsStation]]
            : table.Find(options.Sum ? [] : table.SensorColumns, "--sensor");
        Column[] values =
            options.Value.Count > 0 ? table.Find(options.Value, "--value")
            : isPems ? [table.Columns[PemsFlow]]
            : table.IsArray || table.HasSensorColumns ? [.. table.Columns.Except(time.Columns)]
            : [];

        // A column that helps to name the sensor, such as its direction, may be a static covariate too.
        IEnumerable<Column> statics = covariates
            .Where(covariate => covariate.Role == CovariateRole.Static)
            .Select(covariate => covariate.Column);
        Column[] latest = LatestOf(table, options);
        Column[] used =
        [
            .. latest,
            .. time.Columns,
            .. values,
            .. covariates.Select(covariate => covariate.Column),
            .. sensor.Except(statics),
        ];
        return used.CountBy(column => column).FirstOrDefault(entry => entry.Value > 1).Key is { } twice
            ? throw table.Error($"the column '{twice.Name}' is given two roles. Name it in one flag only.")
            : new(table, time, sensor, [.. values.Select(column => new ValueColumn(column))], covariates)
            {
                IsPems = isPems,
                Latest = latest.FirstOrDefault(),
            };
    }

    private TableLayout WithVehicles()
    {
        Column[] sensor = Sensor.Count > 0 ? [.. Sensor] : RowParts.Sites(Table, Free);
        bool isOnIntervals = Time.Stamps.All(stamp => (stamp?.Clock?.Ticks ?? 0) % (5 * TimeSpan.TicksPerMinute) == 0);
        bool holdsCounts =
            Time.Moments.And(Partition.Of(Table.Rows, sensor)).Count == Table.Rows
            || Free.Any(column => column.IsNumeric && ColumnNames.IsPlainMeasure(column.Name));
        return Values.Count > 0
                ? throw Table.Error("--count-rows counts the rows, and reads no column of values. Leave --value out.")
            : isOnIntervals && holdsCounts
                ? throw Table.Error(
                    "its rows are intervals already, and not single vehicles. Leave --count-rows out; --resample gives a longer step."
                )
            : this with
            {
                Sensor = sensor,
                Values = [new(Column.Of(Table.Columns.Count, "count", Table.Rows, _ => 1))],
                CountsRows = true,
            };
    }

    private TableLayout WithReadings(ReadOptions options)
    {
        ValueColumn[] intervals =
            Values.Count > 0
                ? []
                :
                [
                    .. DayIntervals
                        .Find(Table, Time, options.Step)
                        .Select(interval => new ValueColumn(interval.Column, interval.Start)),
                ];
        TableLayout layout = intervals.Length > 0 ? this with { Values = intervals, IsRowPerDay = true } : this;
        Column[] free = layout.Free;
        Column[] measures =
            layout.Values.Count > 0 ? [.. layout.Values.Select(value => value.Column)] : ValueColumns.Candidates(free);
        bool HoldsReadings(Column column) =>
            measures.Contains(column) && (measures.Length == 1 || ColumnNames.IsCount(column.Name));
        Column[] labels = [.. free.Where(column => !HoldsReadings(column))];
        Column[] sensor =
            Sensor.Count > 0 || Time.IsCounted ? [.. Sensor]
            : options.Sum ? RowParts.Sites(Table, labels)
            : new SensorColumns(Table, Time.Moments, measures, mayBeCorrected: Latest is not null).Choose(labels);
        Column[] parts =
            !options.Sum ? []
            : Latest is null ? RowParts.ToAddUp(Table, Time.Moments, sensor, labels.Except(sensor))
            : RowParts.Among(Table, Time.Moments, sensor, labels.Except(sensor).Where(column => ColumnNames.IsPart(column.Name)));
        measures = [.. measures.Except(sensor).Except(parts)];
        if (measures.Length == 0)
        {
            throw BadInputException.NoReadings(
                Table.Error(
                    $"no column holds readings. The columns are {Words.List(Table.Columns.Select(column => column.Name))}; name the right one with --value. If each row is one vehicle, give --count-rows and --step."
                )
            );
        }

        // A column that only names the file's one site does not make its several columns one sensor.
        sensor = options.Sensor.Count == 0 && Values.Count > 1 && sensor.All(column => column.IsConstant) ? [] : sensor;
        layout = layout with { Sensor = sensor, Parts = parts };
        if (layout.Key.Count > 0 && Values.Count > 1)
        {
            throw Table.Error("a column names the sensor, so only one column can hold the readings. Give --value one name.");
        }

        if (layout.Values.Count == 0)
        {
            Column[] values =
                layout.Key.Count == 0
                    ? ValueColumns.OnePerSensor(measures, free, options.KnownSensors)
                    : [ValueColumns.One(Table, measures, Partition.Of(Table.Rows, layout.Key))];
            layout = layout with { Values = [.. values.Select(column => new ValueColumn(column))] };
        }

        if (!options.Sum && !Time.IsCounted && Time.Moments.Count < Table.Rows)
        {
            new SensorColumns(Table, Time.Moments, [.. layout.Values.Select(value => value.Column)]).RefuseParts(
                sensor,
                layout.Free.Where(column => Latest is null || ColumnNames.IsPart(column.Name))
            );
        }

        return layout;
    }

    // Time, station, district, freeway, direction, lane type, length, samples, share observed, flow, and so on.
    private static bool IsPemsShaped(RawTable table, TimeColumns time) =>
        !table.HasHeader
        && table.Columns.Count >= 12
        && time.Columns is [{ Index: 0 }]
        && table.Columns[PemsStation].IsWhole
        && !table.Columns[PemsFlow].IsEmpty
        && table.Columns[4].Sample().DefaultIfEmpty("").All(label => label.ToUpperInvariant() is "N" or "S" or "E" or "W");

    private void Describe(ReadingLog log, bool chosen)
    {
        static string Names(IEnumerable<Column> columns) => Words.List(columns.Select(column => column.Name), most: 6);
        Column[] values = [.. Values.Select(value => value.Column)];
        Column[] unused = [.. Free.Where(column => !column.IsEmpty)];
        log.Note($"Format: {Table.Description}.");
        log.Note(
            CountsRows ? "Layout: a row for each vehicle."
            : IsRowPerDay
                ? $"Layout: a row for each day, with {values.Length} intervals from '{values[0].Name}' to '{values[^1].Name}'."
            : Sensor.Count > 0 || values.Length == 1
                ? $"Layout: a row for each reading{(IsPems ? ", as in a PeMS station file" : "")}, with the value in '{values[0].Name}'."
            : $"Layout: a column for each sensor: {Names(values)}."
        );
        log.Note(
            Time.IsCounted ? "Time: from --start and --step."
            : Time.Columns.Count > 0 ? $"Time: {Names(Time.Columns)}."
            : "Time: from the header."
        );
        foreach (
            (string role, IReadOnlyList<Column> columns) in new[]
            {
                ("Sensor", Sensor),
                ("Added up over", Parts),
                ("Not used", unused),
            }.Where(entry => entry.Item2.Count > 0)
        )
        {
            log.Note($"{role}: {Names(columns)}.");
        }

        // In a table of sensors, a column of numbers that is passed over could be one of them.
        Column[] passedOver = [.. unused.Where(column => column.NumberCells > 0 && !ValueColumns.NumbersRows(column))];
        if (chosen && !CountsRows && IsColumnPerSensor && passedOver.Length > 0)
        {
            log.Warn(
                Finding.GuessedLayout,
                $"The readings were taken from {Names(values)}, and not from {Names(passedOver)}. Choose others with {Setting.Value}."
            );
        }
    }
}
