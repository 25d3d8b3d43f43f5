namespace TrafficTft;

/// <summary>Repeats each sensor's last reading over the whole horizon. A sensor with no reading yet is forecast as 0.</summary>
public sealed record Persistence : Forecaster
{
    /// <inheritdoc/>
    public override string Name => "persistence";

    internal override bool IsBaseline => true;

    internal override int HistoryFor(TimeAxis times, int horizon) => 1;

    internal override Predictor Train(FitJob job) => new LastReading(job.Horizon);

    internal override Predictor Restore(PredictorState state, int horizon) => new LastReading(horizon);

    internal sealed class LastReading(int horizon) : Predictor(history: 1, horizon)
    {
        public override PredictorState Save() => PredictorState.Of(new { });

        public override double[] Predict(ForecastRequest request) =>
            [
                .. from sensor in request.Sensors
                from origin in request.Origins
                let last = request.Data.Readings[sensor].Latest(origin)
                from value in Enumerable.Repeat(double.IsNaN(last) ? 0 : last, Horizon)
                select value,
            ];
    }
}
