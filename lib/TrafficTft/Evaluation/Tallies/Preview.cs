namespace TrafficTft;

/// <summary>One forecast as a chart draws it, with the step that it is for.</summary>
internal readonly record struct ShownPoint(int Step, double Lower, double Value, double Upper)
{
    public double Usual { get; init; } = double.NaN;

    public static ShownPoint NoneAt(int step) => new(step, double.NaN, double.NaN, double.NaN);
}

/// <summary>As much of one model's forecasts as a report can draw: each of the latest steps, from the earliest origin that reaches it.</summary>
internal sealed class Preview
{
    public const int LeastPoints = 24;
    public const int MostPoints = 2016;
    private const int MostPointsInAll = 225_000;

    private readonly ForecastFrame _frame;

    /// <summary>For each point that is kept, its origin's place and its step ahead from 0.</summary>
    private readonly (int Place, int Ahead)[] _points;
    private readonly ShownPoint[][] _bySensor;

    /// <param name="frame">Of the forecasts.</param>
    /// <param name="fullWindows">The places of the origins whose forecasts reach the last step.</param>
    public Preview(ForecastFrame frame, IEnumerable<int> fullWindows)
    {
        _frame = frame;
        int[] places = [.. fullWindows.DistinctBy(place => frame.Origins[place])];
        int kept = Math.Clamp(MostPointsInAll / frame.Data.Sensors.Count, LeastPoints, MostPoints);
        IEnumerable<(int, int)> NewPoints(int place, int index)
        {
            int gap =
                index == 0 ? frame.Horizon : Math.Min(frame.Horizon, frame.Origins[place] - frame.Origins[places[index - 1]]);
            return Enumerable.Range(frame.Horizon - gap, gap).Select(ahead => (place, ahead));
        }

        _points = [.. places.SelectMany(NewPoints).TakeLast(kept)];
        _bySensor = [.. frame.Data.Sensors.Select(_ => new ShownPoint[_points.Length])];
    }

    public IReadOnlyList<ShownPoint> Of(string sensor) => _bySensor[_frame.Data.IndexOf(sensor)];

    public void Add(Tile tile, double[] values)
    {
        foreach ((int index, (int place, int ahead)) in _points.Index().Where(kept => tile.Origins.Contains(kept.Item.Place)))
        {
            int step = _frame.Origins[place] + 1 + ahead;
            for (int row = 0; row < tile.Sensors.Count; row++)
            {
                int window = (row * tile.Origins.Count) + place - tile.Origins.First;
                ReadOnlySpan<double> point = values.AsSpan((window * _frame.WindowLength) + (ahead * _frame.Slots), _frame.Slots);
                _bySensor[tile.Sensors.First + row][index] = new(
                    step,
                    point[0],
                    point[_frame.PointSlot],
                    point[_frame.Levels.Length - 1]
                );
            }
        }
    }
}
