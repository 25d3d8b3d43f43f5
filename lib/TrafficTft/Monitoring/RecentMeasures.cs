namespace TrafficTft;

/// <summary>
/// Forecasts the last days again, and measures each of them at each known sensor. A large network is first forecast once a day. Only the
/// sensors that then look at all worse than in training are forecast more often.
/// </summary>
internal sealed class RecentMeasures(TrainedModel model, TrafficData screened, int steps, CancellationToken cancellation)
{
    private const int MostOriginsPerDay = 48;
    private const int LeastOriginsPerDay = 4;

    /// <summary>Forecasts of one sensor from one origin. Past so many, origins are thinned.</summary>
    private const int MostWindows = 50_000;

    /// <summary>Under a week, one forecast a day would leave most hours out.</summary>
    private const int LeastDaysForAGlance = 7;

    /// <summary>A short horizon needs several forecasts a day to give so many errors.</summary>
    private const int LeastPointsPerDay = 12;

    /// <summary>Both lie less than halfway to what counts as drift.</summary>
    private const double DoubtfulErrorFactor = 1.5;
    private const double DoubtfulLessCoverage = 0.18;

    private readonly int _day = screened.Times.StepsPerDay;

    /// <summary>By sensor, the latest day first.</summary>
    public Dictionary<string, DayMeasures[]> OfAll()
    {
        string[] known = [.. model.Sensors.Where(screened.Has)];
        int dense = StrideFor(known.Length);
        // Each day's origin is earlier than the last's, so that a week visits all times of day.
        int glance = Math.Min(_day - (_day / (LeastDaysForAGlance + 1)), _day * model.Horizon / LeastPointsPerDay);
        if (dense == StrideFor(sensors: 1) || glance <= dense || steps < LeastDaysForAGlance * _day)
        {
            return Of(known, dense);
        }

        Dictionary<string, DayMeasures[]> measures = Of(known, glance);
        string[] doubtful = [.. known.Where(sensor => IsDoubtful(DayMeasures.Typical(measures[sensor]), model.Records[sensor]))];
        foreach ((string sensor, DayMeasures[] days) in Of(doubtful, StrideFor(doubtful.Length)))
        {
            measures[sensor] = days;
        }
        return measures;
    }

    private static bool IsDoubtful(DayMeasures now, SensorRecord seen) =>
        !(now.Mae <= DoubtfulErrorFactor * seen.Mae && now.Coverage >= seen.Coverage - DoubtfulLessCoverage);

    private int StrideFor(int sensors)
    {
        int densest = Math.Max(1, _day / MostOriginsPerDay);
        int sparsest = Math.Max(
            densest,
            Math.Min((_day - model.Horizon) / LeastOriginsPerDay, _day * model.Horizon / LeastPointsPerDay)
        );
        return (int)Math.Clamp((long)sensors * steps / MostWindows, densest, sparsest);
    }

    private Dictionary<string, DayMeasures[]> Of(string[] sensors, int stride)
    {
        if (sensors.Length == 0)
        {
            return [];
        }

        int last = screened.Steps - 1 - model.Horizon;
        int first = Math.Clamp(screened.Steps - steps - 1, model.Predictor.History - 1, last);
        var options = new ForecastOptions
        {
            Sensors = sensors,
            Origins = [.. Enumerable.Range(first, last - first + 1).Where(origin => (last - origin) % stride == 0)],
            KeepSuspect = true,
        };
        var days = new RecentDays(model.Forecast(screened, options, cancellation), steps, screened.Holidays ?? model.Holidays);
        DayMeasures[] Measure(int place) => days.Measure(screened.IndexOf(sensors[place]), model.Records[sensors[place]].Levels);
        return sensors.Zip(Cores.Map(sensors.Length, Measure, cancellation)).ToDictionary();
    }
}
