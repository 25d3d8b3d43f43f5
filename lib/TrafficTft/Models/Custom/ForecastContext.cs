namespace TrafficTft;

/// <summary>All that a <see cref="CustomForecaster"/> may know when it forecasts one sensor from one origin.</summary>
public sealed class ForecastContext
{
    internal ForecastContext(
        TrafficData data,
        int sensor,
        int horizon,
        IReadOnlyDictionary<string, IReadOnlyList<double>> learned
    )
    {
        Data = data;
        Sensor = sensor;
        Horizon = horizon;
        Learned = learned;
    }

    /// <summary>
    /// All sensors' data as it stood at the origin. A reading is NaN if it is missing, was screened out, or lies after the origin.
    /// Only the times, the holidays and the known covariates run on into the future.
    /// </summary>
    public TrafficData Data { get; }

    /// <summary>The position in <see cref="TrafficData.Sensors"/> of the sensor to forecast. Training may not have seen it.</summary>
    public int Sensor { get; }

    /// <summary>The last step of <see cref="Data"/>. The forecast starts at the step after it.</summary>
    public int Origin => Data.Steps - 1;

    /// <summary>How many steps to forecast.</summary>
    public int Horizon { get; }

    /// <summary>The numbers that <see cref="CustomForecaster.Learn"/> returned.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> Learned { get; }

    /// <summary>For messages.</summary>
    internal string Place => $"for '{Data.Sensors[Sensor]}' from {Data.Times.Format(Origin)}";
}
