namespace TrafficTft;

/// <summary>A trained network and its blend, as one predictor.</summary>
internal sealed class BlendedPredictor(Predictor network, Blend blend) : Predictor(network.History, network.Horizon)
{
    /// <summary>From this share on, the pretrained network's band is what a forecast has.</summary>
    private const double LeadingShare = 0.7;

    public override IReadOnlyList<double> Levels => Calibration.Levels;

    public override TrainingHistory? Training => network.Training;

    public override bool ReadsOtherSensors => true;

    public override bool KnowsHolidays => network.KnowsHolidays;

    public override bool KnowsItsEvidence => blend.Shares.ByStep.Min() >= LeadingShare;

    public override HolidayCalendar? LearnedHolidays => network.LearnedHolidays;

    public override string Summary =>
        FormattableString.Invariant(
            $"{network.Summary}, blended with {100 * blend.Shares.ByStep.Average():0}% of the pretrained network"
        );

    public override string Fallback =>
        "Each is forecast from its own readings, mostly by the pretrained network. Train again to include them.";

    public override bool Serves(string sensor) => network.Serves(sensor);

    public override double[] Predict(ForecastRequest request) =>
        blend.Mix(Bands.Of(network, request), Bands.Of(blend.Partner, request)).Values;

    public override PredictorState Save() =>
        throw new InvalidOperationException("A model file holds a network and its blend apart.");

    public override IEnumerable<Diagnostic> Diagnostics(ForecastRequest request) => network.Diagnostics(request);

    public override IReadOnlyList<DayWeight> DaysLeanedOn(ForecastRequest request, int step) =>
        blend.Partner.DaysLeanedOn(request, step);

    public override Explanation? Explain(ForecastRequest request, string model) => network.Explain(request, model);
}
