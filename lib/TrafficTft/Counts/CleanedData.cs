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
/// <param name="Aadt">Its annual average daily traffic: the mean total of the whole days in its last 365. NaN unless it counts.</param>
/// <param name="Days">How many days that mean is over.</param>
/// <param name="FilledShare">The share of all its values that were filled or replaced.</param>
/// <param name="MissingShare">The share of the steps in its life that still have no value.</param>
public sealed record CleanedSensor(
    string Sensor,
    [property: JsonConverter(typeof(FiniteOrNull))] double Aadt,
    int Days,
    [property: JsonConverter(typeof(FiniteOrNull))] double FilledShare,
    [property: JsonConverter(typeof(FiniteOrNull))] double MissingShare
);

/// <summary>Readings with their gaps filled and their faults replaced.</summary>
public sealed class CleanedData
{
    private const int YearDays = 365;

    /// <summary>With fewer days than this, an average is not called annual.</summary>
    private const int LeastAnnualDays = 330;

    private readonly TrafficData _given;
    private readonly TrafficData _screened;

    internal CleanedData(TrafficData given, TrafficData screened, TrafficData filled, IEnumerable<Diagnostic> diagnostics)
    {
        _given = given;
        _screened = screened;
        Data = filled;
        var calendar = new DayCalendar(given.Times, new StepRange(0, given.Steps), holidays: null);
        Sensors = Cores.Map(given.Sensors.Count, sensor => Summarise(sensor, calendar));
        Diagnostics = diagnostics.Concat(OwnDiagnostics()).InOrder();
    }

    /// <summary>The cleaned readings. Estimates use later readings too, so a backtest on them would be flattered.</summary>
    public TrafficData Data { get; }

    /// <summary>Each sensor's daily traffic, and how much of it is estimated.</summary>
    public IReadOnlyList<CleanedSensor> Sensors { get; }

    /// <summary>The readings that were suspect, the gaps that remain, and averages that are not of a year.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Warnings();

    /// <summary>The same with their codes, sensors and times, the most serious first.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>Where one value comes from.</summary>
    public ReadingStatus StatusAt(int sensor, int step) =>
        double.IsNaN(Data[sensor, step]) ? ReadingStatus.Missing
        : !double.IsNaN(_screened[sensor, step]) ? ReadingStatus.Observed
        : double.IsNaN(_given[sensor, step]) ? ReadingStatus.Filled
        : ReadingStatus.Replaced;

    /// <summary>A row for each sensor: aadt, days, filled_share and missing_share.</summary>
    public DataFrame ToDataFrame() =>
        Table
            .Of(Sensors)
            .Column("sensor", row => row.Sensor)
            .Column("aadt", row => row.Aadt)
            .Column("days", row => row.Days)
            .Column("filled_share", row => row.FilledShare)
            .Column("missing_share", row => row.MissingShare)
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

    private CleanedSensor Summarise(int sensor, DayCalendar calendar)
    {
        Series values = Data.Readings[sensor];
        TimeAxis times = Data.Times;

        // The data's first and last days may be cut short. Others are whole even when clocks change.
        bool IsWhole(CalendarDay day) =>
            day.Steps.Count >= calendar.Slots || (day.Index > 0 && day.Index < calendar.Days.Count - 1);
        (DateOnly Date, double Total)[] days =
        [
            .. calendar
                .Days.Where(IsWhole)
                .Select(day => (day.Date, Total: values.Over(day.Steps).Sum()))
                .Where(day => !double.IsNaN(day.Total)),
        ];
        double[] year = [.. days.Where(day => day.Date > days[^1].Date.AddDays(-YearDays)).Select(day => day.Total)];
        double toDaily = Data.Quantity switch
        {
            Quantity.Count => 1 / Math.Max(1, times.Step.TotalDays),
            Quantity.HourlyFlow => Math.Min(24, times.Step.TotalHours),
            _ => double.NaN,
        };
        double count = values.CountObserved();
        return new(
            Data.Sensors[sensor],
            toDaily * Statistics.Mean(year),
            year.Length,
            (count - _screened.Readings[sensor].CountObserved()) / count,
            1 - (count / GapFiller.LifeOf(_given.Readings[sensor]).Count)
        );
    }

    private IEnumerable<Diagnostic> OwnDiagnostics()
    {
        IEnumerable<string> Where(Func<CleanedSensor, bool> holds) => Sensors.Where(holds).Select(sensor => sensor.Sensor);
        bool IsPartial(CleanedSensor sensor) => GapFiller.LifeOf(_given.Readings[Data.IndexOf(sensor.Sensor)]).Count < Data.Steps;
        bool IsBrief(CleanedSensor sensor) =>
            !double.IsNaN(sensor.Aadt) && sensor.Days * Math.Max(1, Data.Times.Step.TotalDays) < LeastAnnualDays;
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
            .. Finding.ShortRecord.For(Where(IsBrief), names =>
                $"{names}: the daily average rests on under {LeastAnnualDays} days, so it may follow the season and not the year. "
                + $"Give a whole year of readings if you have them."
            ),
        ];
    }
}
