namespace TrafficTft;

/// <summary>A kind of model with its options. It is immutable: <see cref="Fit"/> returns a separate trained model.</summary>
public abstract record Forecaster
{
    private const int MostHeldOutWindows = 20_000;

    private protected Forecaster() { }

    /// <summary>The name that the command line uses, such as <c>tft</c>.</summary>
    public abstract string Name { get; }

    /// <summary>
    /// Fits on the earlier part of <paramref name="data"/>, and holds out its end to choose the best epoch and to calibrate the intervals.
    /// </summary>
    /// <param name="data">The readings to learn from.</param>
    /// <param name="horizon">How many steps each forecast covers.</param>
    /// <param name="options">Where to train, and how much to hold out.</param>
    /// <param name="progress">Told of each epoch, on the thread that trains.</param>
    /// <param name="cancellation">Checked before each batch.</param>
    /// <exception cref="BadInputException">An option is out of range, or there are too few readings.</exception>
    /// <exception cref="TrainingDivergedException">The loss was not finite in the first epoch.</exception>
    public TrainedModel Fit(
        TrafficData data,
        int horizon,
        FitOptions? options = null,
        IProgress<TrainingProgress>? progress = null,
        CancellationToken cancellation = default
    ) => Run(Plan(data, horizon, HistoryFor(data.Times, horizon), options, progress, cancellation));

    /// <summary>The same model with a token training budget, for trying a pipeline out.</summary>
    public virtual Forecaster Quick() => this;

    /// <summary>The models inside this one, which take any option that it lacks.</summary>
    internal virtual IReadOnlyList<Forecaster> Parts => [];

    /// <summary>If not, a file without the covariates of training will do for a forecast.</summary>
    internal virtual bool ReadsCovariates => Parts.Any(part => part.ReadsCovariates);

    internal virtual Forecaster WithParts(IReadOnlyList<Forecaster> parts) => this;

    internal virtual void Validate() { }

    /// <summary>What a study searches unless it is told otherwise.</summary>
    internal virtual SearchSpace UsualSpace(TimeAxis times) => new();

    /// <summary>The same model with another seed, if it has one.</summary>
    internal Forecaster Seeded(int seed) =>
        ModelOptions.Has(this, "seed") ? ModelOptions.Apply(this, [new("seed", ModelOptions.Text(seed))]) : this;

    /// <summary>How many steps a forecast needs, up to and including its origin.</summary>
    internal abstract int HistoryFor(TimeAxis times, int horizon);

    internal abstract Predictor Train(FitJob job);

    /// <summary>The inverse of <see cref="Predictor.Save"/>.</summary>
    internal abstract Predictor Restore(PredictorState state, int horizon);

    internal FitJob Plan(
        TrafficData data,
        int horizon,
        int history,
        FitOptions? options,
        IProgress<TrainingProgress>? progress,
        CancellationToken cancellation
    )
    {
        BadInputException.ThrowUnless(horizon >= 1, $"The horizon is {horizon}. It must be at least 1 step.");
        Validate();
        return FitJob.Plan(Name, data, horizon, history, options ?? new FitOptions(), progress, cancellation);
    }

    internal TrainedModel Run(FitJob job)
    {
        Predictor predictor = Train(job);
        var request = ForecastRequest.AllSensors(job.Data, job.HeldOutOrigins(MostHeldOutWindows), job.Cancellation);
        double[] raw = predictor.Predict(request);
        Calibration calibration = Calibration.Fit(predictor, request, raw, job.Training);
        var heldOut = new Forecast(
            Name,
            request,
            job.Horizon,
            Calibration.Levels,
            calibration.Apply(predictor, request, raw, DataSchema.Of(job.Data).Floor())
        );
        var model = new TrainedModel(
            this,
            DataSchema.Of(job.Data),
            predictor.WithHeldOut(job),
            calibration,
            SensorRecord.Of(heldOut)
        )
        {
            HeldOutMae = Scores.Of(heldOut).Mae,
            Warnings = [.. job.Warnings(), .. predictor.FitWarnings],
        };
        Array.ForEach([.. job.Checkpoints], File.Delete);
        return model;
    }

    private protected void Require(bool condition, string option, object? value, string range) =>
        BadInputException.ThrowUnless(
            condition,
            FormattableString.Invariant($"The option {ModelOptions.NameOf(option)} of {Name} is {value}. It must be {range}.")
        );
}
