namespace TrafficTft;

/// <summary>Runs the pretrained network for each sensor, origin and step.</summary>
/// <param name="weights">The network's.</param>
/// <param name="learnedHolidays">For data that names none.</param>
/// <param name="informants">The sensors that tell how busy the whole network is. A counter that is added later cannot move the others' forecasts.</param>
/// <param name="horizon">The steps ahead.</param>
internal sealed class PretrainedPredictor(
    PretrainedWeights weights,
    HolidayCalendar? learnedHolidays,
    string[] informants,
    int horizon
) : Predictor(history: 1, horizon)
{
    private const int MostDaysAhead = 30;

    /// <summary>A sensor's forecasts are shared among the cores in runs of about so many steps.</summary>
    private const int StepsPerJob = 16_384;

    public override IReadOnlyList<double> Levels => Calibration.Levels;

    public override bool ReadsOtherSensors => true;

    public override bool KnowsHolidays => true;

    public override bool KnowsItsEvidence => true;

    public override bool IsTrained => false;

    public override HolidayCalendar? LearnedHolidays => learnedHolidays;

    public override string Summary => weights.ToString();

    public override string Fallback => "It forecasts each from its own readings, as it does all others, but cannot monitor it.";

    public override IEnumerable<Diagnostic> FitDiagnostics => Notes;

    private PretrainedWeights Weights => weights;

    private string[] Informants => informants;

    private Diagnostic[] Notes { get; init; } = [];

    private bool IsInEightBits { get; init; }

    /// <summary>With the holidays of the network that it joins, or else those that the data shows. Fine-tuning keeps the earlier weights.</summary>
    public static PretrainedPredictor For(FitJob job, PretrainedWeights? weights, Predictor? network)
    {
        var start = (job.StartPretrained ?? job.Start) as PretrainedPredictor;
        HolidayCalendar? known = job.Data.Holidays ?? (network ?? start)?.LearnedHolidays;
        (HolidayCalendar Calendar, Diagnostic Note)? inferred =
            known is null && network is null ? TrafficTft.LearnedHolidays.Infer(job.Learnable, job.Cancellation) : null;
        IEnumerable<string> counted = job.Data.Sensors.Where(
            (_, sensor) => 2 * job.Data.Readings[sensor].CountObserved() > job.Data.Times.StepsPerDay
        );
        return new(
            start?.Weights ?? weights ?? PretrainedWeights.Shipped,
            known ?? inferred?.Calendar,
            [.. counted.Union(start?.Informants ?? [])],
            job.Horizon
        )
        {
            Notes = inferred is { Note: var note } ? [note] : [],
        };
    }

    public static PretrainedPredictor Restore(PredictorState state, int horizon)
    {
        (Pedigree pedigree, HolidayCalendar? holidays, string[] informants) = state.Read<Stored>();
        return new(PretrainedWeights.FromTensors(pedigree, EightBits.Unpack(state.Tensors)), holidays, informants, horizon)
        {
            IsInEightBits = state.Tensors.Values.Any(tensor => tensor.IsBytes),
        };
    }

    public override PredictorState Save() =>
        PredictorState.Of(
            new Stored(weights.Pedigree, learnedHolidays, informants),
            IsInEightBits ? EightBits.Pack(weights.ToTensors()) : weights.ToTensors()
        );

    public PretrainedPredictor InEightBits() => Restore(Save() with { Tensors = EightBits.Pack(weights.ToTensors()) }, Horizon);

    public override double[] Predict(ForecastRequest request)
    {
        (LikeDays calendar, NetworkPast network) = Prepare(request);
        int origins = request.Origins.Count;
        int originsPerJob = Math.Max(1, StepsPerJob / Horizon);
        int jobsPerSensor = ((origins - 1) / originsPerJob) + 1;
        var values = new double[checked(request.Windows * Horizon * Levels.Count)];
        using var pass = new LikeDayPass();
        void ForecastRun(int job)
        {
            (int sensor, int run) = Math.DivRem(job, jobsPerSensor);
            int[] own = [.. request.Origins.Skip(run * originsPerJob).Take(originsPerJob)];
            var past = SensorPast.Briefly(
                request.Data.Readings[request.Sensors[sensor]],
                StepRange.Between(own[0], own[^1]),
                calendar.Calendar.Slots
            );
            int firstWindow = (sensor * origins) + (run * originsPerJob);
            Span<double> quantiles = values.AsSpan(firstWindow * Horizon * Levels.Count, own.Length * Horizon * Levels.Count);
            Forecast(
                pass,
                new(calendar, past, network, request.LevelsOf?.Invoke(request.Data.Sensors[request.Sensors[sensor]])),
                own,
                quantiles
            );
            past.Release();
        }

        Cores.For(request.Sensors.Count * jobsPerSensor, ForecastRun, request.Cancellation);
        return values;
    }

    public override IReadOnlyList<DayWeight> DaysLeanedOn(ForecastRequest request, int step)
    {
        (LikeDays calendar, NetworkPast network) = Prepare(request);
        int origin = request.Origins[0];
        var inputs = new LikeDayInputs();
        var batch = new LikeDayBatch(rows: 1);
        inputs.MoveTo(
            calendar,
            new(request.Data.Readings[request.Sensors[0]], origin + 1, calendar.Calendar.Slots),
            network,
            origin
        );
        inputs.Write(origin + step, batch, row: 0);
        Block attention = LikeDayPass.AttentionOf(weights.Values, batch);
        return
        [
            .. from day in inputs.Days.Index()
            from head in Enumerable.Range(0, attention.Rows)
            group attention[0, head, day.Index] by day.Item.Facts.Day.Date into date
            let weight = (double)date.Sum() / attention.Rows
            orderby weight descending
            select new DayWeight(date.Key, weight),
        ];
    }

    public override IEnumerable<Diagnostic> DiagnosticsOnItsOwn(ForecastRequest request)
    {
        TrafficData data = request.Data;
        (_, _, TimeSpan shortest, TimeSpan longest) = weights.Pedigree;
        if (data.Times.Step < shortest || data.Times.Step > longest)
        {
            yield return new(
                Finding.OutsidePretraining,
                $"The pretrained network has seen steps from {Words.Duration(shortest)} to {Words.Duration(longest)}, and these are of {Words.Duration(data.Times.Step)}. "
                    + $"Check it with {Setting.Backtest}, or give {Setting.Resample}."
            );
        }

        if (Horizon > MostDaysAhead * data.Times.StepsPerDay)
        {
            yield return new(
                Finding.OutsidePretraining,
                $"The pretrained network has learned to forecast up to {MostDaysAhead} days ahead. The steps after those may have too narrow a band."
            );
        }

        var lastDays = StepRange.Between(request.Origins[^1] - data.Times.StepsPerWeek, request.Origins[^1]);
        IEnumerable<string> negative = request
            .Sensors.Where(sensor => data.Readings[sensor].Extremes(lastDays).Least < 0)
            .Select(sensor => data.Sensors[sensor]);
        foreach (
            Diagnostic found in Finding.OutsidePretraining.For(negative, names =>
                $"{names}: some readings are negative, and the pretrained network has seen traffic alone. Check it with {Setting.Backtest}."
            )
        )
        {
            yield return found;
        }

        if (data.Covariates.Count > 0)
        {
            yield return new(
                Finding.OutsidePretraining,
                $"The pretrained network reads no covariates, so {Words.List(data.Covariates.Select(column => column.Name))} cannot move its forecasts. Train tft on some weeks of data to use them."
            );
        }
    }

    private (LikeDays Calendar, NetworkPast Network) Prepare(ForecastRequest request)
    {
        TrafficData data = request.Data;
        var calendar = new LikeDays(data.Times, request.Origins[^1] + 1 + Horizon, data.Holidays ?? learnedHolidays);
        StepRange read = request
            .OriginRange.Widened(LikeDayInputs.NetworkReach(data.Times.StepsPerDay), 0)
            .Within(new StepRange(0, data.Steps));

        // Another city has none of them.
        Series[] known = [.. informants.Where(data.Has).Select(sensor => data.Readings[data.IndexOf(sensor)])];
        return (calendar, NetworkPast.Of(known.Length > 0 ? known : data.Readings, calendar.Calendar, read));
    }

    /// <summary>Fills [origin, step, level] for one sensor.</summary>
    private void Forecast(LikeDayPass pass, Scene scene, int[] origins, Span<double> quantiles)
    {
        var inputs = new LikeDayInputs();
        int points = origins.Length * Horizon;
        // Passes of one size, since a last one that is half empty costs as much as a full one.
        int passes = ((points - 1) / LikeDayPass.Rows) + 1;
        var batch = new LikeDayBatch(((points - 1) / passes) + 1);
        var remembered = new double[batch.Rows];
        for (int first = 0; first < points; first += batch.Rows)
        {
            int rows = Math.Min(batch.Rows, points - first);
            for (int row = 0; row < rows; row++)
            {
                (int origin, int ahead) = Math.DivRem(first + row, Horizon);
                if (ahead == 0)
                {
                    inputs.MoveTo(scene.Calendar, scene.Sensor, scene.Network, origins[origin]);
                }

                inputs.Write(origins[origin] + 1 + ahead, batch, row);
                remembered[row] = inputs.HasLikeDay ? double.NaN : scene.Remembered(origins[origin] + 1 + ahead);
            }

            Block output = pass.Evaluate(weights.Values, batch);
            for (int value = 0; value < rows * output.Columns; value++)
            {
                int row = value / output.Columns;

                // What a sensor once counted is better than a guess from days of another kind. The band stays as wide as the guess's.
                quantiles[(first * output.Columns) + value] = double.IsNaN(remembered[row])
                    ? batch.Usual[row] + (batch.Unit[row] * output.Buffer[value])
                    : remembered[row] + (batch.Unit[row] * (output.Buffer[value] - output[0, row, 1]));
            }
        }
    }

    private sealed record Scene(LikeDays Calendar, SensorPast Sensor, NetworkPast Network, float[]? Levels)
    {
        public double Remembered(int step)
        {
            CalendarDay day = Calendar.Calendar.DayOf(step);
            return Levels is null ? double.NaN : WeekLevels.At(Levels, day.Weekday, Calendar.Calendar.HourOf(day.SlotOf(step)));
        }
    }

    private sealed record Stored(Pedigree Pedigree, HolidayCalendar? Holidays, string[] Informants);
}
