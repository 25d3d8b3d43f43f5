using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>Readings of sensors by time steps, with covariates and links. Immutable. NaN marks what was not observed.</summary>
public sealed record TrafficData
{
    private const string InfiniteReading = "A reading is infinite. Use NaN for a missing one.";

    /// <summary>Copies one list of readings for each sensor, each as long as the axis.</summary>
    /// <exception cref="BadInputException">A name repeats, a length differs, or a reading is infinite.</exception>
    public TrafficData(TimeAxis times, IReadOnlyList<string> sensors, IReadOnlyList<IReadOnlyList<double>> readings)
        : this(times, sensors, readings.Select(Series.Of).ToArray())
    {
        BadInputException.ThrowUnless(!readings.Any(values => values.Any(double.IsInfinity)), InfiniteReading);
    }

    internal TrafficData(TimeAxis times, IReadOnlyList<string> sensors, Series[] readings)
    {
        ArgumentNullException.ThrowIfNull(times);
        ArgumentNullException.ThrowIfNull(sensors);
        BadInputException.ThrowUnless(
            sensors.Count > 0 && sensors.Count == readings.Length,
            $"There are {sensors.Count} sensor names and {readings.Length} lists of readings. Give at least one sensor, and a list for each."
        );
        foreach ((int index, string sensor) in sensors.Index())
        {
            BadInputException.ThrowUnless(
                Positions.TryAdd(sensor, index),
                $"Two sensors are named '{sensor}'. Give each its own name."
            );
            BadInputException.ThrowUnless(
                readings[index].Length == times.Count,
                $"Sensor '{sensor}' has {readings[index].Length} readings for {times.Count} steps. Use NaN for a missing one."
            );
        }

        (Times, Sensors, Readings) = (times, [.. sensors], readings);
    }

    /// <summary>The time of each step.</summary>
    public TimeAxis Times { get; private init; }

    /// <summary>The sensors' names.</summary>
    public IReadOnlyList<string> Sensors { get; private init; }

    /// <summary>The number of steps.</summary>
    public int Steps => Times.Count;

    /// <summary>What reports call this data.</summary>
    public string Name { get; init; } = "data";

    /// <summary>What the readings measure.</summary>
    public Quantity Quantity
    {
        get;
        init
        {
            field = value;
            IsQuantityGuessed = false;
        }
    }

    /// <summary>The unit that charts show; by default it follows from the quantity.</summary>
    public string Unit
    {
        get =>
            field
            ?? Quantity switch
            {
                Quantity.Count => $"{BaseUnit ?? "vehicles"} per {Words.Duration(Times.Step)}",
                Quantity.HourlyFlow => $"{BaseUnit ?? "vehicles"} per hour",
                _ => BaseUnit ?? "as recorded",
            };
        init;
    }

    /// <summary>What is counted if not vehicles, such as "bicycles", or the unit of another quantity, such as "km/h".</summary>
    public string? BaseUnit { get; init; }

    /// <summary>Whether a simulator made the readings. Charts of such data say so.</summary>
    public bool IsSimulated { get; init; }

    /// <summary>What a user should know about how the data was made or read.</summary>
    public IReadOnlyList<string> Notes
    {
        get;
        init => field = [.. value];
    } = [];

    /// <summary>What looked wrong while the data was read, and what was done about it.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Warnings();

    /// <summary>The same with their codes, sensors and times, the most serious first.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics
    {
        get;
        internal init => field = value.InOrder();
    } = [];

    /// <summary>The days that are holidays. A model remembers the calendar that it was trained with.</summary>
    public HolidayCalendar? Holidays { get; init; }

    /// <summary>Closures, incidents and planned events, past and future. A model does not remember them.</summary>
    /// <exception cref="BadInputException">One has no kind, ends before it starts, or has an impossible effect.</exception>
    public IReadOnlyList<TrafficEvent> Events
    {
        get;
        init =>
            field = value.Select(one => one.Fault()).OfType<string>().FirstOrDefault() is { } fault
                ? throw new BadInputException($"The events cannot be used: {fault}")
                : [.. value];
    } = [];

    /// <summary>Further columns. Names are unique, and each has one series for all sensors or one for each.</summary>
    public IReadOnlyList<Covariate> Covariates
    {
        get;
        init => field = Checked(value);
    } = [];

    /// <summary>Road links between the sensors, where they are known.</summary>
    public IReadOnlyList<SensorLink> Links
    {
        get;
        init => field = Checked(value);
    } = [];

    /// <summary>Whether nobody has said what the readings measure: no heading, no option and no program.</summary>
    internal bool IsQuantityGuessed { get; init; } = true;

    /// <summary>The time up to which readings were asked for, if they end before it.</summary>
    internal DateTime? AskedUntil { get; init; }

    /// <summary>The end of the source's last row, if blank rows follow the last reading.</summary>
    internal DateTime? RowsUntil { get; init; }

    /// <summary>The files that it was read from, which no result may replace.</summary>
    internal IReadOnlyList<string> Sources { get; init; } = [];

    /// <summary>What became of each number in those files, as it was when they were read.</summary>
    internal IReadOnlyList<(string Fate, long Numbers, IReadOnlyList<string> Columns)> Account { get; init; } = [];

    internal IReadOnlyList<Series> Readings { get; private init; }

    /// <summary>For each sensor that has any: at how many times the source gave differing values, whose mean was taken.</summary>
    internal IReadOnlyDictionary<string, int> Conflicts { get; init; } = new Dictionary<string, int>();

    private Dictionary<string, int> Positions { get; init; } = new(StringComparer.Ordinal);

    /// <summary>A reading, or NaN where there is none, as at every step outside the data.</summary>
    public double this[int sensor, int step] => Readings[sensor][step];

    /// <summary>The position of a sensor in <see cref="Sensors"/>.</summary>
    /// <exception cref="BadInputException">No sensor has that name.</exception>
    public int IndexOf(string sensor)
    {
        ArgumentNullException.ThrowIfNull(sensor);
        return Positions.TryGetValue(sensor, out int index)
            ? index
            : throw new BadInputException($"There is no sensor '{sensor}'. The sensors are {Words.List(Sensors)}.");
    }

    /// <summary>The data as it stood after its first <paramref name="steps"/> steps. Known covariates keep their later values.</summary>
    public TrafficData Take(int steps)
    {
        BadInputException.ThrowUnless(steps >= 1 && steps <= Steps, $"Cannot take {steps} steps from data that has {Steps}.");
        return this with
        {
            Times = Times.Take(steps),
            AskedUntil = steps < Steps ? null : AskedUntil,
            RowsUntil = steps < Steps ? null : RowsUntil,
            // The same list keeps what is already known of it, such as its screening.
            Readings = steps < Steps ? [.. Readings.Select(series => series.Take(steps))] : Readings,
            Covariates = [.. Covariates.Select(covariate => covariate.Take(steps))],
        };
    }

    /// <summary>The data without its first <paramref name="steps"/> steps.</summary>
    public TrafficData Skip(int steps)
    {
        BadInputException.ThrowUnless(steps >= 0 && steps < Steps, $"Cannot skip {steps} steps of data that has {Steps}.");
        return this with
        {
            Times = Times.Skip(steps),
            Readings = [.. Readings.Select(series => series.Skip(steps))],
            Covariates = [.. Covariates.Select(covariate => covariate.Skip(steps))],
        };
    }

    /// <summary>The data of some sensors, in the order given, with the links among them.</summary>
    /// <exception cref="BadInputException">No sensor is given, or one is not in the data.</exception>
    public TrafficData Only(params IEnumerable<string> sensors)
    {
        ArgumentNullException.ThrowIfNull(sensors);
        string[] names = [.. sensors.Distinct()];
        BadInputException.ThrowUnless(names.Length > 0, "No sensor is left. Keep at least one.");
        int[] kept = [.. names.Select(IndexOf)];
        return this with
        {
            Sensors = names,
            Positions = PositionsOf(names),
            Readings = [.. kept.Select(sensor => Readings[sensor])],
            Covariates = [.. Covariates.Select(covariate => covariate.Only(kept))],
            Links = [.. Links.Where(link => names.Contains(link.From) && names.Contains(link.To))],
        };
    }

    /// <summary>The same data with each reading replaced by a function of its sensor, step and value. NaN marks a missing one, in and out.</summary>
    /// <exception cref="BadInputException">The function gave an infinite value.</exception>
    public TrafficData WithReadings(Func<int, int, double, double> reading)
    {
        ArgumentNullException.ThrowIfNull(reading);
        return this with
        {
            Readings =
            [
                .. Readings.Select(
                    (series, sensor) =>
                        Series.Of(Steps, step =>
                            reading(sensor, step, series[step]) is var value && !double.IsInfinity(value)
                                ? value
                                : throw new BadInputException(InfiniteReading)
                        )
                ),
            ],
        };
    }

    /// <summary>The observed readings, with the columns sensor, time and value.</summary>
    public DataFrame ToDataFrame() =>
        Table
            .Of(Observed())
            .Column("sensor", row => Sensors[row.Sensor])
            .Column("time", row => Times[row.Step])
            .Column("value", row => this[row.Sensor, row.Step])
            .ToDataFrame();

    /// <summary>Writes the observed readings atomically, with the columns sensor, time and value.</summary>
    public void WriteCsv(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        ToOutput().Write(path, OutputFormat.Csv);
    }

    /// <summary>Writes the same columns as JSON, Parquet or Excel if the path ends in .json, .parquet or .xlsx, and otherwise as CSV.</summary>
    public void Write(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        ToOutput().Write(path);
    }

    /// <summary>The name, the size and the span.</summary>
    public override string ToString() =>
        $"{Name}: {Words.Count(Sensors.Count, "sensor")}, {Times.Describe(Steps)} from {Times.Format(0)} to {Times.Format(Steps - 1)}";

    internal OutputTable ToOutput() => new OutputTable<(int Sensor, int Step)>(Observed(), OutputColumns());

    internal OutputColumn<(int Sensor, int Step)>[] OutputColumns() =>
        [
            new TextOutput<(int Sensor, int Step)>("sensor", row => Sensors[row.Sensor]),
            new TimeOutput<(int Sensor, int Step)>("time", Times.Labels(new StepRange(0, Steps)), row => row.Step),
            new NumberOutput<(int Sensor, int Step)>("value", row => this[row.Sensor, row.Step]),
        ];

    /// <summary>With further readings, given by sensor and by step past the end.</summary>
    internal TrafficData Extended(int steps, Func<int, int, double> reading) =>
        this with
        {
            Times = Times.Extended(steps),
            AskedUntil = null,
            RowsUntil = null,
            Readings = [.. Readings.Select((series, sensor) => series.Extended(steps, step => reading(sensor, step)))],
        };

    /// <summary>On an axis that may be longer, with some values set by sensor and step. A sensor that is new comes last.</summary>
    internal TrafficData Changed(TimeAxis times, Dictionary<string, Dictionary<int, double>> changes)
    {
        string[] sensors = [.. Sensors.Union(changes.Keys)];
        Series empty = new Series.Builder(0).Build();
        IEnumerable<Series> Padded(IEnumerable<Series> series) =>
            series.Concat(Enumerable.Repeat(empty, sensors.Length - Sensors.Count));
        Covariate Widened(Covariate column) =>
            column.Series.Count == 1 && (column.Role != CovariateRole.Static || Sensors.Count > 1)
                ? column
                : new(column.Name, column.Role, [.. Padded(column.Series)], column.Categories);

        return this with
        {
            Times = times,
            Sensors = sensors,
            Positions = sensors.Length == Sensors.Count ? Positions : PositionsOf(sensors),
            Readings =
            [
                .. Padded(Readings)
                    .Zip(sensors, (series, sensor) => series.With(times.Count, changes.GetValueOrDefault(sensor) ?? [])),
            ],
            Covariates = [.. Covariates.Select(Widened)],
            AskedUntil = null,
            RowsUntil = null,
        };
    }

    internal TrafficData WithSeries(IEnumerable<Series> readings) => this with { Readings = [.. readings] };

    /// <summary>Other readings from the same source, on another axis or under other names. Covariates and links are not carried over.</summary>
    internal TrafficData Remade(TimeAxis times, IReadOnlyList<string> sensors, Series[] readings) =>
        new(times, sensors, readings)
        {
            Name = Name,
            Quantity = Quantity,
            IsQuantityGuessed = IsQuantityGuessed,
            BaseUnit = BaseUnit,
            IsSimulated = IsSimulated,
            Holidays = Holidays,
            Events = Events,
            Notes = Notes,
            Diagnostics = Diagnostics,
            AskedUntil = AskedUntil,
            RowsUntil = RowsUntil,
            Sources = Sources,
        };

    /// <summary>The same steps on another clock.</summary>
    internal TrafficData WithTimes(TimeAxis times) => this with { Times = times };

    internal bool Has(string sensor) => Positions.ContainsKey(sensor);

    private static Dictionary<string, int> PositionsOf(string[] sensors) =>
        sensors.Index().ToDictionary(sensor => sensor.Item, sensor => sensor.Index, StringComparer.Ordinal);

    private IEnumerable<(int Sensor, int Step)> Observed() =>
        Readings.SelectMany((series, sensor) => series.ObservedSteps().Select(step => (sensor, step)));

    private Covariate[] Checked(IReadOnlyList<Covariate> covariates)
    {
        var names = new HashSet<string>(StringComparer.Ordinal);
        foreach (Covariate covariate in covariates)
        {
            BadInputException.ThrowUnless(
                names.Add(covariate.Name),
                $"Two covariates are named '{covariate.Name}'. Give each its own name."
            );
            BadInputException.ThrowUnless(
                covariate.Series.Count == 1 || covariate.Series.Count == Sensors.Count,
                $"The covariate '{covariate.Name}' has values for {covariate.Series.Count} sensors, and the data has {Sensors.Count}."
            );
        }

        return [.. covariates];
    }

    private SensorLink[] Checked(IReadOnlyList<SensorLink> links)
    {
        foreach (SensorLink link in links)
        {
            IndexOf(link.From);
            IndexOf(link.To);
        }

        return [.. links];
    }
}
