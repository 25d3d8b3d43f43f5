using System.Text.Json;

namespace TrafficTft;

/// <summary>The forecasts asked for: each of some sensors, by index, at each of some origins, in rising order.</summary>
internal sealed record ForecastRequest(
    TrafficData Data,
    IReadOnlyList<int> Sensors,
    IReadOnlyList<int> Origins,
    CancellationToken Cancellation = default
)
{
    /// <summary>The <see cref="WeekLevels"/> that the model remembers of a sensor, for a predictor that keeps none itself.</summary>
    public Func<string, float[]?>? LevelsOf { get; init; }

    public int Windows => checked(Sensors.Count * Origins.Count);

    /// <summary>From the first origin to the last.</summary>
    public StepRange OriginRange => StepRange.Between(Origins[0], Origins[^1]);

    public static ForecastRequest AllSensors(
        TrafficData data,
        IReadOnlyList<int> origins,
        CancellationToken cancellation = default
    ) => new(data, [.. Enumerable.Range(0, data.Sensors.Count)], origins, cancellation);

    /// <summary>Refuses to forecast past the data where one of the named known covariates has no value.</summary>
    public void RequireKnownFuture(IEnumerable<string> inputs, int horizon)
    {
        IEnumerable<int> future = Enumerable.Range(Data.Steps, Math.Max(0, Origins[^1] + horizon + 1 - Data.Steps));
        foreach (
            Covariate known in future.Any()
                ? Data.Covariates.Where(column => column.Role == CovariateRole.Known && inputs.Contains(column.Name))
                : []
        )
        {
            int[] steps = [.. future.Where(step => Sensors.Any(sensor => double.IsNaN(known[sensor, step])))];
            if (steps.Length > 0)
            {
                string sensors = Words.List(
                    Sensors
                        .Where(sensor => steps.Any(step => double.IsNaN(known[sensor, step])))
                        .Select(sensor => Data.Sensors[sensor]),
                    most: 3
                );
                throw new BadInputException(
                    $"The known column '{known.Name}' has no value at {Words.Count(steps.Length, "time")} from {Data.Times.Format(steps[0])} to {Data.Times.Format(steps[^1])}, for {sensors}. "
                        + "The model needs its values for the times that it forecasts. Add rows for those times, with that column filled in and the reading empty."
                );
            }
        }
    }
}

/// <summary>A predictor as a model file holds it: its own settings as JSON, and its tensors.</summary>
internal sealed record PredictorState(JsonElement Settings, IReadOnlyDictionary<string, StoredTensor> Tensors)
{
    public static PredictorState Of<TSettings>(TSettings settings, IReadOnlyDictionary<string, StoredTensor>? tensors = null) =>
        new(JsonSerializer.SerializeToElement(settings, StoredFile.Json), tensors ?? new Dictionary<string, StoredTensor>());

    /// <summary>Several predictors as one state, each one's tensors under its own prefix.</summary>
    public static PredictorState Join<TSettings>(IEnumerable<Predictor> members, Func<JsonElement[], TSettings> settings)
    {
        PredictorState[] states = [.. members.Select(member => member.Save())];
        return Of(
            settings([.. states.Select(state => state.Settings)]),
            states.SelectMany((state, index) => state.Under(Prefix(index))).ToDictionary()
        );
    }

    /// <summary>The inverse of <see cref="Join"/>, for one member.</summary>
    public PredictorState Member(int index, JsonElement settings) => From(Prefix(index), settings, Tensors);

    /// <summary>The state whose tensors have a prefix among others.</summary>
    public static PredictorState From(string prefix, JsonElement settings, IReadOnlyDictionary<string, StoredTensor> tensors) =>
        new(
            settings,
            tensors
                .Where(entry => entry.Key.StartsWith(prefix, StringComparison.Ordinal))
                .ToDictionary(entry => entry.Key[prefix.Length..], entry => entry.Value)
        );

    public IEnumerable<KeyValuePair<string, StoredTensor>> Under(string prefix) =>
        Tensors.Select(entry => KeyValuePair.Create(prefix + entry.Key, entry.Value));

    public TSettings Read<TSettings>() =>
        Settings.Deserialize<TSettings>(StoredFile.Json) ?? throw new InvalidDataException("the model's settings are empty");

    private static string Prefix(int member) => FormattableString.Invariant($"member.{member}.");
}

/// <summary>What a model family's training leaves behind: raw forecasts in original units, before sorting and calibration.</summary>
internal abstract class Predictor(int history, int horizon)
{
    public int History { get; } = history;

    public int Horizon { get; } = horizon;

    /// <summary>The quantile levels of the raw output, rising. A point forecast has only 0.5.</summary>
    public virtual IReadOnlyList<double> Levels { get; } = [0.5];

    public virtual TrainingHistory? Training => null;

    /// <summary>Whether one sensor's forecast depends on the readings of others.</summary>
    public virtual bool ReadsOtherSensors => false;

    /// <summary>Whether it fits something to a new sensor's readings up to a request's first origin, and so must be asked one origin at a time.</summary>
    public virtual bool FitsNewSensors => false;

    /// <summary>Whether a sensor's daily pattern stays as training left it, whatever the sensor has counted since.</summary>
    public virtual bool KeepsItsPattern => false;

    /// <summary>Whether it would forecast a holiday as one, if the data named any.</summary>
    public virtual bool KnowsHolidays => false;

    /// <summary>Whether it reads every day up to the origin, and has learned how wide a band must be where those say little.</summary>
    public virtual bool KnowsItsEvidence => false;

    /// <summary>If not, it has seen none of the data, and its errors count from the data's first day.</summary>
    public virtual bool IsTrained => true;

    /// <summary>The calendar that it uses where the data names none.</summary>
    public virtual HolidayCalendar? LearnedHolidays => null;

    /// <summary>[sensor, origin, step, level]. It reads no reading and no observed covariate past a window's origin.</summary>
    public abstract double[] Predict(ForecastRequest request);

    public abstract PredictorState Save();

    /// <summary>Once calibration is done with the held-out period, parts that are cheap to fit may learn from it too.</summary>
    public virtual Predictor WithHeldOut(FitJob job) => this;

    public virtual string Summary => "no parameters";

    /// <summary>What went wrong in the fit, short of failing.</summary>
    public virtual IEnumerable<Diagnostic> FitDiagnostics => [];

    /// <summary>False for a sensor that takes the fallback even after fine-tuning on it.</summary>
    public virtual bool Serves(string sensor) => true;

    /// <summary>How a sensor that training did not see is forecast.</summary>
    public virtual string Fallback => "Each is forecast from its own readings.";

    /// <summary>Other fallbacks that these forecasts need.</summary>
    public virtual IEnumerable<Diagnostic> Diagnostics(ForecastRequest request) => [];

    /// <summary>Doubts that hold where it is the whole model, and not one part of it.</summary>
    public virtual IEnumerable<Diagnostic> DiagnosticsOnItsOwn(ForecastRequest request) => [];

    /// <summary>For a request's one sensor and origin, and a step ahead from 1. Empty if it weighs no days.</summary>
    public virtual IReadOnlyList<DayWeight> DaysLeanedOn(ForecastRequest request, int step) => [];

    /// <summary>Null if the family has nothing to explain.</summary>
    public virtual Explanation? Explain(ForecastRequest request, string model) => null;
}
