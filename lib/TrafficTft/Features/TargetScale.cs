namespace TrafficTft;

internal readonly record struct Scale(double Centre, double Spread)
{
    public static Scale Identity => new(0, 1);

    public double Apply(double value) => (value - Centre) / Spread;
}

/// <summary>How each sensor's readings are scaled for a network, and how its outputs return to original units.</summary>
/// <param name="Softplus">
/// Whether readings pass through the inverse of softplus first and outputs through softplus last, as in pytorch-forecasting's GroupNormalizer.
/// </param>
/// <param name="BySensor">The centre and spread of each sensor that has been seen.</param>
internal sealed record TargetScale(bool Softplus, IReadOnlyDictionary<string, Scale> BySensor)
{
    /// <summary>The machine epsilon of a double, which keeps the inverse of softplus finite at 0.</summary>
    public const double Guard = 2.220446049250313e-16;

    /// <summary>Above this, softplus is the identity to within a float's precision.</summary>
    public const double SoftplusLimit = 20;

    /// <summary>For inputs that scale the readings themselves.</summary>
    public static TargetScale None { get; } = new(false, new Dictionary<string, Scale>());

    public static TargetScale Fit(TrafficData data, bool softplus) =>
        new TargetScale(softplus, new Dictionary<string, Scale>()).WithSensorsOf(data);

    /// <summary>ln(e^y - 1), as y + ln(1 - e^-y).</summary>
    public static double InverseSoftplus(double value)
    {
        // double.ExpM1 is only Exp(x) - 1, which loses every digit near 0. The identity 1 - e^-x = 2t / (1 + t), t = tanh(x / 2), does not.
        double half = Math.Tanh((value + Guard) / 2);
        return value > SoftplusLimit ? value : value + Math.Log(2 * half / (1 + half));
    }

    /// <summary>Adds a scale, from their own readings, for the sensors that have none.</summary>
    public TargetScale WithSensorsOf(TrafficData data)
    {
        var scales = new Dictionary<string, Scale>(BySensor, StringComparer.Ordinal);
        foreach ((int index, string sensor) in data.Sensors.Index().Where(sensor => !BySensor.ContainsKey(sensor.Item)))
        {
            scales[sensor] = Measure(data.Readings[index].Observed());
        }

        // A sensor with no reading yet is taken to be a typical one.
        Scale[] measured = [.. scales.Values.Where(scale => !double.IsNaN(scale.Centre)).DefaultIfEmpty(Scale.Identity)];
        var typical = new Scale(
            Statistics.Median(measured.Select(scale => scale.Centre)),
            Statistics.Median(measured.Select(scale => scale.Spread))
        );
        return this with
        {
            BySensor = scales.ToDictionary(entry => entry.Key, entry => double.IsNaN(entry.Value.Centre) ? typical : entry.Value),
        };
    }

    public double Transform(double reading) => Softplus ? InverseSoftplus(reading) : reading;

    public double Restore(double unscaled) => Softplus && unscaled <= SoftplusLimit ? Math.Log(1 + Math.Exp(unscaled)) : unscaled;

    private Scale Measure(IEnumerable<double> readings)
    {
        (long count, double mean, double squares) = Statistics.Moments(readings.Select(Transform));
        double deviation = count > 1 ? Math.Sqrt(squares / (count - 1)) : 0;
        // pytorch-forecasting adds the machine epsilon of a half-precision float. Elsewhere the floor follows the unit.
        return new Scale(mean, Softplus ? deviation + (1.0 / 1024) : Math.Max(deviation, (1e-3 * Math.Abs(mean)) + 1e-9));
    }
}
