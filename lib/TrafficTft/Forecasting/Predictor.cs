namespace TrafficTft;

/// <summary>The forecasts asked for: each of some sensors, by index, at each of some origins, in rising order.</summary>
internal sealed record ForecastRequest(TrafficData Data, IReadOnlyList<int> Sensors, IReadOnlyList<int> Origins, CancellationToken Cancellation = default)
{
    public static ForecastRequest AllSensors(TrafficData data, IReadOnlyList<int> origins, CancellationToken cancellation = default) =>
        new(data, [.. Enumerable.Range(0, data.Sensors.Count)], origins, cancellation);
}

/// <summary>What a model family's training leaves behind: raw forecasts in original units, before sorting and calibration.</summary>
internal abstract class Predictor(int history, int horizon)
{
    public int History { get; } = history;

    public int Horizon { get; } = horizon;

    /// <summary>The quantile levels of the raw output, rising. A point forecast has only 0.5.</summary>
    public virtual IReadOnlyList<double> Levels { get; } = [0.5];

    public virtual TrainingHistory? Training => null;

    /// <summary>[sensor, origin, step, level]. It reads no reading and no observed covariate past a window's origin.</summary>
    public abstract double[] Predict(ForecastRequest request);

    /// <summary>Null if the family has nothing to explain.</summary>
    public virtual Explanation? Explain(ForecastRequest request, string model) => null;
}
