using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>One sensor's recent behaviour, beside what the model saw.</summary>
/// <param name="Sensor">Its name.</param>
/// <param name="MissingShare">The share of recent steps with no reading, or a suspect one.</param>
/// <param name="LevelRatio">Its readings over the usual ones, on the median day.</param>
/// <param name="ErrorRatio">Its MAE on the median day, over its held-out MAE.</param>
/// <param name="Coverage">The share of its readings inside the 10-90% band, on the median day.</param>
/// <param name="Faults">What is wrong, in words; empty if nothing is.</param>
public sealed record SensorDrift(
    string Sensor,
    double MissingShare,
    double LevelRatio,
    double ErrorRatio,
    double Coverage,
    IReadOnlyList<string> Faults
);

/// <summary>Whether recent data still looks like what a model was trained on.</summary>
public sealed class DriftReport
{
    internal DriftReport(TrafficData data, int steps, IReadOnlyList<SensorDrift> sensors) =>
        (Data, Steps, Sensors) = (data, steps, sensors);

    /// <summary>Every sensor that the model was trained or fine-tuned on.</summary>
    public IReadOnlyList<SensorDrift> Sensors { get; }

    /// <summary>Whether any sensor has a fault.</summary>
    public bool HasDrift => Sensors.Any(sensor => sensor.Faults.Count > 0);

    /// <summary>How many steps at the end of the data were checked.</summary>
    public int Steps { get; }

    /// <summary>Readings that were set aside, and doubts about the data's clock.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Warnings();

    /// <summary>The same with their codes, sensors and times.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; internal init; } = [];

    internal TrafficData Data { get; }

    private string Period =>
        $"the last {Data.Times.Describe(Steps)}, from {Data.Times.Format(Data.Steps - Steps)} to {Data.Times.Format(Data.Steps - 1)}";

    /// <summary>A row for each sensor, those at fault first.</summary>
    public DataFrame ToDataFrame() =>
        Table
            .Of(Sensors.OrderBy(sensor => sensor.Faults.Count == 0))
            .Column("sensor", sensor => sensor.Sensor)
            .Column("missing_share", sensor => sensor.MissingShare)
            .Column("level_ratio", sensor => sensor.LevelRatio)
            .Column("error_ratio", sensor => sensor.ErrorRatio)
            .Column("coverage", sensor => sensor.Coverage)
            .Column("faults", sensor => string.Join("; ", sensor.Faults))
            .ToDataFrame();

    /// <summary>The verdict, with the sensors at fault and what to do.</summary>
    public override string ToString() =>
        Diagnostics.FirstOrDefault(diagnostic => diagnostic.Finding == Finding.EndsEarly) is { } end
            ? FormattableString.Invariant(
                $"The readings have stopped: there are none from {end.From:s} to {end.To:s}. The table is of {Period}."
            )
        : HasDrift
            ? $"Drift in {Period}, at {Words.List(Sensors.Where(sensor => sensor.Faults.Count > 0).Select(sensor => sensor.Sensor))}. "
                + "Check that those counters work. If the traffic itself has changed, retrain or fine-tune on recent data."
        : $"No drift in {Period}.";
}
