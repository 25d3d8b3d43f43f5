namespace TrafficTft;

/// <summary>One sensor's forecast from one origin, as later readings are judged against it.</summary>
internal sealed class Expectation(int sensor, Band[] bands)
{
    public int Sensor => sensor;

    public Band[] Bands => bands;

    /// <summary>The forecast over the usual traffic. Past the horizon, the usual traffic at this level is expected.</summary>
    public double? Level { get; set; }
}

/// <summary>An origin, and what was expected from it of the sensors that stand for the whole network.</summary>
internal sealed record Outset(int Origin, Expectation[] Panel);

/// <summary>A reading beside what was expected. Departures are logarithms of ratios.</summary>
/// <param name="Observed">The reading.</param>
/// <param name="Expected">The forecast.</param>
/// <param name="Cushion">What is added to both before they are divided, so that a few vehicles at night are no departure.</param>
/// <param name="Departure">From the forecast; NaN if the two cannot be compared.</param>
/// <param name="FromUsual">The departure from the usual traffic.</param>
/// <param name="Deviation">The standard deviation of departures to that side, by the forecast's band.</param>
internal readonly record struct Surprise(
    double Observed,
    double Expected,
    double Cushion,
    double Departure,
    double FromUsual,
    double Deviation
)
{
    public static Surprise None => new(double.NaN, double.NaN, 0, double.NaN, double.NaN, double.NaN);

    public bool Exists => !double.IsNaN(Departure + FromUsual + Deviation);

    /// <summary>The departure of a reading that is some multiple of the forecast.</summary>
    public double DepartureAt(double factor) => Math.Log(((factor * Expected) + Cushion) / (Expected + Cushion));
}

/// <summary>Compares readings with earlier forecasts. It knows of a fault only from the step at which that could be told.</summary>
internal sealed class Yardstick(TrainedModel model, TrafficData data, Screening screening, StepRange steps)
{
    /// <summary>With fewer sensors, what they share cannot be told from an incident at one.</summary>
    public const int LeastSensors = 5;

    private const double CushionVehicles = 5;
    private const double CushionShare = 0.05;

    /// <summary>The steps at the end of a forecast that give its level.</summary>
    private const int LevelSteps = 12;

    private readonly int _week = data.Times.StepsPerWeek;
    private readonly DayCalendar _calendar = model.CalendarFor(data, steps.Widened(data.Times.StepsPerWeek + model.Horizon, 0));
    private readonly PlacedEvents _events = new(data);
    private readonly double?[] _sizes = new double?[data.Sensors.Count];

    public TrafficData Data => data;

    /// <summary>What the readings are multiplied by to give vehicles; null if they are not counted.</summary>
    public double? VehiclesPerUnit { get; } =
        data.Quantity switch
        {
            Quantity.Count => 1,
            Quantity.HourlyFlow => data.Times.Step.TotalHours,
            _ => null,
        };

    public bool IsInEvent(int sensor, int step) => _events.Holds(sensor, step);

    /// <summary>The fault that a reading was known to be part of, as soon as it came.</summary>
    public Suspect? FaultAt(int sensor, int step)
    {
        foreach (Suspect suspect in screening.BySensor[sensor])
        {
            if (suspect.KnownAt <= step && suspect.Steps.Contains(step))
            {
                return suspect;
            }
        }
        return null;
    }

    /// <summary>The band of a step after the expectation's origin; NaN past the horizon, where nothing is usual.</summary>
    public Band BandAt(Expectation expectation, int origin, int step)
    {
        if (step - origin <= expectation.Bands.Length)
        {
            return expectation.Bands[step - origin - 1];
        }
        double level = expectation.Level ??= LevelOf(expectation, origin);
        Estimate usual = UsualAt(expectation.Sensor, origin, step);
        Band last = expectation.Bands[^1];
        double lastShare = last.Width / (2 * Band.NormalReach * (Math.Abs(last.Median) + CushionOf(expectation.Sensor, usual)));
        return Band.Around(level * usual.Value, level * Math.Max(usual.Spread, double.MinNumber(1, lastShare) * usual.Value));
    }

    /// <summary>There is none for a missing or faulty reading, in an event, or at a time for which nothing is usual yet.</summary>
    public Surprise Compare(Expectation expectation, int origin, int step)
    {
        int sensor = expectation.Sensor;
        double reading = screening.Data[sensor, step];
        if (double.IsNaN(reading) || FaultAt(sensor, step) is not null)
        {
            return Surprise.None;
        }

        Estimate usual = UsualAt(sensor, origin, step);
        Band band = BandAt(expectation, origin, step);
        double cushion = CushionOf(sensor, usual);
        double Departure(double value, double from) => Math.Log((value + cushion) / (from + cushion));

        // No count is surer than chance allows.
        double byChance = VehiclesPerUnit is { } vehicles ? Math.Sqrt(band.Median / vehicles) / (band.Median + cushion) : 0;
        double edge = reading < band.Median ? Math.Max(0, band.Lower) : band.Upper;
        double deviation = Math.Max(byChance, Math.Abs(Departure(edge, band.Median)) / Band.NormalReach);
        return new(reading, band.Median, cushion, Departure(reading, band.Median), Departure(reading, usual.Value), deviation);
    }

    /// <summary>The median sensor's departure, with the mean reading.</summary>
    public Surprise CompareNetwork(Outset outset, int step)
    {
        Surprise[] known = [.. outset.Panel.Select(one => Compare(one, outset.Origin, step)).Where(one => one.Exists)];
        return known.Length < Math.Max(LeastSensors, outset.Panel.Length / 4)
            ? Surprise.None
            : new(
                known.Average(one => one.Observed),
                known.Average(one => one.Expected),
                known.Average(one => one.Cushion),
                Statistics.Median(known.Select(one => one.Departure)),
                Statistics.Median(known.Select(one => one.FromUsual)),
                Statistics.Median(known.Select(one => one.Deviation))
            );
    }

    /// <summary>As at the origin, so that an incident does not become usual. One that outlasts a week does so by degrees.</summary>
    private Estimate UsualAt(int sensor, int origin, int step)
    {
        int known = Math.Max(origin, step - _week - model.Horizon);
        var usual = new RecentUsual(screening.ReadingsAt(sensor, known), _calendar, known, model.LevelsOf(data.Sensors[sensor]));
        return usual.At(step, asSunday: _calendar.DayOf(step).IsHoliday);
    }

    private double LevelOf(Expectation expectation, int origin)
    {
        (double Forecast, double Usual)[] steps =
        [
            .. expectation
                .Bands.Select((band, ahead) => (band.Median, Step: origin + 1 + ahead))
                .TakeLast(LevelSteps)
                .Select(point => (point.Median, UsualAt(expectation.Sensor, origin, point.Step).Value))
                .Where(point => !double.IsNaN(point.Median + point.Value)),
        ];
        double cushion = steps.Length * CushionOf(expectation.Sensor, Estimate.None);
        double level = (steps.Sum(step => step.Forecast) + cushion) / (steps.Sum(step => step.Usual) + cushion);
        return double.IsFinite(level) ? level : 1;
    }

    private double CushionOf(int sensor, Estimate usual)
    {
        double size = _sizes[sensor] ??= Statistics.Mean(
            (model.LevelsOf(data.Sensors[sensor]) ?? []).Select(level => (double)Math.Abs(level))
        );
        size = double.IsNaN(size) ? double.MaxNumber(0, usual.Value) : size;
        return (CushionShare * size) + (CushionVehicles / VehiclesPerUnit ?? 0);
    }
}
