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

    public bool IsColumnPerSensor => Sensor.Count == 0 && !IsRowPerDay;

    public static TableLayout Find(RawTable table, ReadOptions options, ReadingLog log)
    {
        var time = TimeColumns.Find(table, options);
        (Column Column, CovariateRole Role)[] covariates =
        [
            .. options.Covariates.Select(entry =>
                (table.Find([entry.Column], $"--{entry.Role.ToString().ToLowerInvariant()}")[0], entry.Role)
            ),
        ];
        bool isPems = IsPemsShaped(table, time);
        Column[] sensor =
            isPems && options.Sensor.Count == 0 ? [table.Columns[PemsStation]] : table.Find(options.Sensor, "--sensor");
        Column[] values = isPems && options.Value.Count == 0 ? [table.Columns[PemsFlow]] : table.Find(options.Value, "--value");
        Column[] used = [.. time.Columns, .. values, .. covariates.Select(covariate => covariate.Column)];

        // A column that helps to name the sensor, such as its direction, may be a static covariate too.
        IEnumerable<Column> statics = covariates
            .Where(covariate => covariate.Role == CovariateRole.Static)
            .Select(covariate => covariate.Column);
        if (
            used.Concat(sensor.Except(statics)).CountBy(column => column).FirstOrDefault(entry => entry.Value > 1).Key is
            { } twice
        )
        {
            throw table.Error($"the column '{twice.Name}' is given two roles. Name it in one flag only.");
        }

        ValueColumn[] intervals =
            values.Length > 0
                ? []
                :
                [
                    .. DayIntervals
                        .Find(table, time, options.Step)
                        .Select(interval => new ValueColumn(interval.Column, interval.Start)),
                ];
        Column[] free = [.. table.Columns.Except([.. used, .. sensor, .. intervals.Select(interval => interval.Column)])];
        Column[] measures =
            intervals.Length > 0 ? [.. intervals.Select(interval => interval.Column)]
            : values.Length > 0 ? values
            : ValueColumns.Candidates(free);
        if (sensor.Length == 0 && time.Columns.Count > 0)
        {
            bool HoldsReadings(Column column) =>
                measures.Contains(column) && (measures.Length == 1 || ColumnNames.IsCount(column.Name));
            sensor = new SensorColumns(table, time.Moments, measures).Choose(free.Where(column => !HoldsReadings(column)));
            measures = [.. measures.Except(sensor)];
        }

        if (measures.Length == 0)
        {
            throw table.Error(
                $"no column holds readings. The columns are {Words.List(table.Columns.Select(column => column.Name))}; name the right one with --value."
            );
        }

        // A column that only names the file's one site does not make its several columns one sensor.
        sensor = options.Sensor.Count == 0 && values.Length > 1 && sensor.All(column => column.IsConstant) ? [] : sensor;
        values =
            sensor.Length == 0
                ? values.Length > 0
                    ? values
                    : ValueColumns.OnePerSensor(measures)
                : intervals.Length > 0
                    ? []
                    : values.Length > 1
                        ? throw table.Error(
                            "with a column for the sensor there is one column of readings. Give --value one name."
                        )
                        : [ValueColumns.One(table, measures, Partition.Of(table.Rows, sensor))];
        var layout = new TableLayout(
            table,
            time,
            sensor,
            intervals.Length > 0 ? intervals : [.. values.Select(column => new ValueColumn(column))],
            covariates
        )
        {
            IsRowPerDay = intervals.Length > 0,
            IsPems = isPems,
        };
        layout.Describe(log, chosen: options.Value.Count == 0);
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
        Column[] unused =
        [
            .. Table
                .Columns.Except([.. Time.Columns, .. Sensor, .. values, .. Covariates.Select(covariate => covariate.Column)])
                .Where(column => !column.IsEmpty),
        ];
        log.Note($"Format: {Table.Description}.");
        log.Note(
            IsRowPerDay
                ? $"Layout: a row for each day, with {values.Length} intervals from '{values[0].Name}' to '{values[^1].Name}'."
            : Sensor.Count > 0 || values.Length == 1
                ? $"Layout: a row for each reading{(IsPems ? ", as in a PeMS station file" : "")}, with the value in '{values[0].Name}'."
            : $"Layout: a column for each sensor: {Names(values)}."
        );
        log.Note(Time.Columns.Count > 0 ? $"Time: {Names(Time.Columns)}." : "Time: from --start and --step.");
        foreach (
            (string role, IReadOnlyList<Column> columns) in new[] { ("Sensor", Sensor), ("Not used", unused) }.Where(entry =>
                entry.Item2.Count > 0
            )
        )
        {
            log.Note($"{role}: {Names(columns)}.");
        }

        // In a table of sensors, a column of numbers that is passed over could be one of them.
        Column[] passedOver = [.. unused.Where(column => column.NumberCells > 0 && !ValueColumns.NumbersRows(column))];
        if (chosen && IsColumnPerSensor && passedOver.Length > 0)
        {
            log.Warn(
                $"The readings were taken from {Names(values)}, and not from {Names(passedOver)}. Choose others with --value."
            );
        }
    }
}
