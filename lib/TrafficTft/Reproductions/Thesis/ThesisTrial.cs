namespace TrafficTft.Reproductions;

/// <summary>The four errors of a row of Table 1. They are NaN for a trial that diverged.</summary>
/// <param name="ValidationMae">MAE on the validation windows.</param>
/// <param name="ValidationRmse">RMSE on the validation windows.</param>
/// <param name="TestMae">MAE on the test windows.</param>
/// <param name="TestRmse">RMSE on the test windows.</param>
public sealed record ThesisErrors(double ValidationMae, double ValidationRmse, double TestMae, double TestRmse)
{
    internal static ThesisErrors Of(ThesisData data, Func<int, Forecast> forecastAt)
    {
        (Scores validation, Scores test) = (Scores.Of(forecastAt(data.ValidationOrigin)), Scores.Of(forecastAt(data.TestOrigin)));
        return new(validation.Mae, validation.Rmse, test.Mae, test.Rmse);
    }
}

/// <summary>One of the thesis's seven settings, with the errors that it published.</summary>
public sealed class ThesisTrial
{
    private ThesisTrial(int number, double rate, int hidden, int continuous, int heads, ThesisErrors published)
    {
        (Number, Published) = (number, published);
        Settings = Tft.Thesis with { LearningRate = rate, HiddenSize = hidden, ContinuousSize = continuous, Heads = heads };
    }

    /// <summary>Trials 1 to 7.</summary>
    public static IReadOnlyList<ThesisTrial> All { get; } =
    [
        new(1, 0.03, 32, 16, 1, new(0.1843, 0.2679, 0.0450, 0.0643)),
        new(2, 0.01, 16, 8, 1, new(0.1513, 0.2113, 0.0448, 0.0583)),
        new(3, 0.01, 32, 16, 2, new(0.1458, 0.1866, 0.0358, 0.0452)),
        new(4, 0.03, 64, 8, 4, new(0.1510, 0.1958, 0.1298, 0.1486)),
        new(5, 0.03, 16, 32, 2, new(0.1891, 0.2729, 0.1130, 0.1670)),
        new(6, 0.10, 32, 8, 1, new(0.1546, 0.1899, 0.1674, 0.1854)),
        new(7, 0.10, 64, 32, 4, new(0.3869, 0.4468, 0.5509, 0.5775)),
    ];

    /// <summary>The seven trials as a listed grid, for a study of <see cref="Tft.Thesis"/>.</summary>
    public static SearchSpace Grid =>
        All.Select(trial => trial.Settings)
            .Aggregate(new SearchSpace(), (grid, trial) =>
                grid.Trial(
                    ("learning-rate", trial.LearningRate),
                    ("hidden-size", trial.HiddenSize),
                    ("continuous-size", trial.ContinuousSize),
                    ("heads", trial.Heads)
                )
            );

    /// <summary>The persistence baseline as published; the thesis gives no validation errors for it.</summary>
    internal static ThesisErrors PublishedPersistence { get; } = new(double.NaN, double.NaN, 0.0515, 0.0609);

    /// <summary>From 1 to 7.</summary>
    public int Number { get; }

    /// <summary>The model's options.</summary>
    public Tft Settings { get; }

    /// <summary>The figures printed in Table 1 of the thesis.</summary>
    public ThesisErrors Published { get; }

    /// <summary>The trial with a given number.</summary>
    public static ThesisTrial Numbered(int number) =>
        All.ElementAtOrDefault(number - 1)
        ?? throw new BadInputException($"There is no trial {number}. The thesis has trials 1 to 7.");

    /// <summary>Trains this trial alone, with its own early stopper and the first seed, or takes it from the cache.</summary>
    public ThesisTrialResult Run(
        ThesisData data,
        ThesisOptions? options = null,
        IProgress<TrainingProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        return new TrialRunner(data, options ?? new ThesisOptions(), progress, cancellation).Independent(this, seed: 1);
    }

    /// <summary>The same for each of the first few seeds, in order.</summary>
    /// <exception cref="BadInputException">There is not at least one seed.</exception>
    public IReadOnlyList<ThesisTrialResult> RunSeeds(
        ThesisData data,
        int seeds,
        ThesisOptions? options = null,
        IProgress<TrainingProgress>? progress = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        BadInputException.ThrowUnless(seeds >= 1, "Give at least one seed.");
        var runner = new TrialRunner(data, options ?? new ThesisOptions(), progress, cancellation);
        return Cores.Map(seeds, place => runner.Independent(this, seed: place + 1), cancellation);
    }
}
