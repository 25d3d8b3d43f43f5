namespace TrafficTft;

/// <summary>What a model saw of one sensor, for later data to be compared with.</summary>
/// <param name="Mae">On the held-out period.</param>
/// <param name="Coverage">Of the calibrated band there.</param>
/// <param name="MissingShare">Over the last eight weeks.</param>
/// <param name="Levels">The median reading by weekday from Sunday and by hour, over those weeks, holidays aside; NaN where there was none.</param>
internal sealed record SensorRecord(double Mae, double Coverage, double MissingShare, float[] Levels)
{
    private const int Weeks = 8;

    public static int HourOfWeek(DateTime time) => (24 * (int)time.DayOfWeek) + time.Hour;

    public static Dictionary<string, SensorRecord> Of(Forecast heldOut)
    {
        TrafficData data = heldOut.Data;
        int[] recent = [.. Enumerable.Range(0, data.Steps).TakeLast(Weeks * data.Times.StepsPerWeek)];
        ILookup<int, int> byHour = recent
            .Where(step => data.Holidays?.Contains(data.Times[step]) != true)
            .ToLookup(step => HourOfWeek(data.Times[step]));
        SensorRecord Record(int sensor, string name)
        {
            Scores scores = Scores.Of(heldOut, heldOut.PointsOf(name));
            float[] levels =
            [
                .. Enumerable
                    .Range(0, 7 * 24)
                    .Select(hour => (float)Statistics.Median(byHour[hour].Select(step => data[sensor, step]))),
            ];
            return new(
                scores.Mae,
                scores.Coverage,
                recent.Count(step => double.IsNaN(data[sensor, step])) / (double)recent.Length,
                levels
            );
        }

        return data.Sensors.Index().ToDictionary(sensor => sensor.Item, sensor => Record(sensor.Index, sensor.Item));
    }
}
