namespace TrafficTft;

/// <summary>The inputs of a network that forecasts all sensors at once, each [origins, steps, sensors]. Its target rows run by origin and then sensor.</summary>
internal sealed class JointBatch : TargetBatch
{
    public Block Recent { get; set; }

    /// <summary>One for each season, around the times that are forecast.</summary>
    public Block[] Seasonal { get; set; } = [];
}

/// <summary>Which steps a joint network reads and forecasts.</summary>
/// <param name="Recent">Steps up to and including the origin.</param>
/// <param name="Seasons">The length in steps of each season that it looks back over.</param>
/// <param name="FirstStep">The first step ahead that it forecasts, from 1.</param>
/// <param name="Steps">How many it forecasts.</param>
internal sealed record JointSpan(int Recent, IReadOnlyList<int> Seasons, int FirstStep, int Steps)
{
    /// <summary>MIHDSAN reads each input as this many blocks of steps.</summary>
    public const int Blocks = 3;

    /// <summary>Steps on each side of the time forecast, since a peak does not come at the same minute each week.</summary>
    private const int Tolerance = 4;

    /// <summary>The steps of a seasonal input: 9 for a single step ahead, and always whole blocks.</summary>
    public int SeasonalSteps() => (Steps + (2 * Tolerance) + Blocks - 1) / Blocks * Blocks;

    /// <summary>Where a seasonal input starts, from the origin. It goes back as many seasons as it takes to end at or before the origin.</summary>
    public int Offset(int season)
    {
        int end = FirstStep + Steps - 1 + Tolerance;
        return end - ((end + season - 1) / season * season) - SeasonalSteps() + 1;
    }

    public int History() => Seasons.Select(season => 1 - Offset(season)).Append(Recent).Max();
}

/// <summary>A sensor's range and mean in training.</summary>
internal sealed record SensorRange(string Sensor, double Least, double Range, double Mean)
{
    public static SensorRange[] Of(TrafficData training) => [.. training.Sensors.Zip(training.Readings, (name, series) =>
            {
                (double least, double range) = Scaling.RangeOf(series);
                return new SensorRange(name, least, range, Statistics.Mean(series.Observed().DefaultIfEmpty(least)));
            })];
}

/// <summary>Gathers joint batches: min-max scaled, with gaps filled from what is known at each origin. A sensor that the data lacks stands at its mean.</summary>
internal sealed class JointWindows(TrafficData data, JointSpan span, IReadOnlyList<SensorRange> sensors)
{
    /// <summary>Each of the network's sensors as an index into the data, or -1.</summary>
    private readonly int[] _places = [.. sensors.Select(sensor => data.Has(sensor.Sensor) ? data.IndexOf(sensor.Sensor) : -1)];

    public bool HasTarget(int origin) =>
        _places.Any(place =>
            place >= 0 && !double.IsNaN(data.Readings[place].Latest(origin + span.FirstStep + span.Steps - 1, span.Steps - 1))
        );

    public JointBatch Batch(int[] origins)
    {
        Block Inputs(int offset, int steps) => Block.Of(origins.Length, steps, sensors.Count, (window, step, sensor) =>
            {
                double value =
                    _places[sensor] < 0
                        ? double.NaN
                        : GapFilling.FromNeighbours(
                            data.Readings[_places[sensor]],
                            origins[window] + offset + step,
                            origins[window],
                            data.Times.StepsPerWeek
                        );
                return ((double.IsNaN(value) ? sensors[sensor].Mean : value) - sensors[sensor].Least) / sensors[sensor].Range;
            });
        var batch = new JointBatch
        {
            Recent = Inputs(1 - span.Recent, span.Recent),
            Seasonal = [.. span.Seasons.Select(season => Inputs(span.Offset(season), span.SeasonalSteps()))],
        };
        batch.Resize(
            [.. origins.SelectMany(origin => _places.Select(place => new Window(Math.Max(place, 0), origin)))],
            span.Steps
        );
        for (int row = 0; row < batch.Count; row++)
        {
            (int place, SensorRange range) = (_places[row % sensors.Count], sensors[row % sensors.Count]);
            for (int step = 0; step < span.Steps; step++)
            {
                batch.Actual[step, row, 0] =
                    place < 0 ? float.NaN : (float)data[place, batch.Windows[row].Origin + span.FirstStep + step];
                (batch.Centre[step, row, 0], batch.Spread[step, row, 0]) = ((float)range.Mean, (float)range.Range);
            }
        }

        return batch;
    }
}
