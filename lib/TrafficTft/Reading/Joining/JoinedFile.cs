namespace TrafficTft;

/// <summary>A second table, such as one of weather, whose columns become covariates of the readings by time, and by sensor if it has any.</summary>
internal sealed class JoinedFile
{
    private readonly RawTable _table;
    private readonly ReadOptions _options;
    private readonly (Column Column, CovariateRole Role)[] _named;

    private JoinedFile(RawTable table, ReadOptions options)
    {
        _table = table;
        _options = options;
        _named =
        [
            .. from entry in options.Covariates
            from column in table
                .Columns.Where(column => column.Name.Equals(entry.Column.Trim(), StringComparison.OrdinalIgnoreCase))
                .Take(1)
            select (column, entry.Role),
        ];
    }

    /// <summary>The options without the covariates that this file has.</summary>
    public ReadOptions Rest
    {
        get
        {
            string[] Others(IReadOnlyList<string> names) =>
                [
                    .. names.Where(name =>
                        !_named.Any(entry => entry.Column.Name.Equals(name.Trim(), StringComparison.OrdinalIgnoreCase))
                    ),
                ];

            return _options with
            {
                Known = Others(_options.Known),
                Observed = Others(_options.Observed),
                Static = Others(_options.Static),
            };
        }
    }

    /// <summary>Null unless the options name one.</summary>
    public static JoinedFile? Open(ReadOptions options, CancellationToken cancellation) =>
        options.Join is { } path
            ? new(
                InputFile.Guard(path, () =>
                    RawTable.Load(new InputFile(path).Rows(null), mark: null, new ReadingLog(), cancellation)
                ),
                options
            )
            : null;

    /// <exception cref="BadInputException">No row suits the data's times or sensors, or rows contradict each other.</exception>
    public TrafficData AddTo(TrafficData data)
    {
        var log = new ReadingLog();
        bool isStatic = _named.Length > 0 && _named.All(entry => entry.Role == CovariateRole.Static);
        TimeColumns? time = isStatic ? null : TimeColumns.Find(_table, new ReadOptions { DateOrder = _options.DateOrder }, log);
        Column[] others =
        [
            .. _table
                .Columns.Except(time?.Columns ?? [])
                .Except(_named.Select(entry => entry.Column))
                .Where(column => !column.IsEmpty),
        ];
        Column? sensor = others.FirstOrDefault(column =>
            (!column.IsNumeric || ColumnNames.IsId(column.Name))
            && column.Partition().FirstRows.Any(row => data.Has(column.LabelAt(row)))
        );
        others = [.. others.Where(column => column != sensor && !ValueColumns.NumbersRows(column))];

        // Taking a column for known would let a model read the future, so that is never assumed.
        (Column Column, CovariateRole Role)[] columns =
            _named.Length > 0
                ? _named
                :
                [
                    .. others
                        .Where(column => column.IsNumeric && !ColumnNames.IsId(column.Name))
                        .Select(column => (column, CovariateRole.Observed)),
                ];
        BadInputException.ThrowUnless(
            columns.Length > 0,
            $"{_table.Source} has no column of numbers to join. Name its columns with --known or --observed."
        );
        BadInputException.ThrowUnless(
            sensor is not null || columns.All(entry => entry.Role != CovariateRole.Static),
            $"{_table.Source}: no column holds the sensors' names, which are {Words.List(data.Sensors)}, so it can have no static covariate. Use the same names in both files."
        );
        string[] unused = [.. others.Except(columns.Select(entry => entry.Column)).Select(column => column.Name)];
        log.Note(
            $"Joined: {Words.List(columns.Select(entry => entry.Column.Name))} from {_table.Source}{(sensor is null ? "" : $", by '{sensor.Name}'")}"
                + $"{(_named.Length > 0 ? "" : ", as observed")}.{(unused.Length > 0 ? $" Not used: {Words.List(unused)}." : "")}"
        );

        ILookup<string, int> bySensor = Enumerable.Range(0, _table.Rows).ToLookup(row => sensor?.LabelAt(row) ?? "");
        int[][] rows = [.. (sensor is null ? [""] : data.Sensors).Select(name => bySensor[name].ToArray())];
        JoinedTimes? times = time is null ? null : new(_table, time, data.Times, _options.DateOrder, log);
        Covariate[] covariates = [.. columns.Select(entry => CovariateOf(entry.Column, entry.Role, rows, times))];
        log.Warn(
            Finding.LeftOut.For(data.Sensors.Where((_, index) => sensor is not null && rows[index].Length == 0), names =>
                $"{_table.Source} has no row for {names}."
            )
        );
        return data with
        {
            Covariates = [.. data.Covariates, .. covariates],
            Notes = [.. data.Notes, .. log.Notes],
            Diagnostics = [.. data.Diagnostics, .. log.Diagnostics],
            Sources = [.. data.Sources, Path.GetFullPath(_options.Join!)],
        };
    }

    private Covariate CovariateOf(Column column, CovariateRole role, int[][] rows, JoinedTimes? times)
    {
        if (column is { IsNumeric: true, FirstTextRow: { } text })
        {
            throw _table.Error(
                text,
                $"'{Words.Excerpt(column.LabelAt(text))}' in the column '{column.Name}' is not a number. Correct it, or leave the cell empty."
            );
        }

        string[]? categories = column.IsNumeric
            ? null
            :
            [
                .. column
                    .Partition()
                    .FirstRows.Select(column.LabelAt)
                    .Where(label => label.Length > 0)
                    .Order(StringComparer.Ordinal),
            ];
        double ValueAt(int row) =>
            categories is null ? column[row]
            : Array.BinarySearch(categories, column.LabelAt(row), StringComparer.Ordinal) is >= 0 and int code ? code
            : double.NaN;
        Series StaticOf(int[] own) =>
            own.Select(ValueAt).Where(double.IsFinite).Distinct().ToArray() is { Length: <= 1 } values
                ? Series.Of([values.FirstOrDefault(double.NaN)])
                : throw _table.Error(
                    own[0],
                    $"'{column.Name}' is given as static, and changes within one sensor. Give it with --known or --observed."
                );

        Series[] series = Array.ConvertAll(rows, own =>
            role == CovariateRole.Static
                ? StaticOf(own)
                : times!.SeriesOf(own, ValueAt, role, areCategories: categories is not null)
        );
        BadInputException.ThrowUnless(
            series.Any(own => own.ObservedSteps().Any()),
            $"{_table.Source}: '{column.Name}' has no value for any time or sensor of the readings. Check that the two files cover the same dates."
        );
        return new(column.Name, role, series, categories);
    }
}
