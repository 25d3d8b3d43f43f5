namespace TrafficTft;

/// <summary>
/// What a command would have meant to the release of format version 1. A checkpoint or study from that release belongs to the same
/// command today, whatever the defaults have become.
/// </summary>
internal static class Version1Options
{
    public const int HiddenSize = 64;

    private static readonly string[] Added =
    [
        Version2Options.Blend,
        "decoder-steps",
        "sensor-attention",
        "step-layers",
        "step-size",
    ];

    /// <summary>The same kind of model, as that release made it.</summary>
    public static Forecaster DefaultsOf(Forecaster model) =>
        model switch
        {
            Tft { IsAsPublished: false } => new Tft
            {
                Inputs = InputSet.Version1,
                HiddenSize = HiddenSize,
                ContinuousSize = 16,
                MaxEpochs = 14,
                Dropout = 0.3,
                BatchesPerEpoch = 100,
                SensorAttention = false,
                Blend = false,
                StepSize = 0,
            },
            Stid => new Stid
            {
                Inputs = InputSet.Version1WithTimeOfDay,
                BatchesPerEpoch = 100,
                MaxEpochs = 20,
                StepSize = 0,
            },
            Ensemble => new Ensemble { Members = [new Tft(), new Tft(), new Stid(), new Stid()] },
            _ => model.Defaults,
        };

    /// <summary>Whether a model reads that release's inputs.</summary>
    public static bool Made(Forecaster model) => model is WindowForecaster network && network.Inputs.IsVersion1();

    /// <summary>
    /// An option that has today's default may have been left out, or given with that value. So there is a reading for each
    /// combination of the options whose defaults have changed, and the first takes them all as left out.
    /// </summary>
    public static IEnumerable<Forecaster> ReadingsOf(Forecaster model)
    {
        string[] open = [.. model.Parts.Prepend(model).SelectMany(AtChangedDefaults).Distinct()];
        return Enumerable
            .Range(0, 1 << open.Length)
            .Select(given => Read(model, leftOut: [.. open.Where((_, place) => (given & (1 << place)) == 0)]))
            .Where(reading => reading != model);
    }

    /// <summary>The model and job of the old checkpoint that this fit should resume, if there is one and no newer one.</summary>
    public static (Forecaster Model, FitJob Job)? Resuming(Forecaster model, FitJob job)
    {
        if (job.Options.Checkpoint is null || !job.Trains || model.HasCheckpoint(job))
        {
            return null;
        }

        foreach (Forecaster reading in ReadingsOf(model).Prepend(Version2Options.ReadingOf(model)))
        {
            int history = reading.HistoryFor(job.Data.Times, job.Horizon);
            FitJob old = job.On(
                job.Data,
                history,
                reading.Plan(job.Data, job.Horizon, history, job.Options, null, default).TrainingSteps
            );
            if (reading.HasCheckpoint(old))
            {
                return (reading, old);
            }
        }

        return null;
    }

    /// <summary>The options as version 1 would have listed them: without the later ones that stand at its behaviour.</summary>
    public static SortedDictionary<string, string> Describe(Forecaster model)
    {
        IEnumerable<KeyValuePair<string, string>> unchanged = ModelOptions
            .Describe(DefaultsOf(model))
            .IntersectBy(Added, option => option.Key);
        return new(ModelOptions.Describe(model).Except(unchanged).ToDictionary(), StringComparer.Ordinal);
    }

    private static IEnumerable<string> AtChangedDefaults(Forecaster model) =>
        ModelOptions
            .Describe(model)
            .Intersect(ModelOptions.Describe(model.Defaults))
            .Except(ModelOptions.Describe(DefaultsOf(model)))
            .Select(option => option.Key);

    private static Forecaster Read(Forecaster model, string[] leftOut)
    {
        Forecaster old = DefaultsOf(model);
        string[] taken = [.. AtChangedDefaults(model).Intersect(leftOut)];
        Forecaster own = ModelOptions.Apply(old, ModelOptions.Describe(model).ExceptBy(taken, option => option.Key));
        // Default members stand for the old default members, with the options that were given to their kind.
        bool hasDefaultParts = model
            .Parts.Select(part => part.Name)
            .SequenceEqual(model.Defaults.Parts.Select(part => part.Name));
        IEnumerable<Forecaster> parts = hasDefaultParts
            ? old.Parts.Select(kind => model.Parts.First(part => part.Name == kind.Name))
            : model.Parts;
        return own.WithParts([.. parts.Select(part => Read(part, leftOut))]);
    }
}
