namespace TrafficTft;

/// <summary>
/// The base of a model of your own, written in plain C#. Derive a record from it, and give its <see cref="Forecaster.Name"/> and
/// <see cref="Predict"/>. It is then screened, calibrated, backtested and saved as the built-in models are.
/// </summary>
/// <remarks>
/// The record may hold only options: public <c>int</c>, <c>double</c>, <c>bool</c> or enum properties with <c>get</c> and <c>init</c>.
/// Its methods are called from several threads at once, and for origins in any order, so they must change nothing that they share,
/// such as a static field. What they throw reaches the caller inside a <see cref="BadInputException"/> that names the model.
/// </remarks>
public abstract record CustomForecaster : Forecaster
{
    internal sealed override bool IsCustom => true;

    internal sealed override bool ReadsCovariates => true;

    internal sealed override bool ReadsHolidays => true;

    internal sealed override bool ReadsLinks => true;

    internal sealed override Forecaster Defaults => CustomModel.DefaultsOf(this);

    internal sealed override void Validate() => CustomModel.Validate(this);

    internal sealed override int HistoryFor(TimeAxis times, int horizon)
    {
        int steps = CustomModel.Call(this, () => $"in {nameof(NeededSteps)}", () => NeededSteps(times));
        BadInputException.ThrowUnless(
            steps >= 1,
            $"{nameof(NeededSteps)} of the model {Name} gave {steps}. It must be at least 1."
        );
        return steps;
    }

    internal sealed override Predictor Train(FitJob job) => CustomPredictor.Fit(this, job, job.Training);

    internal sealed override Predictor Restore(PredictorState state, int horizon) =>
        CustomPredictor.Restore(this, state, horizon);

    internal IReadOnlyDictionary<string, double[]>? CallLearn(TrafficData training, FitJob job) =>
        CustomModel.Call(this, () => $"in {nameof(Learn)}", () => Learn(training, job.Horizon, job.Cancellation));

    internal IReadOnlyList<double>? CallPredict(ForecastContext context) =>
        CustomModel.Call(this, () => $"in {nameof(Predict)} {context.Place}", () => Predict(context));

    internal IReadOnlyList<(double Lower, double Upper)>? CallPredictBand(
        ForecastContext context,
        IReadOnlyList<double> forecast
    ) => CustomModel.Call(this, () => $"in {nameof(PredictBand)} {context.Place}", () => PredictBand(context, forecast));

    /// <summary>Returns how many steps of data a forecast needs, up to and including its origin. The default is 1.</summary>
    /// <param name="times">The times of the data, whose <see cref="TimeAxis.StepsOf"/> turns a duration into steps.</param>
    protected virtual int NeededSteps(TimeAxis times) => 1;

    /// <summary>
    /// Returns all that the model learns, as named lists of numbers. They are copied, stored in the model's file, and given to each
    /// forecast as <see cref="ForecastContext.Learned"/>. By default a model learns nothing.
    /// </summary>
    /// <remarks>
    /// A fit calls this without the held-out period, calibrates the bands on that period, and then calls it again on all the data
    /// unless <see cref="FitOptions.LearnsHeldOut"/> is false. Fine-tuning learns afresh from the new data alone. Later data may have
    /// its sensors in another order and start at another time, so go by sensors' names and by times, and not by positions.
    /// </remarks>
    /// <param name="training">The readings to learn from, with NaN for each one that is missing or was screened out.</param>
    /// <param name="horizon">How many steps each forecast will cover.</param>
    /// <param name="cancellation">Set when the fit should stop.</param>
    protected virtual IReadOnlyDictionary<string, double[]> Learn(
        TrafficData training,
        int horizon,
        CancellationToken cancellation
    ) => new Dictionary<string, double[]>();

    /// <summary>
    /// Returns one sensor's forecast from one origin: a finite number for each step of the horizon, in the readings' unit. It must do
    /// so even where readings are missing.
    /// </summary>
    protected abstract IReadOnlyList<double> Predict(ForecastContext context);

    /// <summary>
    /// Returns the model's own 10% and 90% quantiles for each step, which calibration then corrects. They must be finite, and must not
    /// cross the forecast. The default is null, with which calibration makes the whole band from the held-out errors.
    /// </summary>
    /// <param name="context">What <see cref="Predict"/> was given.</param>
    /// <param name="forecast">What it returned.</param>
    protected virtual IReadOnlyList<(double Lower, double Upper)>? PredictBand(
        ForecastContext context,
        IReadOnlyList<double> forecast
    ) => null;
}
