using System.Globalization;
using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>Forecasts for some sensors at some origins, in original units.</summary>
public sealed class Forecast
{
    private readonly double[] _values;

    internal Forecast(string model, ForecastRequest request, int horizon, IReadOnlyList<double> levels, double[] values)
    {
        (Model, Data, SensorIndices, Origins, Horizon, Levels, _values) = (model, request.Data, request.Sensors, request.Origins, horizon, levels, values);
        Sensors = [.. request.Sensors.Select(sensor => Data.Sensors[sensor])];
        MedianRank = RankOf(0.5);
    }

    /// <summary>The name of the model that made them.</summary>
    public string Model { get; }

    /// <summary>The data that they were made from.</summary>
    public TrafficData Data { get; }

    /// <summary>The sensors forecast.</summary>
    public IReadOnlyList<string> Sensors { get; }

    /// <summary>The step of the last reading that each forecast used, rising.</summary>
    public IReadOnlyList<int> Origins { get; }

    /// <summary>How many steps each forecast covers.</summary>
    public int Horizon { get; }

    /// <summary>The quantile levels, rising. The point forecast is the one at 0.5.</summary>
    public IReadOnlyList<double> Levels { get; }

    /// <summary>Fallbacks that were used, each naming the sensors or categories concerned.</summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>Every value, by sensor, then origin, then step.</summary>
    public IEnumerable<ForecastPoint> Points => Enumerable.Range(0, Sensors.Count * Origins.Count * Horizon).Select(index => new ForecastPoint(this, index));

    internal IReadOnlyList<int> SensorIndices { get; }

    internal int MedianRank { get; }

    /// <summary>The columns sensor, origin, time, step and forecast, then one for each level, such as q0.1.</summary>
    public DataFrame ToDataFrame()
    {
        Table<ForecastPoint> table = Table.Of(Points)
            .Column("sensor", point => point.Sensor)
            .Column("origin", point => point.Origin)
            .Column("time", point => point.Time)
            .Column("step", point => point.Step)
            .Column("forecast", point => point.Value);
        return Levels.Aggregate(table, (columns, level) => columns.Column(LabelOf(level), point => point.Quantile(level))).ToDataFrame();
    }

    /// <summary>The model, and how many forecasts there are.</summary>
    public override string ToString() =>
        $"{Model}: {Words.Count(Sensors.Count, "sensor")} at {Words.Count(Origins.Count, "origin")}, {Data.Times.Describe(Horizon)} ahead";

    internal static string LabelOf(double level) => string.Create(CultureInfo.InvariantCulture, $"q{level}");

    /// <summary>The points of one sensor, by origin and then step.</summary>
    internal IEnumerable<ForecastPoint> PointsOf(string sensor)
    {
        int position = Sensors.ToList().IndexOf(sensor);
        BadInputException.ThrowUnless(position >= 0, $"There is no forecast for sensor '{sensor}'. The sensors are {Words.List(Sensors)}.");
        return Enumerable.Range(position * Origins.Count * Horizon, Origins.Count * Horizon).Select(index => new ForecastPoint(this, index));
    }

    internal double ValueAt(int point, int rank) => _values[(point * Levels.Count) + rank];

    internal int RankOf(double level)
    {
        for (int rank = 0; rank < Levels.Count; rank++)
        {
            if (Levels[rank] == level)
            {
                return rank;
            }
        }

        throw new BadInputException($"The forecast has no quantile {LabelOf(level)}. It has {Words.List(Levels.Select(LabelOf))}.");
    }
}
