using System.Collections.Concurrent;

namespace TrafficTft;

/// <summary>One call of <see cref="Forecaster.Fit"/>. The first <paramref name="TrainingSteps"/> steps train, and the rest are held out.</summary>
internal sealed record FitJob(
    TrafficData Data,
    int Horizon,
    int History,
    int TrainingSteps,
    FitOptions Options,
    IProgress<TrainingProgress>? Progress,
    CancellationToken Cancellation
)
{
    private const double HeldOutShare = 0.15;
    private const int MostHeldOutDays = 28;

    private readonly Lazy<string> _fingerprint = new(Data.Fingerprint);

    public TrafficData Training { get; private init; } = Data.Take(TrainingSteps);

    /// <summary>All that the finished model may have learned from.</summary>
    public TrafficData Learnable => Options.LearnsHeldOut ? Data : Training;

    /// <summary>Of the data as it was given, before screening.</summary>
    public string Fingerprint => _fingerprint.Value;

    /// <summary>The model to go on from, when fine-tuning.</summary>
    public Predictor? Start { get; init; }

    /// <summary>That model's pretrained network, if it has one.</summary>
    public Predictor? StartPretrained { get; init; }

    /// <summary>The shares of that model's blend.</summary>
    public BlendShares? StartShares { get; init; }

    /// <summary>If not, the pretrained network serves alone. The held-out period may then be shorter than a horizon, or empty.</summary>
    public bool Trains { get; private init; } = true;

    /// <summary>What progress reports call the fit, if not by its model's name.</summary>
    public string? Label { get; init; }

    /// <summary>The checkpoint files that training has used.</summary>
    public ConcurrentBag<string> Checkpoints { get; } = [];

    /// <summary>Warnings about how training ran, from any thread.</summary>
    public ConcurrentQueue<Diagnostic> Notices { get; } = [];

    public static FitJob Plan(
        string model,
        TrafficData data,
        int horizon,
        int history,
        FitOptions options,
        IProgress<TrainingProgress>? progress,
        CancellationToken cancellation
    )
    {
        BadInputException.ThrowUnless(
            options.HeldOutSteps is null || options.HeldOutSteps >= horizon,
            $"{options.HeldOutSteps} steps are held out, which is less than the horizon of {horizon}. "
                + "Hold out at least one horizon, so that a whole forecast can be checked."
        );
        long leastHeldOut = options.HeldOutSteps ?? (2L * horizon);
        long needed = StepsNeeded(horizon, history, options);

        BadInputException.ThrowUnless(
            data.Steps >= needed,
            $"The data has {data.Times.Describe(data.Steps)}, and {model} needs {Words.Count(needed, "step")}: {history} of history, {horizon} to forecast and "
                + $"{leastHeldOut} held out to check the model on. Give more data, or choose a shorter horizon."
        );

        int heldOut = options.HeldOutSteps ?? Math.Clamp(UsualHeldOut(data), (int)leastHeldOut, data.Steps - history - horizon);
        return new FitJob(data, horizon, history, data.Steps - heldOut, options, progress, cancellation);
    }

    /// <summary>The fewest steps that a model can be trained on.</summary>
    public static long StepsNeeded(int horizon, int history, FitOptions options) =>
        (long)history + horizon + (options.HeldOutSteps ?? (2L * horizon));

    public static bool IsWithinAYear(int horizon, TimeAxis times) => horizon <= 366L * times.StepsPerDay;

    /// <summary>A job for the pretrained network alone.</summary>
    public static FitJob Untrained(
        string model,
        TrafficData data,
        int horizon,
        FitOptions options,
        CancellationToken cancellation
    )
    {
        int day = data.Times.StepsPerDay;
        BadInputException.ThrowUnless(
            data.Steps >= day,
            $"The data has {data.Times.Describe(data.Steps)}, and {model} needs {Words.Count(day, "step")}: one whole day. Give more data."
        );
        BadInputException.ThrowUnless(
            IsWithinAYear(horizon, data.Times),
            $"The horizon is {Words.Count(horizon, "step")}, and the pretrained network forecasts a year at most. Choose a shorter one."
        );
        long heldOut = Math.Max(options.HeldOutSteps ?? UsualHeldOut(data), horizon);
        return new(data, horizon, History: 1, (int)Math.Max(day, data.Steps - heldOut), options, Progress: null, cancellation)
        {
            Trains = false,
        };
    }

    public static void RequireWindows(int training, int heldOut) =>
        BadInputException.ThrowUnless(
            training > 0 && heldOut > 0,
            $"The {(training == 0 ? "training period" : "held-out period, the end of the data on which the model is checked,")} has no reading to forecast. "
                + "Give data with fewer gaps."
        );

    /// <summary>The same job on the same steps, with its readings screened or its periods moved.</summary>
    public FitJob On(TrafficData data, int history, int trainingSteps) =>
        this with
        {
            Data = data,
            History = history,
            TrainingSteps = trainingSteps,
            Training = data.Take(trainingSteps),
        };

    /// <summary>Names each sensor that is too short to learn from, which is forecast all the same.</summary>
    public IEnumerable<Diagnostic> Diagnostics()
    {
        int needed = Trains ? History + Horizon : (Data.Times.StepsPerDay + 1) / 2;
        (string Name, int Rows)[] thin =
        [
            .. Data
                .Sensors.Zip((Trains ? Training : Data).Readings, (name, series) =>
                    (name, Rows: series.ObservedSteps().Take(needed).Count())
                )
                .Where(sensor => sensor.Rows < needed),
        ];
        if (thin.Length > 0)
        {
            string names = string.Join(", ", thin.Take(8).Select(sensor => $"'{sensor.Name}' has {sensor.Rows}"));
            string purpose = Trains
                ? "that one training example needs, not counting the end of the data, which is held out"
                : "of half a day";
            string remedy = Trains ? " Train again when they have more readings." : "";
            yield return new(
                Finding.FewReadings,
                $"{Words.Count(thin.Length, "sensor")} had fewer than the {needed} readings {purpose}: {names}. They are forecast, but less well.{remedy}",
                thin.Select(sensor => sensor.Name)
            );
        }

        if (Trains && !Data.Readings.Any(series => !double.IsNaN(series.Latest(Data.Steps - 1, Data.Steps - 1 - TrainingSteps))))
        {
            yield return new(
                Finding.Uncalibrated,
                $"The held-out period, the end of the data on which the model is checked, has no reading. "
                    + $"So the intervals are not calibrated, and may be too narrow or too wide. Leave out the empty end with {Setting.Until}."
            );
        }
    }

    /// <summary>The origins whose horizons lie in the held-out period, thinned evenly to about <paramref name="mostWindows"/> over all sensors.</summary>
    public int[] HeldOutOrigins(int mostWindows, int leastOrigins = 24)
    {
        int count = Math.Max(1, Data.Steps - Horizon - TrainingSteps + 1);
        int stride = (int)Math.Ceiling((double)count / Math.Max(mostWindows / Data.Sensors.Count, leastOrigins));
        // A stride that shares a factor with the day would visit only some times of day.
        while (System.Numerics.BigInteger.GreatestCommonDivisor(stride, Data.Times.StepsPerDay) > 1)
        {
            stride++;
        }

        return [.. Enumerable.Range(0, ((count - 1) / stride) + 1).Select(index => TrainingSteps - 1 + (index * stride))];
    }

    private static int UsualHeldOut(TrafficData data) =>
        Math.Min((int)(HeldOutShare * data.Steps), MostHeldOutDays * data.Times.StepsPerDay);
}
