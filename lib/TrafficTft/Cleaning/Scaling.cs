namespace TrafficTft;

/// <summary>Scales each sensor by its training steps alone.</summary>
public static class Scaling
{
    /// <summary>Maps each sensor's least and greatest reading in the first <paramref name="trainingSteps"/> steps to 0 and 1. Later readings may fall outside.</summary>
    public static TrafficData MinMaxScaled(this TrafficData data, int trainingSteps)
    {
        ArgumentNullException.ThrowIfNull(data);
        (double Least, double Range)[] ranges = [.. data.Take(trainingSteps).Readings.Select(RangeOf)];
        return data.WithReadings((sensor, _, value) => (value - ranges[sensor].Least) / ranges[sensor].Range) with
        {
            Quantity = Quantity.Other,
            Unit = "scaled to 0-1",
        };
    }

    /// <summary>The range of a constant sensor is a thousandth of its level, and never 0.</summary>
    internal static (double Least, double Range) RangeOf(Series series)
    {
        IEnumerable<double> readings = series.Observed().DefaultIfEmpty();
        (double least, double most) = (readings.Min(), readings.Max());
        return (least, most > least ? most - least : (1e-3 * Math.Abs(least)) + 1e-9);
    }
}
