namespace TrafficTft;

/// <summary>One forecast as a chart draws it, with the step that it is for.</summary>
internal readonly record struct ShownPoint(int Step, double Lower, double Value, double Upper)
{
    public double Usual { get; init; } = double.NaN;
}

/// <summary>As much of one model's forecasts as a report can draw: the last step from each of the latest origins.</summary>
internal sealed class Preview
{
    public const int LeastPoints = 24;
    public const int MostPoints = 2016;
    private const int MostPointsInAll = 225_000;

    private readonly ForecastFrame _frame;

    /// <summary>The places of the origins that are kept, rising.</summary>
    private readonly int[] _places;
    private readonly ShownPoint[][] _bySensor;

    /// <param name="frame">Of the forecasts.</param>
    /// <param name="fullWindows">The places of the origins whose forecasts reach the last step.</param>
    public Preview(ForecastFrame frame, IEnumerable<int> fullWindows)
    {
        _frame = frame;
        int points = Math.Clamp(MostPointsInAll / frame.Data.Sensors.Count, LeastPoints, MostPoints);
        _places = [.. fullWindows.DistinctBy(place => frame.Origins[place]).TakeLast(points)];
        _bySensor = [.. frame.Data.Sensors.Select(_ => new ShownPoint[_places.Length])];
    }

    public IReadOnlyList<ShownPoint> Of(string sensor) => _bySensor[_frame.Data.IndexOf(sensor)];

    public void Add(Tile tile, double[] values)
    {
        foreach ((int index, int place) in _places.Index().Where(kept => tile.Origins.Contains(kept.Item)))
        {
            int step = _frame.Origins[place] + _frame.Horizon;
            for (int row = 0; row < tile.Sensors.Count; row++)
            {
                int window = (row * tile.Origins.Count) + place - tile.Origins.First;
                ReadOnlySpan<double> last = values.AsSpan(((window + 1) * _frame.WindowLength) - _frame.Slots, _frame.Slots);
                _bySensor[tile.Sensors.First + row][index] = new(
                    step,
                    last[0],
                    last[_frame.PointSlot],
                    last[_frame.Levels.Length - 1]
                );
            }
        }
    }
}
