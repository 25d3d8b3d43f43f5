namespace TrafficTft;

/// <summary>A fitted model. It is immutable, needs no disposal, and may be used from several threads at once.</summary>
public sealed class TrainedModel
{
    private const int MostExplainedWindows = 4000;
    private readonly HashSet<string> _seenSensors;

    internal TrainedModel(Forecaster forecaster, DataSchema schema, Predictor predictor, Calibration calibration)
    {
        (Forecaster, Schema, Predictor, Calibration) = (forecaster, schema, predictor, calibration);
        _seenSensors = [.. schema.Sensors];
    }

    /// <summary>The options that it was fitted with.</summary>
    public Forecaster Forecaster { get; }

    /// <summary>How many steps each forecast covers.</summary>
    public int Horizon => Predictor.Horizon;

    /// <summary>How training went, for a model that trains in epochs.</summary>
    public TrainingHistory? Training => Predictor.Training;

    internal DataSchema Schema { get; }

    internal Predictor Predictor { get; }

    internal Calibration Calibration { get; }

    /// <summary>The least value that a forecast takes.</summary>
    internal double Floor => Schema.Quantity == Quantity.Other ? double.NegativeInfinity : 0;

    /// <summary>
    /// Forecasts the steps after the last reading, or after each origin in <paramref name="options"/>, with ordered and calibrated
    /// quantiles at 0.1, 0.5 and 0.9. No forecast uses a reading past its origin.
    /// </summary>
    /// <exception cref="BadInputException">The data has another step length, too little history, or lacks an input.</exception>
    public Forecast Forecast(TrafficData data, ForecastOptions? options = null, CancellationToken cancellation = default)
    {
        Schema.Check(data);
        ForecastRequest request = (options ?? new ForecastOptions()).ToRequest(data, Predictor.History, [data.Steps - 1], cancellation);
        string[] unseen = [.. request.Sensors.Select(sensor => data.Sensors[sensor]).Where(sensor => !_seenSensors.Contains(sensor))];
        return new Forecast(Forecaster.Name, request, Horizon, Calibration.Levels, Calibration.Predict(Predictor, request, Floor))
        {
            Warnings = unseen.Length == 0 ? [] : [$"The model was not trained on {Words.List(unseen)}. Each is scaled by its own readings and treated as an average sensor."],
        };
    }

    /// <summary>What the model attends to and which inputs it selects, by default over the origins of the last day.</summary>
    /// <exception cref="BadInputException">This kind of model has nothing to explain, or the data does not suit it.</exception>
    public Explanation Explain(TrafficData data, ForecastOptions? options = null, CancellationToken cancellation = default)
    {
        Schema.Check(data);
        int origins = Math.Min(data.Times.StepsPerDay, MostExplainedWindows / (options?.Sensors?.Count is > 0 and int asked ? asked : data.Sensors.Count));
        int count = Math.Max(1, Math.Min(origins, data.Steps - Predictor.History + 1));
        ForecastRequest request = (options ?? new ForecastOptions()).ToRequest(data, Predictor.History, Enumerable.Range(data.Steps - count, count), cancellation);
        return Predictor.Explain(request, Forecaster.Name)
            ?? throw new BadInputException($"The model {Forecaster.Name} has no attention or selection weights to show. Use a model that has, such as tft.");
    }

    /// <summary>The model's name, sensors and horizon.</summary>
    public override string ToString() =>
        $"{Forecaster.Name}: {Words.Count(Schema.Sensors.Count, "sensor")}, {Words.Count(Horizon, "step")} ({Words.Duration(Schema.Step * Horizon)}) ahead";
}
