using System.Text.Json.Serialization;
using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>Where a value of <see cref="CleanedData"/> comes from.</summary>
public enum ReadingStatus
{
    /// <summary>It is the reading as given.</summary>
    Observed,

    /// <summary>There was no reading, and it is an estimate.</summary>
    Filled,

    /// <summary>The reading was suspect, and it is an estimate.</summary>
    Replaced,

    /// <summary>There is none: the step lies outside the sensor's life, or in too long a gap.</summary>
    Missing,
}

/// <summary>One sensor after cleaning.</summary>
/// <param name="Sensor">Its name.</param>
/// <param name="Aadt">Its annual average daily traffic over its latest year, as <see cref="Method"/> says. NaN unless it counts.</param>
/// <param name="Days">How many days of its own that rests on.</param>
/// <param name="FilledShare">The share of all its values that were filled or replaced.</param>
/// <param name="MissingShare">The share of the steps in its life that still have no value.</param>
public sealed record CleanedSensor(
    string Sensor,
    [property: JsonConverter(typeof(FiniteOrNull))] double Aadt,
    int Days,
    [property: JsonConverter(typeof(FiniteOrNull))] double FilledShare,
    [property: JsonConverter(typeof(FiniteOrNull))] double MissingShare
)
{
    /// <summary>The first of those days.</summary>
    public DateOnly? From { get; init; }

    /// <summary>The last.</summary>
    public DateOnly? To { get; init; }

    /// <summary>How the average was reached.</summary>
    public AadtMethod Method { get; init; }

    /// <summary>The lower end of its 80% range; NaN for a mean of days, which has none.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double AadtLow { get; init; } = double.NaN;

    /// <summary>The upper end.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double AadtHigh { get; init; } = double.NaN;
}

/// <summary>Readings with their gaps filled and their faults replaced.</summary>
public sealed class CleanedData
{
    private readonly TrafficData _given;
    private readonly TrafficData _screened;
    private readonly Lazy<YearEstimate[]> _estimates;
    private readonly Lazy<CleanedSensor[]> _sensors;
    private readonly Lazy<Diagnostic[]> _diagnostics;

    internal CleanedData(TrafficData given, TrafficData screened, TrafficData filled, IEnumerable<Diagnostic> diagnostics)
    {
        _given = given;
        _screened = screened;
        Data = filled;
        OfCleaning = [.. diagnostics];
        Years = new(screened, filled);
        _estimates = new(() => Cores.Map(given.Sensors.Count, sensor => Years.Of(sensor, Years.LatestYearOf(sensor))));
        _sensors = new(() => [.. _estimates.Value.Select(Summarise)]);
        _diagnostics = new(() => OfCleaning.Concat(OwnDiagnostics()).InOrder());
    }

    /// <summary>The cleaned readings. Estimates use later readings too, so a backtest on them would be flattered.</summary>
    public TrafficData Data { get; }

    /// <summary>Each sensor's daily traffic, and how much of it is estimated.</summary>
    public IReadOnlyList<CleanedSensor> Sensors => _sensors.Value;

    /// <summary>The readings that were suspect, the gaps that remain, and averages that are not of a year.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Warnings();

    /// <summary>The same with their codes, sensors and times, the most serious first.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics => _diagnostics.Value;

    internal CountYears Years { get; }

    /// <summary>Those about the readings, and not about their averages.</summary>
    internal IReadOnlyList<Diagnostic> OfCleaning { get; }

    /// <summary>Where one value comes from.</summary>
    public ReadingStatus StatusAt(int sensor, int step) =>
        double.IsNaN(Data[sensor, step]) ? ReadingStatus.Missing
        : !double.IsNaN(_screened[sensor, step]) ? ReadingStatus.Observed
        : double.IsNaN(_given[sensor, step]) ? ReadingStatus.Filled
        : ReadingStatus.Replaced;

    /// <summary>A row for each sensor: aadt, days, filled_share, missing_share, from, to, method, aadt_low and aadt_high.</summary>
    public DataFrame ToDataFrame() =>
        Table
            .Of(Sensors)
            .Column("sensor", row => row.Sensor)
            .Column("aadt", row => row.Aadt)
            .Column("days", row => row.Days)
            .Column("filled_share", row => row.FilledShare)
            .Column("missing_share", row => row.MissingShare)
            .Column("from", row => Words.Date(row.From))
            .Column("to", row => Words.Date(row.To))
            .Column("method", row => YearEstimate.NameOf(row.Method))
            .Column("aadt_low", row => row.AadtLow)
            .Column("aadt_high", row => row.AadtHigh)
            .ToDataFrame();

    /// <summary>Writes sensor, time, value and status for every step, in the format of the path's extension as <see cref="TrafficData.Write"/> does.</summary>
    public void Write(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        ToOutput().Write(RealPaths.Apart(path, Data.Sources));
    }

    internal OutputTable ToOutput()
    {
        string[] names = Array.ConvertAll(Enum.GetNames<ReadingStatus>(), name => name.ToLowerInvariant());
        return new OutputTable<(int Sensor, int Step)>(
            Data.Sensors.SelectMany((_, sensor) => Enumerable.Range(0, Data.Steps).Select(step => (sensor, step))),
            [
                .. Data.OutputColumns(),
                new TextOutput<(int Sensor, int Step)>("status", row => names[(int)StatusAt(row.Sensor, row.Step)]),
            ]
        );
    }

    private CleanedSensor Summarise(YearEstimate year, int sensor)
    {
        Ranged aadt = Years.Layout.IsAdded ? year.Average : Ranged.None;
        double count = Data.Readings[sensor].CountObserved();
        return new(
            Data.Sensors[sensor],
            aadt.Value,
            year.Days.Length,
            (count - _screened.Readings[sensor].CountObserved()) / count,
            1 - (count / GapFiller.LifeOf(_given.Readings[sensor]).Count)
        )
        {
            From = year.From,
            To = year.To,
            Method = Years.Layout.IsAdded ? year.Method : AadtMethod.None,
            AadtLow = aadt.Low,
            AadtHigh = aadt.High,
        };
    }

    private IEnumerable<Diagnostic> OwnDiagnostics()
    {
        IEnumerable<string> Where(Func<CleanedSensor, bool> holds) => Sensors.Where(holds).Select(sensor => sensor.Sensor);
        bool IsPartial(CleanedSensor sensor) => GapFiller.LifeOf(_given.Readings[Data.IndexOf(sensor.Sensor)]).Count < Data.Steps;

        var unknown = new Diagnostic(
            Finding.DoubtfulQuantity,
            $"The readings are of no known quantity, so there is no daily traffic to give. If they are counts, give {Setting.QuantityOf(nameof(Quantity.Count))}."
        );
        return
        [
            .. Finding.OpenGaps.For(Where(sensor => sensor.MissingShare > 0), names =>
                $"{names}: some gaps stay missing, as they are longer than {Setting.LongestGap} or there is nothing to fill them from."
            ),
            .. Finding.OpenGaps.For(Where(IsPartial), names =>
                $"{names}: the readings start late or end early, and nothing is filled before the first or after the last."
            ),
            .. Data.Quantity == Quantity.Other ? [unknown] : Array.Empty<Diagnostic>(),
            .. Years.Layout.IsAdded ? Years.Doubts(_estimates.Value) : [],
        ];
    }
}
