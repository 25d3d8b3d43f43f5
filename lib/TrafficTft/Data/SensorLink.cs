namespace TrafficTft;

/// <summary>A road link between two sensors, by name.</summary>
/// <param name="From">The sensor that the link leaves.</param>
/// <param name="To">The sensor that it reaches.</param>
/// <param name="Cost">A distance or travel time; lower is closer.</param>
public sealed record SensorLink(string From, string To, double Cost = 1);
