namespace TrafficTft;

/// <summary>What a usual value stands on, from the weakest to the strongest.</summary>
internal enum Evidence
{
    /// <summary>Nothing. The value is NaN.</summary>
    None,

    /// <summary>Similar sensors, as its own never counted that time.</summary>
    Borrowed,

    /// <summary>What a model stored in training.</summary>
    Remembered,

    /// <summary>The sensor's own readings on days of the same kind.</summary>
    LikeDays,

    /// <summary>Its own readings on the same weekday.</summary>
    SameWeekday,
}

/// <summary>A usual value, with its evidence.</summary>
/// <param name="Value">NaN where there is none.</param>
/// <param name="Evidence">Where its readings come from.</param>
/// <param name="Readings">How many stand behind it; 0 where that is not known.</param>
/// <param name="Spread">Their standard deviation; 0 where that is not known.</param>
internal readonly record struct Estimate(double Value, Evidence Evidence, int Readings = 0, double Spread = 0)
{
    public static Estimate None => new(double.NaN, Evidence.None);

    public bool Exists => Evidence != Evidence.None;

    public static Estimate MedianOf(Span<double> readings, Evidence evidence) =>
        readings.IsEmpty ? None : new(Statistics.MedianInPlace(readings), evidence, readings.Length);

    public static Estimate MeanOf(ReadOnlySpan<double> readings, Evidence evidence)
    {
        if (readings.IsEmpty)
        {
            return None;
        }

        double sum = 0;
        double squares = 0;
        foreach (double reading in readings)
        {
            sum += reading;
            squares += (reading - readings[0]) * (reading - readings[0]);
        }

        double mean = sum / readings.Length;
        double variance = (squares / readings.Length) - Math.Pow(mean - readings[0], 2);
        return new(mean, evidence, readings.Length, variance is > 0 and < double.MaxValue ? Math.Sqrt(variance) : 0);
    }
}
