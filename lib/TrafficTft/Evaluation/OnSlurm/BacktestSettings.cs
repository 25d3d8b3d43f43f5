using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>All that decides a backtest's forecasts. A task builds its plan from this, and a folder resumes only under the same.</summary>
/// <param name="Data">The data in words, for messages.</param>
/// <param name="DataFingerprint">Of the readings.</param>
/// <param name="SchemaKey">Of what the fingerprint leaves out: the clock and the holidays.</param>
/// <param name="Models">The baselines included.</param>
/// <param name="Horizon">Steps in each forecast.</param>
/// <param name="TestSteps">Steps in the test period.</param>
internal sealed record BacktestSettings(
    string Data,
    string DataFingerprint,
    string SchemaKey,
    IReadOnlyList<Recipe> Models,
    int Horizon,
    int TestSteps
)
{
    public required int Stride { get; init; }
    public required int? RefitEvery { get; init; }
    public required IReadOnlyList<double>? Levels { get; init; }
    public required Period? Per { get; init; }
    public required IReadOnlyDictionary<string, IReadOnlyList<string>>? Groups { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Threshold? Above { get; init; }

    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Threshold? Below { get; init; }

    public required int? HeldOutSteps { get; init; }
    public required bool LearnsHeldOut { get; init; }
    public required bool KeepSuspect { get; init; }

    /// <exception cref="BadInputException">A model is not one of the library's own.</exception>
    public static BacktestSettings Of(BacktestPlan plan, int testSteps)
    {
        foreach (Entrant entrant in plan.Entrants)
        {
            BadInputException.ThrowUnless(
                IsBuiltIn(entrant.Model),
                $"The model {entrant.Name} is defined in your own program, and a Slurm task runs the command-line tool, which lacks that code. "
                    + "Run this backtest on one machine, or leave the model out."
            );
            BadInputException.ThrowUnless(
                !entrant.Model.HasOwnWeights,
                $"The model {entrant.Name} has pretrained weights of your own, which a Slurm task is not given. Run this backtest on one machine."
            );
        }

        TrafficData data = plan.Data;
        BacktestOptions options = plan.Options;
        return new(
            $"{Words.Count(data.Sensors.Count, "sensor")} and {Words.Count(data.Steps, "step")} to {data.Times.Format(data.Steps - 1)}",
            data.Fingerprint(),
            StoredFile.KeyOf(DataSchema.Of(data)),
            [.. plan.Entrants.Select(entrant => Recipe.Of(entrant.Model))],
            plan.Horizon,
            testSteps
        )
        {
            Stride = options.Stride,
            RefitEvery = options.RefitEvery,
            Levels = options.Levels is null ? null : options.Forecast.CheckedLevels(),
            Per = options.Per,
            Groups = options.Groups,
            Above = options.Above,
            Below = options.Below,
            HeldOutSteps = options.Fit.HeldOutSteps,
            LearnsHeldOut = options.Fit.LearnsHeldOut,
            KeepSuspect = options.Fit.KeepSuspect,
        };
    }

    /// <param name="data">The data that these settings were made for.</param>
    /// <param name="path">Where they were read, for messages.</param>
    public BacktestPlan ToPlan(TrafficData data, string path)
    {
        var options = new BacktestOptions
        {
            Stride = Stride,
            RefitEvery = RefitEvery,
            Levels = Levels,
            Per = Per,
            Groups = Groups,
            Above = Above,
            Below = Below,
            Fit = new()
            {
                HeldOutSteps = HeldOutSteps,
                LearnsHeldOut = LearnsHeldOut,
                KeepSuspect = KeepSuspect,
            },
        };
        Entrant[] entrants = [.. Models.Select(model => new Entrant(model.Name, model.Build(path), WasAskedFor: true))];
        return new(data, entrants, Horizon, Backtest.ScoredRounds(data, Horizon, TestSteps, options, warnings: []), options);
    }

    /// <summary>Each way in which the settings asked for differ from these.</summary>
    public IEnumerable<string> Differences(BacktestSettings asked)
    {
        static IEnumerable<string> Unless(bool isSame, string difference) => isSame ? [] : [difference];
        static string Text(object? value) => value is null ? "not set" : ModelOptions.Text(value);
        static IEnumerable<string> Differing(string what, object? had, object? now) =>
            Unless(Equals(had, now), $"its {what} is {Text(had)}, where this one's is {Text(now)}");
        static bool AreAlike(object? had, object? now) =>
            StoredFile.KeyOf(new { value = had }) == StoredFile.KeyOf(new { value = now });
        static string NamesOf(BacktestSettings settings) => string.Join(", ", settings.Models.Select(model => model.Name));
        static IEnumerable<string> OfModels(Recipe had, Recipe now) =>
            had
                .Options.SelectMany(option =>
                    Differing($"{option.Key} of {had.Name}", option.Value, now.Options.GetValueOrDefault(option.Key))
                )
                .DefaultIfEmpty($"its {had.Name} has other options or members")
                .Where(_ => !AreAlike(had, now));

        return
        [
            .. Unless(
                DataFingerprint == asked.DataFingerprint && SchemaKey == asked.SchemaKey,
                Data == asked.Data
                    ? "its data has other readings, covariates or settings"
                    : $"its data has {Data}, not {asked.Data}"
            ),
            .. NamesOf(this) == NamesOf(asked)
                ? Models.Zip(asked.Models, OfModels).SelectMany(differences => differences)
                : [$"its models are {NamesOf(this)}"],
            .. Differing("horizon", Horizon, asked.Horizon),
            .. Differing("test period", TestSteps, asked.TestSteps),
            .. Differing("stride", Stride, asked.Stride),
            .. Differing("refit-every", RefitEvery, asked.RefitEvery),
            .. Differing("period of totals", Per, asked.Per),
            .. Unless((Above, Below) == (asked.Above, asked.Below), "it has another threshold"),
            .. Unless(AreAlike(Levels, asked.Levels), "it has other levels"),
            .. Unless(AreAlike(Groups, asked.Groups), "it has other groups"),
            .. Differing("held-out period", HeldOutSteps, asked.HeldOutSteps),
            .. Differing("learning from the held-out period", LearnsHeldOut, asked.LearnsHeldOut),
            .. Differing("keep-suspect", KeepSuspect, asked.KeepSuspect),
        ];
    }

    private static bool IsBuiltIn(Forecaster model) =>
        !model.IsCustom && Forecasters.All.Any(known => known.GetType() == model.GetType()) && model.Parts.All(IsBuiltIn);
}
