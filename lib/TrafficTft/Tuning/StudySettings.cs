namespace TrafficTft;

/// <summary>What makes a study the study that it is. A folder resumes only under the same settings.</summary>
internal sealed record StudySettings(
    string Data,
    string DataFingerprint,
    Recipe Model,
    int Horizon,
    int HeldOutSteps,
    Sampler Sampler,
    int RandomTrials,
    int Seed,
    int Repeats,
    bool Prune,
    IReadOnlyList<Dimension> Dimensions,
    IReadOnlyList<IReadOnlyDictionary<string, string>> Listed
)
{
    private const int UsualTrials = 20;
    private const int MostTrials = 100_000;

    public bool KeepSuspect { get; init; }

    /// <exception cref="BadInputException">The options do not fit each other, the model or the data.</exception>
    public static StudySettings Of(TrafficData data, Forecaster model, int horizon, TuneOptions options)
    {
        BadInputException.ThrowUnless(
            options
                is { Trials: null or (>= 1 and <= MostTrials), Repeats: >= 1 and <= 1000, Workers: null or (>= 1 and <= 10_000) },
            "A study takes 1 to 100,000 trials, 1 to 1,000 repeats and 1 to 10,000 workers."
        );
        RequireRunnableCode(model, options);
        BadInputException.ThrowUnless(model.NeedsTraining, $"{model.Name} has nothing to tune. Choose another model.");
        BadInputException.ThrowUnless(
            !model.HasOwnWeights,
            "A study's folder does not keep pretrained weights of your own. Tune without them, and then train the best options with them."
        );
        SearchSpace space = (options.Space ?? model.UsualSpace(data.Times)).Checked(model);
        Sampler sampler = options.Sampler ?? (space.Listed.Count > 0 ? Sampler.Grid : Sampler.Tpe);
        BadInputException.ThrowUnless(
            sampler == Sampler.Grid || space.Listed.Count == 0,
            "The search space lists its trials one by one, so only the sampler 'grid' can run it. Use that sampler, or give ranges to sample from."
        );
        BadInputException.ThrowUnless(
            !options.Prune || !space.Options.Any(option => option is "loss" or "loss-threshold"),
            "Pruning compares the trials' validation losses, which cannot be compared when the search space changes the loss. Leave out the pruning, or that option."
        );
        BadInputException.ThrowUnless(
            !options.Prune || model is NeuralForecaster and not JointForecaster { SeparateSteps: true },
            $"Pruning follows the loss of one network from epoch to epoch, and {model.Name} is not a single network. Leave out the pruning."
        );
        BadInputException.ThrowUnless(
            sampler != Sampler.Grid || Math.Min(Samplers.GridSize(space), options.Trials ?? int.MaxValue) <= MostTrials,
            "The grid has more than the limit of 100,000 trials. Give fewer choices, or sample from it."
        );

        // Every trial is scored on the same period, whatever history it takes.
        FitJob job = model.Plan(data, horizon, model.HistoryFor(data.Times, horizon), null, null, default, mustTrain: true);
        string about =
            $"{Words.Count(data.Sensors.Count, "sensor")} and {Words.Count(data.Steps, "step")} to {data.Times.Format(data.Steps - 1)}";
        return new(
            about,
            data.Fingerprint(),
            Recipe.Of(model.Seeded(options.Seed)),
            horizon,
            data.Steps - job.TrainingSteps,
            sampler,
            options.RandomTrials,
            options.Seed,
            options.Repeats,
            options.Prune,
            space.Dimensions,
            space.Listed
        )
        {
            KeepSuspect = options.KeepSuspect,
        };
    }

    public SearchSpace Space() => new() { Dimensions = Dimensions, Listed = Listed };

    /// <summary>How many trials the study should end with.</summary>
    public int Size(int? asked) =>
        Sampler == Sampler.Grid ? (int)Math.Min(asked ?? MostTrials, Samplers.GridSize(Space())) : asked ?? UsualTrials;

    /// <summary>Each way in which the settings asked for differ from these.</summary>
    public IEnumerable<string> Differences(StudySettings asked, string path)
    {
        static IEnumerable<string> Differing<TValue>(string what, TValue had, TValue now) =>
            Equals(had, now) ? [] : [$"its {what} is {ModelOptions.Text(had)}, not {ModelOptions.Text(now)}"];
        static IEnumerable<string> OfModels(Forecaster had, Forecaster now) =>
            had.Name != now.Name
                ? Differing("model", had.Name, now.Name)
                :
                [
                    .. ModelOptions
                        .Describe(had)
                        .Zip(ModelOptions.Describe(now), (first, second) => Differing(first.Key, first.Value, second.Value))
                        .SelectMany(differences => differences),
                    .. Differing("number of members", had.Parts.Count, now.Parts.Count),
                    .. had.Parts.Zip(now.Parts, OfModels).SelectMany(differences => differences),
                ];
        string[] ofData =
            DataFingerprint == asked.DataFingerprint
                ? []
                :
                [
                    Data == asked.Data
                        ? "its data has other readings, covariates or settings"
                        : $"its data has {Data}, not {asked.Data}",
                ];
        return ofData
            .Concat(OfModels(Model.Build(path), asked.Model.Build(path)))
            .Concat(Differing("horizon", Horizon, asked.Horizon))
            .Concat(Model.Name == asked.Model.Name ? Differing("search space", $"'{Space()}'", $"'{asked.Space()}'") : [])
            .Concat(Differing("sampler", Sampler, asked.Sampler))
            .Concat(Differing("number of random trials", RandomTrials, asked.RandomTrials))
            .Concat(Differing("seed", Seed, asked.Seed))
            .Concat(Differing("number of repeats", Repeats, asked.Repeats))
            .Concat(Differing("pruning", Prune, asked.Prune))
            .Concat(Differing("keep-suspect", KeepSuspect, asked.KeepSuspect))
            .Distinct();
    }

    /// <summary>A trial makes its model from the name, so that name must lead to the very code that was given.</summary>
    private static void RequireRunnableCode(Forecaster model, TuneOptions options)
    {
        foreach (Forecaster custom in model.Parts.Prepend(model).Where(part => part.IsCustom))
        {
            BadInputException.ThrowUnless(
                options.Slurm is null,
                $"Slurm's nodes run the traffic-tft tool, which lacks the code of {custom.Name}. Tune it on this machine."
            );
            BadInputException.ThrowUnless(
                Forecasters.RegisteredAs(custom.Name)?.GetType() == custom.GetType(),
                $"A study finds its model by name, and {custom.Name} is not registered, or another version of it is. Pass it to Forecasters.Register first."
            );
        }
    }
}
