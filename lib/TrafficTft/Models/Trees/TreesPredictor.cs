namespace TrafficTft;

/// <summary>Grown trees, with the encoding that makes their inputs. <paramref name="band"/> is each level's offset, in units.</summary>
internal sealed class TreesPredictor(Trees options, InputEncoding encoding, LinearStart linear, Forest forest, double[] band)
    : Predictor(encoding.History, encoding.Horizon)
{
    private const int BatchSize = 16;

    private readonly TreeFeatures _features = new(encoding.Layout());

    public InputEncoding Encoding => encoding;

    public Forest Forest => forest;

    public LinearStart Linear => linear;

    public override IReadOnlyList<double> Levels => Calibration.Levels;

    public override bool ReadsOtherSensors => encoding.ReadsOtherSensors();

    public override HolidayCalendar? LearnedHolidays => encoding.Holidays;

    public override bool KnowsHolidays => encoding.KnowsHolidays;

    public override string Summary => Words.Count(forest.Count, "tree") + encoding.HolidayNote;

    public override IEnumerable<Diagnostic> FitDiagnostics =>
        LightGbm.IsAvailable
            ? encoding.Diagnostics
            :
            [
                .. encoding.Diagnostics,
                new(
                    Finding.Unavailable,
                    $"No trees were grown, and the ensemble has the usual traffic in their place. {LightGbm.WhyUnavailable}."
                ),
            ];

    public static TreesPredictor Restore(Trees options, PredictorState state)
    {
        (StoredEncoding stored, double[] band) = state.Read<Stored>();
        InputEncoding encoding = stored.Restore(state.Tensors);
        int width = new TreeFeatures(encoding.Layout()).Width;
        var linear = LinearStart.Zero(encoding.Horizon, width);
        if (band.Length != Calibration.Levels.Count || state.Tensors["linear"].Values.Length != linear.Coefficients.Length)
        {
            throw new InvalidDataException("its parts do not match its inputs");
        }

        state.Tensors["linear"].Values.CopyTo(linear.Coefficients.Values);
        return new(options, encoding, linear, Forest.FromTensors(state.Tensors, options.Depth, width), band);
    }

    public override PredictorState Save()
    {
        Dictionary<string, StoredTensor> tensors = forest.ToTensors().Concat(encoding.Tensors()).ToDictionary();
        tensors["linear"] = new([1, linear.Coefficients.Rows, linear.Coefficients.Columns], linear.Coefficients.Buffer);
        return PredictorState.Of(new Stored(StoredEncoding.Of(encoding), band), tensors);
    }

    /// <summary>The forecast departure for each row of features.</summary>
    public float[] Departures(float[] rows)
    {
        float[] departures = forest.Predict(rows, _features.Width);
        linear.AddTo(departures, rows);
        return departures;
    }

    public override double[] Predict(ForecastRequest request) =>
        new WindowForecasts(encoding, request).Predict(Levels.Count, BatchSize, Parallelism.Threads, Evaluate);

    public override Predictor WithHeldOut(FitJob job)
    {
        InputEncoding wider = encoding.WithHeldOut(job.Learnable, job.Cancellation);
        var moved = new TreesPredictor(options, wider, linear, forest, band);
        Forest grown = job.Options.LearnsHeldOut && LightGbm.IsAvailable ? options.WithHeldOut(job, moved).Forest : forest;
        return new TreesPredictor(options, wider.WithoutTrainingState(), linear, grown, band);
    }

    public override IEnumerable<Diagnostic> Diagnostics(ForecastRequest request) =>
        new WindowForecasts(encoding, request).UnseenCategories();

    private Block Evaluate(WindowBatch batch)
    {
        float[] departures = Departures(_features.Of(batch));
        return Block.Of(Horizon, batch.Count, band.Length, (step, window, level) =>
            departures[(step * batch.Count) + window] + band[level]
        );
    }

    private sealed record Stored(StoredEncoding Encoding, double[] Band);
}
