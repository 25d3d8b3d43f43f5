namespace TrafficTft;

/// <summary>
/// A small network that was trained on other cities, and forecasts any sensor from a day of its readings upward. A fit trains
/// nothing: it only works out the holidays, and notes what is usual for monitoring.
/// </summary>
public sealed record Pretrained : Forecaster
{
    /// <inheritdoc/>
    public override string Name => "pretrained";

    /// <summary>Your own weights; by default <see cref="PretrainedWeights.Shipped"/>. A model file holds a copy of whichever it uses.</summary>
    public PretrainedWeights? Weights { get; init; }

    internal override bool ReadsHolidays => true;

    internal override bool NeedsTraining => false;

    internal override bool UsesPretrained => true;

    internal override bool HasOwnWeights => Weights is not null;

    /// <summary>Forecasts the steps after the last reading, or after each origin in <paramref name="options"/>, with no fit beforehand.</summary>
    /// <param name="data">At least a day of readings. If it names no holidays, they are worked out from the readings up to the first origin.</param>
    /// <param name="horizon">How many steps to forecast.</param>
    /// <param name="options">As for <see cref="TrainedModel.Forecast"/>.</param>
    /// <param name="cancellation">Checked as the forecasts are made.</param>
    /// <exception cref="BadInputException">There is less than a day of readings, or an option is out of range.</exception>
    public Forecast Forecast(
        TrafficData data,
        int horizon,
        ForecastOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        return ReadyFor(data, horizon, options, cancellation).Forecast(data, options, cancellation);
    }

    /// <summary>A model for the forecasts that some options ask for. It has seen no reading after their first origin.</summary>
    internal TrainedModel ReadyFor(TrafficData data, int horizon, ForecastOptions? options, CancellationToken cancellation)
    {
        options ??= new();
        int origin = options.ToRequest(data, HistoryFor(data.Times, horizon), [data.Steps - 1], cancellation).Origins[0];
        var fit = new FitOptions { KeepSuspect = options.KeepSuspect };
        FitJob job = Plan(data.Take(origin + 1), horizon, HistoryFor(data.Times, horizon), fit, progress: null, cancellation);
        ModelParts parts = Run(job.On(job.Data, job.History, trainingSteps: job.Data.Steps)).Parts;

        // The forecast says for itself which faults bear on it.
        Finding[] told = [Finding.InferredHolidays, Finding.FewReadings];
        return new(parts with { StandingDiagnostics = [.. parts.Diagnostics.Where(found => told.Contains(found.Finding))] });
    }

    internal override int HistoryFor(TimeAxis times, int horizon) => 1;

    internal override Predictor Train(FitJob job) => PretrainedFor(job, network: null);

    internal override Predictor PretrainedFor(FitJob job, Predictor? network) => PretrainedPredictor.For(job, Weights, network);

    internal override Predictor Restore(PredictorState state, int horizon) => PretrainedPredictor.Restore(state, horizon);
}
