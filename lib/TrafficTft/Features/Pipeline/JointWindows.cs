namespace TrafficTft;

/// <summary>Gathers the batches of a network over all sensors. A sensor that the data lacks stands at its mean.</summary>
internal sealed class JointWindows
{
    private readonly TrafficData _data;
    private readonly JointSpan _span;
    private readonly IReadOnlyList<SensorRange> _sensors;
    private readonly int _week;

    /// <summary>Each of the network's sensors as an index into the data, or -1.</summary>
    private readonly int[] _places;
    private readonly ComputedInput[]?[] _blocks;

    public JointWindows(
        TrafficData data,
        JointSpan span,
        IReadOnlyList<SensorRange> sensors,
        StepRange origins,
        IProgress<double>? progress = null,
        CancellationToken cancellation = default
    )
    {
        _data = data;
        _span = span;
        _sensors = sensors;
        _week = data.Times.StepsPerWeek;
        _places = [.. sensors.Select(sensor => data.Has(sensor.Sensor) ? data.IndexOf(sensor.Sensor) : -1)];
        var scope = new InputScope(_places, origins.Widened(span.History() - 1, 0), cancellation) { Progress = progress };
        var pipeline = new InputPipeline(JointInputs.Of(data, sensors), scope);
        _blocks = scope.Map(_places.Length, 0, 1, sensor =>
            _places[sensor] < 0 ? null : pipeline.Block(_places[sensor], scope.Steps)
        );
    }

    public bool HasTarget(int origin) =>
        _places.Any(place =>
            place >= 0 && !double.IsNaN(_data.Readings[place].Latest(origin + _span.FirstStep + _span.Steps - 1, _span.Steps - 1))
        );

    public JointBatch Batch(int[] origins)
    {
        var batch = new JointBatch
        {
            Recent = Gather(origins, 1 - _span.Recent, _span.Recent),
            Seasonal = [.. _span.Seasons.Select(season => Gather(origins, _span.Offset(season), _span.SeasonalSteps()))],
        };
        batch.Resize(
            [.. origins.SelectMany(origin => _places.Select(place => new Window(Math.Max(place, 0), origin)))],
            _span.Steps
        );
        for (int row = 0; row < batch.Count; row++)
        {
            int place = _places[row % _sensors.Count];
            SensorRange range = _sensors[row % _sensors.Count];
            int firstTarget = batch.Windows[row].Origin + _span.FirstStep;
            for (int step = 0; step < _span.Steps; step++)
            {
                batch.Actual[step, row, 0] = place < 0 ? float.NaN : (float)_data[place, firstTarget + step];
                batch.Centre[step, row, 0] = (float)range.Mean;
                batch.Spread[step, row, 0] = (float)range.Range;
            }
        }

        return batch;
    }

    /// <summary>[origins, steps, sensors], from <paramref name="offset"/> steps after each origin.</summary>
    private Block Gather(int[] origins, int offset, int steps)
    {
        double ValueAt(int window, int step, int sensor)
        {
            if (_blocks[sensor] is not { } block)
            {
                return JointInputs.Scaled(double.NaN, _sensors[sensor]);
            }

            ComputedInput input = block[JointInputs.ColumnFor(age: -offset - step, _week)];
            return input.Values[origins[window] + offset + step - input.First];
        }

        return Block.Of(origins.Length, steps, _sensors.Count, ValueAt);
    }
}
