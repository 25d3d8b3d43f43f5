namespace TrafficTft;

/// <summary>Where a sensor stands, for the map of a forecast's page.</summary>
/// <param name="Sensor">Its name in the data.</param>
/// <param name="Name">What people call the place, or null.</param>
/// <param name="Latitude">In degrees north, or NaN if it is not known.</param>
/// <param name="Longitude">In degrees east, or NaN.</param>
public sealed record SensorPlace(string Sensor, string? Name, double Latitude, double Longitude);
