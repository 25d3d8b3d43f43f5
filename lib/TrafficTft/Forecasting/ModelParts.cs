namespace TrafficTft;

/// <summary>All that a trained model holds.</summary>
internal sealed record ModelParts(
    Forecaster Forecaster,
    DataSchema Schema,
    Predictor Predictor,
    Calibration Calibration,
    IReadOnlyDictionary<string, SensorRecord> Records
)
{
    /// <summary>What <see cref="Predictor"/>'s forecasts are mixed with, if anything.</summary>
    public Blend? Blend { get; init; }

    /// <summary>The columns that were named when its data was read, so that a later export can be read alike.</summary>
    public ReadOptions? Reading { get; init; }

    /// <summary>Pooled over the held-out period; NaN for a model that was loaded from a file.</summary>
    public double HeldOutMae { get; init; } = double.NaN;

    public IReadOnlyList<Diagnostic> Diagnostics
    {
        get;
        init => field = value.InOrder();
    } = [];

    /// <summary>What each forecast repeats, where the user never saw the fit.</summary>
    public IReadOnlyList<Diagnostic> StandingDiagnostics { get; init; } = [];

    /// <summary>A fine-tuned model, with what the earlier one knew of the days and sensors that the new data lacked.</summary>
    public ModelParts AddedTo(ModelParts earlier)
    {
        var records = new Dictionary<string, SensorRecord>(earlier.Records);
        foreach ((string sensor, SensorRecord record) in Records)
        {
            records[sensor] = earlier.Records.TryGetValue(sensor, out SensorRecord? before) ? record.AddedTo(before) : record;
        }

        return this with
        {
            Forecaster = earlier.Forecaster,
            Schema = Schema.AddedTo(earlier.Schema),
            Calibration = Calibration with
            {
                Noise = Calibration.Noise.UnionBy(earlier.Calibration.Noise, sensor => sensor.Key).ToDictionary(),
            },
            Records = records,
            Reading = earlier.Reading,
        };
    }
}
