namespace TrafficTft;

/// <summary>One sensor at one origin. The origin is the step of the last reading used.</summary>
internal readonly record struct Window(int Sensor, int Origin);
