namespace TrafficTft;

/// <summary>Scores a file of forecasts with a backtest's tallies, and forecasts the same points with the baselines.</summary>
internal sealed class FileScoring
{
    /// <summary>Forecasts whose mean is further than this factor from that of the readings are probably of something else.</summary>
    private const double MostBias = 2;

    private readonly TrafficData _data;
    private readonly CommonForecasts _forecasts;
    private readonly ForecastFrame _frame;

    /// <summary>For each sensor of the frame, its index in the data.</summary>
    private readonly int[] _sensors;

    private FileScoring(TrafficData data, CommonForecasts forecasts)
    {
        _data = data;
        _forecasts = forecasts;
        _sensors = [.. forecasts.Places.Select(place => place.Sensor).Distinct()];
        _frame = new(
            data.Only(_sensors.Select(sensor => data.Sensors[sensor])),
            [.. forecasts.Places.Select(place => place.Origin).Distinct().Order()],
            forecasts.Places.Max(place => place.Target - place.Origin),
            forecasts.Levels,
            hasOwnPoints: true
        );
    }

    public static BacktestResult Run(
        TrafficData data,
        string path,
        TimeZoneInfo? zone,
        GehOptions geh,
        CancellationToken cancellation
    )
    {
        var log = new ReadingLog();
        CommonForecasts forecasts;
        try
        {
            forecasts = Read(data, path, zone, log, cancellation);
        }
        catch (BadInputException error) when (WithoutDataFlags(error.Message) != error.Message)
        {
            throw new BadInputException(WithoutDataFlags(error.Message), error);
        }

        var scoring = new FileScoring(data, forecasts);
        List<Diagnostic> warnings = [.. log.Diagnostics.Select(WithoutDataSettings), .. scoring.Doubts()];
        ModelResult[] results = scoring.Score(geh, warnings, cancellation);
        return new(results, geh, warnings) { ScoredPath = Path.GetFullPath(path) };
    }

    private static CommonForecasts Read(
        TrafficData data,
        string path,
        TimeZoneInfo? zone,
        ReadingLog log,
        CancellationToken cancellation
    )
    {
        var file = new InputFile(path);
        RawTable table = InputFile.Guard(path, () => RawTable.Load(() => file.OpenRows(), mark: null, log, cancellation));
        var columns = ForecastColumns.Of(table, log);
        var times = new ForecastTimes(table, data.Times, zone);
        ForecastPlace?[] places = PlacedRows.Of(table, columns, data, times, log);
        if (!ReadingCheck.Confirms(table, columns.Actual, places, data, log) && times.Assumption is { } assumption)
        {
            log.Warn(Finding.DoubtfulClock, assumption);
        }

        return new(table, columns.Models, places, log);
    }

    /// <summary>The readers of tables advise settings that apply to the data alone.</summary>
    private static Diagnostic WithoutDataSettings(Diagnostic diagnostic) =>
        diagnostic.Finding == Finding.GuessedLayout
            ? new(diagnostic.Finding, $"{WithoutDataFlags(diagnostic.InTool)}")
            : diagnostic;

    private static string WithoutDataFlags(string message)
    {
        string[] flags = ["--date-order", "--decimal", "--encoding", "--sheet"];
        int flag = flags
            .Select(name => message.IndexOf(name, StringComparison.Ordinal))
            .Where(start => start >= 0)
            .DefaultIfEmpty(-1)
            .Min();
        int sentence = flag < 0 ? -1 : message.LastIndexOf(". ", flag, StringComparison.Ordinal);
        return sentence < 0
            ? message
            : $"{message[..sentence]}. Save the forecasts as CSV in UTF-8, with decimal points and times such as 2024-03-04T08:00:00.";
    }

    private List<Diagnostic> Doubts()
    {
        List<Diagnostic> doubts =
        [
            .. Finding.LeftOut.For(_data.Sensors.Except(_frame.Data.Sensors), names =>
                $"{names}: no forecasts, and so not scored."
            ),
            .. Finding.DoubtfulScores.For(
                _frame.Data.Sensors.Where((_, sensor) => double.IsNaN(_frame.NaiveErrors[sensor])),
                names =>
                    $"{names}: left out of MASE, which compares the errors with the readings up to the first origin, and there are too few of those. "
                    + $"Give the data that the models were trained on too."
            ),
        ];

        double Reading(int place) => _data[_forecasts.Places[place].Sensor, _forecasts.Places[place].Target];
        IEnumerable<int> scored = Enumerable.Range(0, _forecasts.Places.Length).Where(place => !double.IsNaN(Reading(place)));
        double read = Statistics.Mean(scored.Select(place => Math.Abs(Reading(place))));
        foreach ((int model, string name) in _forecasts.Names.Index())
        {
            double forecast = Statistics.Mean(scored.Select(place => Math.Abs(_forecasts.PointOf(model, place))));
            if (forecast > MostBias * read || read > MostBias * forecast)
            {
                doubts.Add(
                    new(
                        Finding.DoubtfulScores,
                        $"The forecasts of '{name}' average {Words.Amount(forecast)}, and the readings {Words.Amount(read)}. Check that they are forecasts, in the data's unit and for its step."
                    )
                );
            }
        }

        return doubts;
    }

    private ModelResult[] Score(GehOptions geh, List<Diagnostic> warnings, CancellationToken cancellation)
    {
        var options = new BacktestOptions
        {
            Geh = geh,
            Levels = _frame.Levels.SequenceEqual(Calibration.Levels) ? null : _frame.Levels,
        };
        IEnumerable<Forecaster> absent = Forecasters.Baselines.Where(baseline => !_forecasts.Names.Contains(baseline.Name));
        TrafficData past = _frame.Data.Take(_frame.Origins[0] + 1);
        Entrant[] baselines = Backtest.Entrants([], absent, past, _frame.Horizon, options.Fit, warnings);
        var plan = new BacktestPlan(_frame.Data, baselines, _frame.Horizon, [_frame.Origins], options, _frame)
        {
            Mask = KeepCommon,
        };

        ModelResult ScoreModel(int model)
        {
            void ReadOwn(int sensor, StepRange origins, Span<double> values) => ReadWindows(model, sensor, origins, values);
            ModelTally tally = plan.NewTally();
            tally.AddRound(0, _frame.Whole.Origins, _frame.InRowOrder(), ReadOwn, new(double.NaN, [], [], []), cancellation);
            return new(_forecasts.Names[model], wasAskedFor: true, tally, () => ReadOwn);
        }

        return
        [
            .. Cores.Map(_forecasts.Names.Length, ScoreModel, cancellation),
            .. new LocalBacktest(plan).Run(null, cancellation),
        ];
    }

    /// <summary>What the file lacks is NaN.</summary>
    private void ReadWindows(int model, int sensor, StepRange origins, Span<double> values)
    {
        values.Fill(double.NaN);
        ForecastPlace[] places = _forecasts.Places;
        int lastOrigin = _frame.Origins[origins.End - 1];
        int first = ~Array.BinarySearch(places, new ForecastPlace(_sensors[sensor], _frame.Origins[origins.First], Target: -1));
        for (
            int index = first;
            index < places.Length && places[index].Sensor == _sensors[sensor] && places[index].Origin <= lastOrigin;
            index++
        )
        {
            ForecastPlace place = places[index];
            int window = Array.BinarySearch(_frame.Origins, place.Origin) - origins.First;
            int point = (window * _frame.Horizon) + place.Target - place.Origin - 1;
            _forecasts.CopyTo(model, index, values.Slice(point * _frame.Slots, _frame.Slots));
        }
    }

    private void KeepCommon(Tile tile, double[] values)
    {
        double[] made = _frame.Read(tile, (sensor, origins, some) => ReadWindows(model: 0, sensor, origins, some));
        for (int start = 0; start < values.Length; start += _frame.Slots)
        {
            if (double.IsNaN(made[start + _frame.PointSlot]))
            {
                values.AsSpan(start, _frame.Slots).Fill(double.NaN);
            }
        }
    }
}
