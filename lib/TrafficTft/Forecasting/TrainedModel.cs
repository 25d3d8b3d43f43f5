namespace TrafficTft;

/// <summary>A fitted model. It is immutable, needs no disposal, and may be used from several threads at once.</summary>
public sealed class TrainedModel
{
    private const int MostExplainedWindows = 4000;

    internal TrainedModel(
        Forecaster forecaster,
        DataSchema schema,
        Predictor predictor,
        Calibration calibration,
        IReadOnlyDictionary<string, SensorRecord> records
    )
    {
        (Forecaster, Schema, Predictor, Calibration, Records) = (forecaster, schema, predictor, calibration, records);
    }

    /// <summary>The options that it was fitted with.</summary>
    public Forecaster Forecaster { get; }

    /// <summary>How many steps each forecast covers.</summary>
    public int Horizon => Predictor.Horizon;

    /// <summary>How training went, for a model that trains in epochs.</summary>
    public TrainingHistory? Training => Predictor.Training;

    /// <summary>What was fitted, in a line: a network's number of parameters, SARIMA's orders, or an ensemble's weights.</summary>
    public string Summary => Predictor.Summary;

    /// <summary>What the fit found wanting in its data. A model loaded from a file has none.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The columns that were named when its data was read, so that a later export can be read alike.</summary>
    internal ReadOptions? Reading { get; init; }

    internal DataSchema Schema { get; }

    internal Predictor Predictor { get; }

    internal Calibration Calibration { get; }

    internal IReadOnlyDictionary<string, SensorRecord> Records { get; }

    /// <summary>Pooled over the held-out period; NaN for a model that was loaded from a file.</summary>
    internal double HeldOutMae { get; init; } = double.NaN;

    /// <summary>
    /// Forecasts the steps after the last reading, or after each origin in <paramref name="options"/>, with ordered and calibrated
    /// quantiles at 0.1, 0.5 and 0.9. No forecast uses a reading past its origin.
    /// </summary>
    /// <exception cref="BadInputException">The data has another step length, too little history, or lacks an input.</exception>
    public Forecast Forecast(TrafficData data, ForecastOptions? options = null, CancellationToken cancellation = default)
    {
        Schema.Check(data);
        ForecastRequest request = (options ?? new ForecastOptions()).ToRequest(
            data,
            Predictor.History,
            [data.Steps - 1],
            cancellation
        );
        double[] values = Calibration.Apply(Predictor, request, Predictor.Predict(request), Schema.Floor());
        return new Forecast(Forecaster.Name, request, Horizon, Calibration.Levels, values)
        {
            Warnings = [.. WarningsFor(request)],
        };
    }

    /// <summary>
    /// A new model that has learned from <paramref name="data"/> too, with its intervals calibrated afresh. A network goes on from its
    /// weights at a third of its learning rate and keeps its scaling; other models are fitted again. This model is unchanged.
    /// </summary>
    /// <exception cref="BadInputException">The data has another step length, is too short, or lacks an input.</exception>
    public TrainedModel FineTune(
        TrafficData data,
        FitOptions? options = null,
        IProgress<TrainingProgress>? progress = null,
        CancellationToken cancellation = default
    ) => FineTune(Forecaster, data, options, progress, cancellation);

    /// <summary>What the model attends to and which inputs it selects, by default over the last day of origins whose horizons lie within the data.</summary>
    /// <exception cref="BadInputException">This kind of model has nothing to explain, or the data does not suit it.</exception>
    public Explanation Explain(TrafficData data, ForecastOptions? options = null, CancellationToken cancellation = default)
    {
        Schema.Check(data);
        int origins = Math.Min(
            data.Times.StepsPerDay,
            MostExplainedWindows / (options?.Sensors?.Count is > 0 and int asked ? asked : data.Sensors.Count)
        );
        // These windows end within the data, so they need no future values of known covariates.
        int end = Math.Min(data.Steps, Math.Max(data.Steps - Horizon, Predictor.History));
        int count = Math.Max(1, Math.Min(origins, end - Predictor.History + 1));
        ForecastRequest request = (options ?? new ForecastOptions()).ToRequest(
            data,
            Predictor.History,
            Enumerable.Range(end - count, count),
            cancellation
        );
        return Predictor.Explain(request, Forecaster.Name)
            ?? throw new BadInputException(
                $"The model {Forecaster.Name} has no explanation to give. Use tft, tft-thesis, transformer or lstm-attention."
            );
    }

    /// <summary>The model's name, sensors and horizon.</summary>
    public override string ToString() =>
        $"{Forecaster.Name}: {Words.Count(Schema.Sensors.Count, "sensor")}, {Words.Count(Horizon, "step")} ({Words.Duration(Schema.Step * Horizon)}) ahead";

    /// <summary>The budget serves this once, and the new model keeps the options of this one.</summary>
    internal TrainedModel FineTune(
        Forecaster budget,
        TrafficData data,
        FitOptions? options,
        IProgress<TrainingProgress>? progress,
        CancellationToken cancellation
    )
    {
        Schema.Check(data);
        TrainedModel tuned = budget.Run(
            budget.Plan(data, Horizon, Predictor.History, options, progress, cancellation) with
            {
                Start = Predictor,
            }
        );
        return new(Forecaster, tuned.Schema, tuned.Predictor, tuned.Calibration, tuned.Records)
        {
            Warnings = tuned.Warnings,
            Reading = Reading,
        };
    }

    internal TrainedModel ReadWith(ReadOptions? reading) =>
        new(Forecaster, Schema, Predictor, Calibration, Records) { Warnings = Warnings, Reading = reading };

    /// <summary>Another network in this one's place, with the same calibration.</summary>
    internal TrainedModel With(Forecaster options, Predictor predictor) =>
        new(options, Schema, predictor, Calibration, Records) { Reading = Reading };

    private IEnumerable<string> WarningsFor(ForecastRequest request)
    {
        TrafficData data = request.Data;
        int reach = Math.Max(Predictor.History, data.Times.StepsPerDay) - 1;
        string[] unseen =
        [
            .. request
                .Sensors.Select(sensor => data.Sensors[sensor])
                .Where(sensor => !Records.ContainsKey(sensor) || !Predictor.Serves(sensor)),
        ];
        string[] silent =
        [
            .. request
                .Sensors.Where(sensor => double.IsNaN(data.Readings[sensor].Latest(request.Origins[^1], reach)))
                .Select(sensor => data.Sensors[sensor]),
        ];
        return
        [
            .. unseen.Length == 0
                ? []
                : new[] { $"{Forecaster.Name} was not trained on {Words.List(unseen)}. {Predictor.Fallback}" },
            .. silent.Length == 0
                ? []
                : new[]
                {
                    $"{Words.List(silent)}: no reading in the {data.Times.Describe(reach + 1)} up to the last origin, so the forecast rests on older ones.",
                },
            .. Predictor.Warnings(request),
        ];
    }
}
