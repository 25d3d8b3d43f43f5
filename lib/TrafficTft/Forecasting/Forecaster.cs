namespace TrafficTft;

/// <summary>A kind of model with its options. It is immutable: <see cref="Fit"/> returns a separate trained model.</summary>
public abstract record Forecaster
{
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
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        FitJob job = Plan(data, horizon, HistoryFor(data.Times, horizon), options, progress, cancellation);
        (Forecaster model, job) = Version1Options.Resuming(this, job) ?? (this, job);
        return model.Run(job);
    }

    /// <summary>The same model with a token training budget, for trying a pipeline out.</summary>
    public virtual Forecaster Quick() => this;

    /// <summary>The models inside this one, which take any option that it lacks.</summary>
    internal virtual IReadOnlyList<Forecaster> Parts => [];

    /// <summary>If not, a file without the covariates of training will do for a forecast.</summary>
    internal virtual bool ReadsCovariates => Parts.Any(part => part.ReadsCovariates);

    internal virtual bool ReadsHolidays => Parts.Any(part => part.ReadsHolidays);

    internal virtual bool ReadsLinks => Parts.Any(part => part.ReadsLinks);

    /// <summary>If not, a fit learns nothing from its data.</summary>
    internal virtual bool NeedsTraining => true;

    /// <summary>Whether its forecasts are blended with the pretrained network's, which then serves alone where data is too short to train on.</summary>
    internal virtual bool UsesPretrained => false;

    /// <summary>Whether it uses pretrained weights other than the library's, which its options do not name.</summary>
    internal virtual bool HasOwnWeights => Parts.Any(part => part.HasOwnWeights);

    /// <summary>A baseline is a yardstick, and is not expected to beat the others.</summary>
    internal virtual bool IsBaseline => false;

    /// <summary>Whether its code is a user's, which only a program that registers it can run.</summary>
    internal virtual bool IsCustom => false;

    /// <summary>Whether it stays as a paper has it, with no screening and no guard.</summary>
    internal virtual bool IsAsPublished => false;

    /// <summary>The same kind of model with today's default options.</summary>
    internal virtual Forecaster Defaults => (Forecaster)Activator.CreateInstance(GetType())!;

    /// <summary>The options that can have no effect beside the others, each by its property's name and with the reason.</summary>
    internal virtual IEnumerable<(string Option, string Reason)> IdleOptions() => [];

    /// <summary>Whether a fit of this job would resume.</summary>
    internal virtual bool HasCheckpoint(FitJob job) => false;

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

    /// <summary>For a model that <see cref="UsesPretrained"/>: that network, to serve alone or beside one that has been trained.</summary>
    internal virtual Predictor PretrainedFor(FitJob job, Predictor? network) => throw new NotSupportedException();

    /// <summary>The inverse of <see cref="Predictor.Save"/>.</summary>
    internal abstract Predictor Restore(PredictorState state, int horizon);

    internal FitJob Plan(
        TrafficData data,
        int horizon,
        int history,
        FitOptions? options,
        IProgress<TrainingProgress>? progress,
        CancellationToken cancellation,
        bool mustTrain = false
    )
    {
        BadInputException.ThrowUnless(horizon >= 1, $"The horizon is {horizon}. It must be at least 1 step.");
        Validate();
        options ??= new FitOptions();
        bool mayGoUntrained = UsesPretrained && !mustTrain && FitJob.IsWithinAYear(horizon, data.Times);
        return !NeedsTraining || (mayGoUntrained && data.Steps < FitJob.StepsNeeded(horizon, history, options))
            ? FitJob.Untrained(Name, data, horizon, options, cancellation)
            : FitJob.Plan(Name, data, horizon, history, options, progress, cancellation);
    }

    internal TrainedModel Run(FitJob job) => FitRun.Run(this, job);

    private protected void Require(bool condition, string option, object? value, string range) =>
        BadInputException.ThrowUnless(
            condition,
            FormattableString.Invariant($"The option {ModelOptions.NameOf(option)} of {Name} is {value}. It must be {range}.")
        );
}
