using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>
/// Each sensor's usual reading by weekday and time of day, from which networks forecast the departure. It is a clipped mean over
/// like days, plus the weekday's own difference from it, smoothed over about an hour and shrunk while there are few weeks.
/// </summary>
/// <param name="Slots">Steps in a day.</param>
/// <param name="KnowsHolidays">Whether a holiday counts as a Sunday. With too few such days to learn from, holidays are left out, and forecast as any odd day is.</param>
/// <param name="BySensor">[weekday from Sunday, slot]</param>
internal sealed record FrozenUsual(
    int Slots,
    bool KnowsHolidays,
    [property: JsonIgnore] IReadOnlyDictionary<string, float[]>? BySensor = null
)
{
    /// <summary>Prime, so that no fold is made of one weekday.</summary>
    private const int Folds = 13;

    private const int LeftOff = -1;

    /// <summary>A weekday's difference counts for half once it has been seen in this many weeks.</summary>
    private const double Shrinkage = 2;

    /// <summary>
    /// While training: for each sensor, the same fitted without each fold of days, and the last time that it applies to. A training
    /// row must not be part of its own baseline, or the network learns to trust the baseline too much.
    /// </summary>
    [JsonIgnore]
    public (IReadOnlyDictionary<string, float[][]> BySensor, DateTime Until)? LeftOut { get; init; }

    public static FrozenUsual Fit(TrafficData data, HolidayCalendar? holidays, bool knowsHolidays, bool forTraining)
    {
        var usual = new FrozenUsual(data.Times.StepsPerDay, knowsHolidays, new Dictionary<string, float[]>());
        if (!forTraining)
        {
            return usual.WithSensorsOf(data, holidays);
        }

        int[] cells = usual.CellsOf(data, holidays);
        int[] folds = [.. Enumerable.Range(0, data.Steps).Select(step => FoldOf(data.Times[step]))];
        var fitted = new float[data.Sensors.Count][][];
        void FitSensor(int sensor)
        {
            (int Step, double Value)[] readings = usual.Clipped(data.Readings[sensor], cells);
            fitted[sensor] =
            [
                .. Enumerable
                    .Range(0, Folds + 1)
                    .Select(fold => usual.Estimate([.. readings.Where(reading => folds[reading.Step] != fold)], cells, readings)),
            ];
        }

        Cores.For(fitted.Length, FitSensor, default);
        return usual with
        {
            BySensor = data.Sensors.Zip(fitted, (name, profiles) => (name, profiles[Folds])).ToDictionary(),
            LeftOut = (data.Sensors.Zip(fitted).ToDictionary(), data.Times[data.Steps - 1]),
        };
    }

    /// <summary>Adds, from their own readings, the sensors that are not known yet.</summary>
    public FrozenUsual WithSensorsOf(TrafficData data, HolidayCalendar? holidays)
    {
        var profiles = new Dictionary<string, float[]>(BySensor!, StringComparer.Ordinal);
        int[]? cells = null;
        foreach ((int index, string sensor) in data.Sensors.Index().Where(sensor => !BySensor!.ContainsKey(sensor.Item)))
        {
            (int Step, double Value)[] readings = Clipped(data.Readings[index], cells ??= CellsOf(data, holidays));
            profiles[sensor] = Estimate(readings, cells, readings);
        }

        return this with
        {
            BySensor = profiles,
        };
    }

    /// <summary>The usual reading by sensor and step of this data, also past its end.</summary>
    public Func<int, int, double> On(TrafficData data, HolidayCalendar? holidays, int horizon)
    {
        var places = new Memo<(int Cell, int Fold)>(data.Steps + horizon, step =>
            (CellOf(data.Times[step], holidays), data.Times[step] <= LeftOut?.Until ? FoldOf(data.Times[step]) : Folds)
        );
        var profiles = new Memo<float[][]>(data.Sensors.Count, sensor =>
            LeftOut?.BySensor.GetValueOrDefault(data.Sensors[sensor])
            ?? [.. Enumerable.Repeat(BySensor![data.Sensors[sensor]], Folds + 1)]
        );
        return (sensor, step) => profiles[sensor][places[step].Fold][places[step].Cell];
    }

    /// <summary>[sensors in ordinal order, weekday, slot], which a model file keeps out of its JSON.</summary>
    public KeyValuePair<string, StoredTensor> ToTensor()
    {
        IEnumerable<float> values = BySensor!
            .OrderBy(sensor => sensor.Key, StringComparer.Ordinal)
            .SelectMany(sensor => sensor.Value);
        return new(Version1Inputs.Usual, new([BySensor!.Count, 7, Slots], [.. values]));
    }

    public FrozenUsual WithTensors(IReadOnlyDictionary<string, StoredTensor> tensors, IEnumerable<string> sensors)
    {
        StoredTensor stored = tensors[Version1Inputs.Usual];
        string[] names = [.. sensors.Order(StringComparer.Ordinal)];
        return stored.Shape.SequenceEqual([names.Length, 7, Slots])
            ? this with
            {
                BySensor = names.Zip(stored.Values.Chunk(7 * Slots)).ToDictionary(),
            }
            : throw new InvalidDataException("the usual readings do not match the sensors");
    }

    private static int FoldOf(DateTime time) => DateOnly.FromDateTime(time).DayNumber % Folds;

    private int CellOf(DateTime time, HolidayCalendar? holidays) =>
        ((KnowsHolidays && holidays?.Contains(time) == true ? 0 : (int)time.DayOfWeek) * Slots)
        + (int)(time.TimeOfDay.Ticks * Slots / TimeSpan.TicksPerDay);

    private int[] CellsOf(TrafficData data, HolidayCalendar? holidays) =>
        [
            .. Enumerable
                .Range(0, data.Steps)
                .Select(step => data.Times[step])
                .Select(time => !KnowsHolidays && holidays?.Contains(time) == true ? LeftOff : CellOf(time, holidays)),
        ];

    /// <summary>Working days first, then Saturdays and Sundays together.</summary>
    private int LikeDaysOf(int cell) => (cell / Slots is 0 or 6 ? Slots : 0) + (cell % Slots);

    /// <summary>Readings held within an interquartile range of their quartiles, so that a closure or a fault does not bend the mean.</summary>
    private (int Step, double Value)[] Clipped(Series series, int[] cells) =>
        [
            .. series
                .ObservedSteps()
                .Where(step => cells[step] != LeftOff)
                .GroupBy(step => LikeDaysOf(cells[step]))
                .SelectMany(steps =>
                {
                    double[] sorted = Statistics.Sorted(steps.Select(step => series[step]));
                    (double lower, double upper) = (sorted[sorted.Length / 4], sorted[^(1 + (sorted.Length / 4))]);
                    return steps.Select(step => (step, Math.Clamp(series[step], (2 * lower) - upper, (2 * upper) - lower)));
                }),
        ];

    private float[] Estimate((int Step, double Value)[] readings, int[] cells, (int Step, double Value)[] all)
    {
        var like = new (double Sum, int Count)[2 * Slots];
        foreach ((int step, double value) in readings)
        {
            ref (double Sum, int Count) tally = ref like[LikeDaysOf(cells[step])];
            tally = (tally.Sum + value, tally.Count + 1);
        }

        // Where like days have no reading the others stand in, and then the sensor's mean.
        double overall = all.Length == 0 ? 0 : all.Average(reading => reading.Value);
        double[] means =
        [
            .. like.Select(
                (own, index) =>
                    (own.Count > 0 ? own : like[(index + Slots) % like.Length]) is { Count: > 0 } tally
                        ? tally.Sum / tally.Count
                        : overall
            ),
        ];
        var differences = new (double Sum, int Count)[7 * Slots];
        foreach ((int step, double value) in readings)
        {
            ref (double Sum, int Count) tally = ref differences[cells[step]];
            tally = (tally.Sum + value - means[LikeDaysOf(cells[step])], tally.Count + 1);
        }

        int reach = Slots / 48;
        float Smoothed(int cell)
        {
            (double sum, double weight) = (0, 0);
            for (
                int near = Math.Max(cell - reach, cell / Slots * Slots);
                near <= Math.Min(cell + reach, (cell / Slots * Slots) + Slots - 1);
                near++
            )
            {
                double share = 1 + reach - Math.Abs(near - cell);
                (sum, weight) = (sum + (share * differences[near].Sum), weight + (share * (differences[near].Count + Shrinkage)));
            }

            return (float)(means[LikeDaysOf(cell)] + (sum / weight));
        }

        return [.. Enumerable.Range(0, differences.Length).Select(Smoothed)];
    }
}
