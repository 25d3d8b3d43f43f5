using System.Numerics.Tensors;
using System.Text.Json;

namespace TrafficTft;

/// <summary>Trained members and their weights. A member with no band gives its point for all three quantiles.</summary>
internal sealed class EnsemblePredictor(IReadOnlyList<Predictor> members, double[] weights)
    : Predictor(members.Max(member => member.History), members[0].Horizon)
{
    public IReadOnlyList<Predictor> Members { get; } = members;

    public double[] Weights { get; } = weights;

    public override IReadOnlyList<double> Levels => Calibration.Levels;

    public override HolidayCalendar? LearnedHolidays =>
        Members.Select(member => member.LearnedHolidays).FirstOrDefault(calendar => calendar is not null);

    public override bool FitsNewSensors => Members.Any(member => member.FitsNewSensors);

    public override bool KeepsItsPattern => Members.Any(member => member.KeepsItsPattern);

    public override bool KnowsHolidays => Members.Any(member => member.KnowsHolidays);

    public override bool ReadsOtherSensors => Members.Any(member => member.ReadsOtherSensors);

    public override string Fallback => "Each member forecasts it in its own way.";

    public override string Summary =>
        $"weights {string.Join(", ", Weights.Select(weight => FormattableString.Invariant($"{weight:0.00}")))}";

    public override IEnumerable<Diagnostic> FitDiagnostics => Members.SelectMany(member => member.FitDiagnostics).Distinct();

    public override bool Serves(string sensor) => Members.All(member => member.Serves(sensor));

    public static EnsemblePredictor Restore(IReadOnlyList<Forecaster> options, PredictorState state, int horizon)
    {
        (double[] weights, JsonElement[] settings) = state.Read<Stored>();
        return weights.Length == options.Count
            ? new([.. options.Select((member, index) => member.Restore(state.Member(index, settings[index]), horizon))], weights)
            : throw new InvalidDataException("the ensemble's weights do not match its members");
    }

    public override double[] Predict(ForecastRequest request)
    {
        var mean = new double[request.Sensors.Count * request.Origins.Count * Horizon * Levels.Count];
        foreach ((Predictor member, double weight) in Members.Zip(Weights).Where(entry => entry.Second > 0))
        {
            TensorPrimitives.MultiplyAdd<double>(Bands.Of(member, request).Values, weight, mean, mean);
        }

        return mean;
    }

    public override Predictor WithHeldOut(FitJob job) =>
        new EnsemblePredictor(
            Cores.Map(
                Members.Count,
                index => Members[index].WithHeldOut(job with { Start = (job.Start as EnsemblePredictor)?.Members[index] }),
                job.Cancellation
            ),
            Weights
        );

    public override IEnumerable<Diagnostic> Diagnostics(ForecastRequest request) =>
        Members.SelectMany(member => member.Diagnostics(request)).Distinct();

    public override PredictorState Save() => PredictorState.Join(Members, settings => new Stored(Weights, settings));

    private sealed record Stored(double[] Weights, JsonElement[] Members);
}
