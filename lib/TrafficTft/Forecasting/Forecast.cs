using System.Globalization;
using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>Forecasts for some sensors at some origins, in original units.</summary>
public sealed class Forecast
{
    private readonly double[] _values;
    private readonly string[] _sensors;
    private readonly Lazy<double[]> _naiveErrors;

    internal Forecast(string model, ForecastRequest request, int horizon, IReadOnlyList<double> levels, double[] values)
    {
        (Model, Data, SensorIndices, Origins, Horizon, Levels, _values) = (
            model,
            request.Data,
            request.Sensors,
            request.Origins,
            horizon,
            levels,
            values
        );
        _sensors = [.. request.Sensors.Select(sensor => Data.Sensors[sensor])];
        MedianRank = RankOf(0.5);
        _naiveErrors = new(() =>
            Cores.Map(Data.Sensors.Count, sensor => Data.Readings[sensor].Take(Origins[0] + 1).MeanAbsoluteChange())
        );
    }

    /// <summary>The name of the model that made them.</summary>
    public string Model { get; }

    /// <summary>The data that they were made from.</summary>
    public TrafficData Data { get; }

    /// <summary>The sensors forecast.</summary>
    public IReadOnlyList<string> Sensors => _sensors;

    /// <summary>The step of the last reading that each forecast used, rising.</summary>
    public IReadOnlyList<int> Origins { get; }

    /// <summary>How many steps each forecast covers.</summary>
    public int Horizon { get; }

    /// <summary>The quantile levels, rising. The point forecast is the one at 0.5.</summary>
    public IReadOnlyList<double> Levels { get; }

    /// <summary>Readings that were set aside and fallbacks that were used, each naming the sensors or categories concerned.</summary>
    public IReadOnlyList<string> Warnings => [.. ScreeningWarnings, .. OtherWarnings];

    /// <summary>Every value, by sensor, then origin, then step.</summary>
    public IEnumerable<ForecastPoint> Points =>
        Enumerable.Range(0, Sensors.Count * Origins.Count * Horizon).Select(index => new ForecastPoint(this, index));

    internal IReadOnlyList<int> SensorIndices { get; }

    internal int MedianRank { get; }

    /// <summary>Kept apart, since those of a later origin repeat those of an earlier one.</summary>
    internal IReadOnlyList<string> ScreeningWarnings { get; init; } = [];

    internal IReadOnlyList<string> OtherWarnings { get; init; } = [];

    /// <summary>The columns sensor, origin, time, step and forecast, then one for each level, such as q0.1.</summary>
    public DataFrame ToDataFrame()
    {
        Table<ForecastPoint> table = Table
            .Of(Points)
            .Column("sensor", point => point.Sensor)
            .Column("origin", point => point.Origin)
            .Column("time", point => point.Time)
            .Column("step", point => point.Step)
            .Column("forecast", point => point.Value);
        return Levels
            .Aggregate(table, (columns, level) => columns.Column(LabelOf(level), point => point.Quantile(level)))
            .ToDataFrame();
    }

    /// <summary>Writes the columns of <see cref="ToDataFrame"/> atomically.</summary>
    public void WriteCsv(string path) => Csv.Write(path, CsvHeader(), CsvRows().Select(row => row.Cells));

    /// <summary>The model, and how many forecasts there are.</summary>
    public override string ToString() =>
        $"{Model}: {Words.Count(Sensors.Count, "sensor")} at {Words.Count(Origins.Count, "origin")}, {Data.Times.Describe(Horizon)} ahead";

    internal static string LabelOf(double level) => string.Create(CultureInfo.InvariantCulture, $"q{level}");

    /// <summary>Forecasts of one model from several runs of origins, as one.</summary>
    internal static Forecast Join(string model, IReadOnlyList<Forecast> parts)
    {
        Forecast first = parts[0];
        static ArraySegment<double> Share(Forecast part, int sensor) =>
            new(part._values, sensor * (part._values.Length / part.Sensors.Count), part._values.Length / part.Sensors.Count);
        double[] values =
            parts.Count == 1
                ? first._values
                : [.. first.Sensors.SelectMany((_, sensor) => parts.SelectMany(part => Share(part, sensor)))];
        return new(
            model,
            new ForecastRequest(first.Data, first.SensorIndices, [.. parts.SelectMany(part => part.Origins)]),
            first.Horizon,
            first.Levels,
            values
        )
        {
            ScreeningWarnings = parts[^1].ScreeningWarnings,
            OtherWarnings = [.. parts.SelectMany(part => part.OtherWarnings).Distinct()],
        };
    }

    internal string[] CsvHeader() => ["sensor", "origin", "time", "step", "forecast", .. Levels.Select(LabelOf)];

    internal IEnumerable<(ForecastPoint Point, string[] Cells)> CsvRows()
    {
        string[] times = [.. Enumerable.Range(Origins[0], Origins[^1] + Horizon + 1 - Origins[0]).Select(Data.Times.Format)];
        return Points.Select(point =>
            (
                point,
                (string[])
                    [
                        Csv.Text(point.Sensor),
                        times[point.OriginStep - Origins[0]],
                        times[point.OriginStep + point.Step - Origins[0]],
                        Csv.Number(point.Step),
                        Csv.Number(point.Value),
                        .. Levels.Select((_, rank) => Csv.Number(point.AtRank(rank))),
                    ]
            )
        );
    }

    /// <summary>MASE's unit: the sensor's mean absolute change from step to step, up to the first origin.</summary>
    internal double NaiveError(int sensor) => _naiveErrors.Value[sensor];

    /// <summary>The points of one sensor, by origin and then step.</summary>
    internal IEnumerable<ForecastPoint> PointsOf(string sensor)
    {
        int position = Array.IndexOf(_sensors, sensor) is >= 0 and int found
            ? found
            : throw new BadInputException($"There is no forecast for sensor '{sensor}'. The sensors are {Words.List(Sensors)}.");
        return Enumerable
            .Range(position * Origins.Count * Horizon, Origins.Count * Horizon)
            .Select(point => new ForecastPoint(this, point));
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

        throw new BadInputException(
            $"The forecast has no quantile {LabelOf(level)}. It has {Words.List(Levels.Select(LabelOf))}."
        );
    }
}
