using System.Globalization;
using System.Text.Json.Serialization;
using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>What <see cref="ForecastOptions.Details"/> adds to a point.</summary>
internal readonly record struct PointDetails(double Mean, double Usual, SensorStatus Status);

/// <summary>The origins on the axis of the readings, which for totals is finer than the forecast's own.</summary>
internal sealed record OriginSource(TimeAxis Times, IReadOnlyList<int> Origins);

/// <summary>
/// Forecasts for some sensors at some origins, in original units. In a forecast of totals, each group counts as a sensor and each
/// period as a step.
/// </summary>
public sealed class Forecast
{
    private static readonly double[] UsualLevels = [.. Calibration.Levels];

    private readonly double[] _values;
    private readonly double[] _levels;
    private readonly string[] _sensors;
    private readonly Lazy<double[]> _naiveErrors;
    private readonly int _medianRank;

    /// <summary>The values are [sensor, origin, step, level].</summary>
    internal Forecast(string model, ForecastRequest request, int horizon, IReadOnlyList<double> levels, double[] values)
    {
        Model = model;
        Data = request.Data;
        SensorIndices = request.Sensors;
        Origins = request.Origins;
        Source = new(Data.Times, Origins);
        Horizon = horizon;
        Levels = levels;
        _levels = [.. levels];
        _values = values;
        _sensors = [.. request.Sensors.Select(sensor => Data.Sensors[sensor])];
        _medianRank = levels.ToList().IndexOf(0.5);
        _naiveErrors = new(() =>
            Cores.Map(Data.Sensors.Count, sensor => Data.Readings[sensor].Take(Origins[0] + 1).MeanAbsoluteChange())
        );
    }

    /// <summary>The name of the model that made them.</summary>
    public string Model { get; }

    /// <summary>The data that they were made from. For totals it is added up alike, and a period that lacks a reading is missing.</summary>
    [JsonIgnore]
    public TrafficData Data { get; }

    /// <summary>The sensors forecast.</summary>
    public IReadOnlyList<string> Sensors => _sensors;

    /// <summary>The step of the last reading that each forecast used, rising. For totals, it is the last period that was over by then.</summary>
    public IReadOnlyList<int> Origins { get; }

    /// <summary>How many steps each forecast covers. Totals from some origins may cover one period fewer.</summary>
    public int Horizon { get; }

    /// <summary>The quantile levels, rising.</summary>
    public IReadOnlyList<double> Levels { get; }

    /// <summary>Readings that were set aside and fallbacks that were used, each naming the sensors or categories concerned.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Warnings();

    /// <summary>The same with their codes, sensors and times, the most serious first. Only what bears on this forecast is among them.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; internal set; } = [];

    /// <summary>Every value, by sensor, then origin, then step.</summary>
    public IEnumerable<ForecastPoint> Points => PointsFrom(0, Sensors.Count);

    internal IReadOnlyList<int> SensorIndices { get; }

    internal OriginSource Source { get; init; }

    /// <summary>The point forecasts, where they are not the level 0.5. NaN marks a period that is left out.</summary>
    internal double[]? PointValues { get; init; }

    internal PointDetails[]? Details { get; init; }

    internal double[]? Chances { get; init; }

    /// <summary>Whether the user chose the levels.</summary>
    internal bool HasOwnLevels { get; init; }

    /// <summary>Makes the same forecast with <see cref="Details"/>; null if it cannot be made again.</summary>
    internal Func<Forecast>? WithDetails { get; set; }

    /// <summary>The levels that are scored and drawn.</summary>
    internal ReadOnlySpan<double> ScoredLevels =>
        HasOwnLevels ? _levels
        : _levels.Length > 1 ? UsualLevels
        : [];

    /// <summary>The outermost of those, or null if there is no band.</summary>
    internal (double Lower, double Upper)? Band => ScoredLevels is [var lower, .., var upper] ? (lower, upper) : null;

    /// <summary>Such as "10-90% band".</summary>
    internal string BandName =>
        Band is { } band ? FormattableString.Invariant($"{100 * band.Lower:0.#}-{100 * band.Upper:0.#}% band") : "band";

    /// <summary>
    /// The columns sensor, origin, time, step and forecast, then one for each level, such as q0.1. With details, mean, usual and
    /// status follow.
    /// </summary>
    public DataFrame ToDataFrame() => ForecastTables.ToDataFrame(this);

    /// <summary>Writes the columns of <see cref="ToDataFrame"/> atomically, with forecasts to seven significant digits.</summary>
    public void WriteCsv(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        ToOutput().Write(RealPaths.Apart(path, Data.Sources), OutputFormat.Csv);
    }

    /// <summary>
    /// Writes the same columns as JSON, Parquet or Excel if the path ends in .json, .parquet or .xlsx, and otherwise as CSV. A path that
    /// ends in .xml gets counts as SUMO's edge data.
    /// </summary>
    /// <exception cref="BadInputException">There are more rows than a workbook holds, or the data was read from that file.</exception>
    public void Write(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        OutputFor(path).Write(RealPaths.Apart(path, Data.Sources));
    }

    /// <summary>The same, but a path that ends in .geojson gets a feature for each row, at its sensor's place.</summary>
    /// <exception cref="BadInputException">There are more rows than a workbook holds, or the data was read from that file.</exception>
    public void Write(string path, IReadOnlyList<SensorPlace> places)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(places);
        OutputFor(path, places).Write(RealPaths.Apart(path, Data.Sources));
    }

    /// <summary>The model, and how many forecasts there are.</summary>
    public override string ToString() =>
        $"{Model}: {Words.Count(Sensors.Count, "sensor")} at {Words.Count(Origins.Count, "origin")}, {Data.Times.Describe(Horizon)} ahead";

    internal static string LabelOf(double level) => string.Create(CultureInfo.InvariantCulture, $"q{level}");

    internal static void RequireStep(int step, int horizon) =>
        BadInputException.ThrowUnless(
            step >= 1 && step <= horizon,
            $"The forecast has steps 1 to {horizon}, and no step {step}."
        );

    /// <summary>The data's, or else the model's own.</summary>
    internal HolidayCalendar? Holidays { get; set; }

    internal OutputTable OutputFor(string path, IReadOnlyList<SensorPlace>? places = null) =>
        EdgeData.IsMeantBy(path) ? new EdgeData(this) : ToOutput(places);

    internal OutputTable ToOutput(IReadOnlyList<SensorPlace>? places = null) =>
        new OutputTable<ForecastPoint>(Points, ForecastTables.Columns<ForecastPoint>(this, point => point))
        {
            Places = SensorPlaces
                .Located(places ?? [], Sensors)
                .ToDictionary(place => place.Sensor, place => (place.Longitude, place.Latitude)),
        };

    /// <summary>A warning of the stale sensors that it has not named, as it does only once one has been silent for a day.</summary>
    internal IEnumerable<Diagnostic> StaleAmong(IEnumerable<string> stale) =>
        Finding.SilentSensor.For(
            stale.Except(Diagnostics.Where(one => one.Finding == Finding.SilentSensor).SelectMany(one => one.Sensors)),
            names => $"Stale counters, with no reading for six hours or more: {names}. Their forecasts rest on older readings."
        );

    /// <summary>MASE's unit: the sensor's mean absolute change from step to step, up to the first origin.</summary>
    internal double NaiveError(int sensor) => _naiveErrors.Value[sensor];

    /// <summary>The points of one sensor, by origin and then step.</summary>
    internal IEnumerable<ForecastPoint> PointsOf(string sensor) =>
        Array.IndexOf(_sensors, sensor) is >= 0 and int position
            ? PointsFrom(position, 1)
            : throw new BadInputException($"There is no forecast for sensor '{sensor}'. The sensors are {Words.List(Sensors)}.");

    internal double PointAt(int point) => PointValues?[point] ?? ValueAt(point, _medianRank);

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

    private IEnumerable<ForecastPoint> PointsFrom(int firstSensor, int sensors)
    {
        IEnumerable<int> points = Enumerable.Range(firstSensor * Origins.Count * Horizon, sensors * Origins.Count * Horizon);
        points = PointValues is null ? points : points.Where(point => !double.IsNaN(PointValues[point]));
        return points.Select(point => new ForecastPoint(this, point));
    }
}
