using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>What a model stores of one sensor's traffic.</summary>
/// <param name="Size">The mean absolute reading.</param>
/// <param name="Days">How many days' worth of readings the profile rests on.</param>
/// <param name="IsWhole">Whether every reading was a whole number.</param>
internal sealed record SensorProfile(double Size, double Days, bool IsWhole)
{
    /// <summary>[weekday from Sunday, slot]; NaN where nothing is known yet.</summary>
    [JsonIgnore]
    public float[] Week { get; init; } = [];

    /// <summary>The traffic of the last weeks of training, as a multiple of the profile.</summary>
    public double Level { get; init; } = 1;

    /// <summary>The lowest level that a network saw in training.</summary>
    public double LeastLevel { get; init; }

    /// <summary>The highest.</summary>
    public double MostLevel { get; init; } = double.MaxValue;

    /// <summary>The typical departure from the usual reading, as a share of its size; NaN while there is too little to tell.</summary>
    public double Noise { get; init; } = double.NaN;

    /// <summary>Only while training, so that each day can be left out of its own profile.</summary>
    [JsonIgnore]
    public ProfileTally? Tally { get; init; }
}

/// <summary>Each sensor's weekly profile over all that a model was trained on. <see cref="MovingUsual"/> moves it with the road.</summary>
/// <param name="Slots">Steps in a day.</param>
/// <param name="KnowsHolidays">Whether a holiday counts as a Sunday. With too few such days to learn from, holidays are left out.</param>
/// <param name="Until">The date of the last reading.</param>
/// <param name="BySensor">The sensors that had a reading.</param>
internal sealed record LongProfiles(
    int Slots,
    bool KnowsHolidays,
    DateOnly Until,
    IReadOnlyDictionary<string, SensorProfile> BySensor
)
{
    private const string TensorName = "usual";
    private const int LeastHolidays = 5;

    /// <summary>However long an earlier profile took to learn, some weeks of new readings can change it.</summary>
    private const double MostPriorDays = 20;

    /// <summary>The noise of a sensor that has none of its own yet.</summary>
    public double TypicalNoise { get; init; } = 0.1;

    /// <summary>While training: the profiles that fine-tuning started from.</summary>
    [JsonIgnore]
    public LongProfiles? Prior { get; private init; }

    public static bool CanLearnHolidays(TrafficData data) =>
        data.Holidays is { } holidays
        && (
            data.Times.Days.Contains(DayOfWeek.Sunday)
            || Enumerable.Range(0, data.Steps).Count(step => holidays.Contains(data.Times[step]))
                >= LeastHolidays * data.Times.StepsPerDay
        );

    /// <summary>Learns from the data, on top of <paramref name="prior"/> if there is one. Its other sensors are kept.</summary>
    public static LongProfiles Fit(
        TrafficData data,
        bool knowsHolidays,
        LongProfiles? prior,
        CancellationToken cancellation = default
    )
    {
        var calendar = new DayCalendar(data.Times, new StepRange(0, data.Steps), data.Holidays, knowsHolidays);
        CalendarDay[] days = [.. calendar.Days.Where(day => knowsHolidays || !day.IsHoliday)];
        SensorProfile? FitSensor(int sensor) =>
            Fit(data.Readings[sensor], calendar, days, prior?.BySensor.GetValueOrDefault(data.Sensors[sensor]));

        var bySensor = new Dictionary<string, SensorProfile>(prior?.BySensor ?? new Dictionary<string, SensorProfile>());
        foreach (
            (string name, SensorProfile? profile) in data.Sensors.Zip(Cores.Map(data.Sensors.Count, FitSensor, cancellation))
        )
        {
            if (profile is not null)
            {
                bySensor[name] = profile;
            }
        }

        return new(calendar.Slots, knowsHolidays, calendar.Days[^1].Date, bySensor) { Prior = prior };
    }

    /// <summary>Changes each sensor's profile.</summary>
    public LongProfiles With(Func<string, SensorProfile, SensorProfile> change) =>
        this with
        {
            BySensor = BySensor.ToDictionary(sensor => sensor.Key, sensor => change(sensor.Key, sensor.Value)),
        };

    /// <summary>As a trained model keeps them.</summary>
    public LongProfiles WithoutTrainingState() => With((_, profile) => profile with { Tally = null }) with { Prior = null };

    /// <summary>[sensors in ordinal order, weekday, slot], which a model file keeps out of its JSON.</summary>
    public KeyValuePair<string, StoredTensor> ToTensor() =>
        new(TensorName, new([BySensor.Count, 7, Slots], [.. SensorsInOrder().SelectMany(sensor => BySensor[sensor].Week)]));

    public LongProfiles WithTensors(IReadOnlyDictionary<string, StoredTensor> tensors)
    {
        StoredTensor stored = tensors[TensorName];
        if (!stored.Shape.SequenceEqual([BySensor.Count, 7, Slots]))
        {
            throw new InvalidDataException("the usual readings do not match the sensors");
        }

        Dictionary<string, float[]> weeks = SensorsInOrder().Zip(stored.Values.Chunk(7 * Slots)).ToDictionary();
        return With((sensor, profile) => profile with { Week = weeks[sensor] });
    }

    private static SensorProfile? Fit(Series series, DayCalendar calendar, CalendarDay[] days, SensorProfile? earlier)
    {
        var table = new DayTable(series, calendar);
        int slots = calendar.Slots;

        // A sensor that only ever read zero has no shape to add to.
        earlier = earlier is { Size: > 0 } ? earlier : null;
        double size = 0;
        int count = 0;
        bool isWhole = earlier?.IsWhole ?? true;
        for (int step = 0; step < series.Length; step++)
        {
            double reading = series[step];
            if (!double.IsNaN(reading))
            {
                size += Math.Abs(reading);
                count++;
                isWhole &= double.IsInteger(reading);
            }
        }

        if (count == 0)
        {
            return null;
        }

        // The earlier profile is first brought to the new readings' level, so that days which they lack follow it too.
        double level = earlier is null ? 1 : LevelOf(table, days, earlier);
        double[] prior = earlier is null
            ? [.. Enumerable.Repeat(double.NaN, 7 * slots)]
            : Array.ConvertAll(earlier.Week, value => level * value);
        double priorDays = Math.Min(earlier?.Days ?? 0, MostPriorDays);
        double newDays = (double)count / slots;
        double meanSize = ((size / slots) + (priorDays * level * (earlier?.Size ?? 0))) / (newDays + priorDays);
        var tally = new ProfileTally(table, series.Length, days, prior, priorDays / 2);
        return new(meanSize, newDays + (earlier?.Days ?? 0), isWhole) { Week = tally.Week(), Tally = tally };
    }

    private static double LevelOf(DayTable table, CalendarDay[] days, SensorProfile profile)
    {
        int slots = profile.Week.Length / 7;

        double RatioOn(CalendarDay day)
        {
            double[] expected = Array.ConvertAll(profile.Week[(day.Weekday * slots)..((day.Weekday + 1) * slots)], value =>
                (double)value
            );
            return ProfileTable.Ratio(table.Row(day), expected, profile);
        }

        double level = Statistics.Median(days.Select(RatioOn));
        return double.IsNaN(level) ? profile.Level : level;
    }

    private IEnumerable<string> SensorsInOrder() => BySensor.Keys.Order(StringComparer.Ordinal);
}
