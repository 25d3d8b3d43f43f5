namespace TrafficTft;

/// <summary>A trained network over one sensor's window, with the encoding that makes its inputs.</summary>
internal abstract class WindowPredictor(
    WindowForecaster options,
    InputEncoding encoding,
    float[] weights,
    TrainingHistory? training
) : NetworkPredictor(options, encoding.History, encoding.Horizon, weights, training)
{
    public InputEncoding Encoding { get; } = encoding;

    public WeightLayout Layout { get; } = options.ArchitectureFor(encoding.Layout()).Layout();

    public WindowForecaster Options { get; } = options;

    public override string Summary => base.Summary + Encoding.HolidayNote;

    public override HolidayCalendar? LearnedHolidays => Encoding.Holidays;

    public override bool FitsNewSensors => !Encoding.Set.IsStandard();

    public override bool KeepsItsPattern => Encoding is Version1Encoding;

    public override bool KnowsHolidays => Encoding.KnowsHolidays;

    public override bool ReadsOtherSensors => Encoding.ReadsOtherSensors();

    public override IEnumerable<Diagnostic> FitDiagnostics => [.. base.FitDiagnostics, .. Encoding.Diagnostics];

    /// <summary>Whether the weights have been rounded to 8 bits, and so are stored that way. Set once, before the predictor is shared.</summary>
    public bool InEightBits { get; set; }

    public static WindowPredictor Restore(WindowForecaster options, PredictorState state)
    {
        (StoredEncoding stored, TrainingHistory? training) = state.Read<Stored>();
        InputEncoding encoding = stored.Restore(state.Tensors);
        float[] weights = options.ArchitectureFor(encoding.Layout()).Layout().FromTensors(EightBits.Unpack(state.Tensors));
        WindowPredictor predictor = options.PredictorOf(encoding, weights, training);
        predictor.InEightBits = state.Tensors.Values.Any(tensor => tensor.IsBytes);
        return predictor;
    }

    /// <summary>Raw outputs [horizon, windows, levels].</summary>
    public abstract Block Evaluate(WindowBatch batch);

    public override PredictorState Save() =>
        PredictorState.Of(
            new Stored(StoredEncoding.Of(Encoding), Training),
            (InEightBits ? EightBits.Pack(Layout.ToTensors(Weights)) : Layout.ToTensors(Weights))
                .Concat(Encoding.Tensors())
                .ToDictionary()
        );

    public override Predictor WithHeldOut(FitJob job) => Options.WithHeldOut(this, job);

    public override IEnumerable<Diagnostic> Diagnostics(ForecastRequest request) =>
        new WindowForecasts(Encoding, request).UnseenCategories();

    private sealed record Stored(StoredEncoding Encoding, TrainingHistory? Training);
}
