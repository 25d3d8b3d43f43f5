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
