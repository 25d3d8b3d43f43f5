using System.Text.Json.Serialization;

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
    private const double UsualBound = 3;

    /// <summary>Scaled readings are held within this. Files of format version 1 have no bound.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double? Bound { get; init; }

    public static SensorRange[] Of(TrafficData training) => [.. training.Sensors.Zip(training.Readings, (name, series) =>
            {
                (double least, double range) = Scaling.RangeOf(series);
                double mean = Statistics.Mean(series.Observed().DefaultIfEmpty(least));

                // A network has learned nothing from a sensor that never varied, so it must not react when that one does.
                bool hasVaried = series.Observed().Any(reading => reading != least);
                return new SensorRange(name, least, range, mean) { Bound = hasVaried ? UsualBound : 0 };
            })];
}
