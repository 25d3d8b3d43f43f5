namespace TrafficTft;

/// <summary>What the readings measure. Forecasts of every quantity but <see cref="Other"/> are never negative.</summary>
public enum Quantity
{
    /// <summary>Anything else; it may be negative.</summary>
    Other,

    /// <summary>Vehicles in one step.</summary>
    Count,

    /// <summary>Vehicles per hour, whatever the step's length.</summary>
    HourlyFlow,

    /// <summary>Speed, in any unit.</summary>
    Speed,

    /// <summary>The share of time for which a detector is covered.</summary>
    Occupancy,
}

internal static class QuantityKinds
{
    /// <summary>Such as "speeds"; null for an unknown quantity. Counts and hourly flows differ only in their unit.</summary>
    public static string? Kind(this Quantity quantity) =>
        quantity switch
        {
            Quantity.Count or Quantity.HourlyFlow => "counts",
            Quantity.Speed => "speeds",
            Quantity.Occupancy => "occupancies",
            _ => null,
        };

    /// <summary>The most that a reading can be. An occupancy is a share or a percentage, which its greatest reading tells.</summary>
    public static double CeilingAbove(this Quantity quantity, double greatest) =>
        (quantity, greatest) switch
        {
            (Quantity.Occupancy, <= 1) => 1,
            (Quantity.Occupancy, <= 100) => 100,
            _ => double.PositiveInfinity,
        };

    public static bool Contradicts(this Quantity first, Quantity second) =>
        first.Kind() is { } one && second.Kind() is { } other && one != other;
}
