namespace TrafficTft;

/// <summary>Compares recent data with what a model saw. Each day is judged alone and the median day decides, so one incident raises no alarm.</summary>
public static class DriftMonitor
{
    private const double MoreMissing = 0.25;
    private const double LevelFactor = 1.2;
    private const double ErrorFactor = 2.5;
    private const double LessCoverage = 0.4;
    private const int MostOriginsPerDay = 48;

    /// <summary>
    /// A sensor is at fault if it has been silent or stuck for a day, misses 25 points more of its readings than it did, lies a factor
    /// of 1.2 from its usual level, has 2.5 times its held-out error, or covers 40 points less. Holidays are passed over.
    /// </summary>
    /// <param name="model">The model in use.</param>
    /// <param name="data">Data that ends with the period to check, and has the model's history before it.</param>
    /// <param name="steps">The period's length; by default a week.</param>
    /// <param name="cancellation">Checked while forecasting.</param>
    /// <exception cref="BadInputException">The data does not suit the model, or is too short for one forecast to be scored.</exception>
    public static DriftReport Monitor(
        this TrainedModel model,
        TrafficData data,
        int? steps = null,
        CancellationToken cancellation = default
    )
    {
        model.Schema.Check(data);
        BadInputException.ThrowUnless(steps is null or >= 1, "The period to check must be at least 1 step.");
        int day = data.Times.StepsPerDay;
        int count = Math.Min(steps ?? (data.Times.Days.Count * day), data.Steps);
        int needed = model.Predictor.History + model.Horizon;
        BadInputException.ThrowUnless(
            data.Steps >= needed,
            $"The data has {data.Times.Describe(data.Steps)}, and scoring one forecast needs {data.Times.Describe(needed)}. Give more history."
        );
        (int last, int stride) = (data.Steps - 1 - model.Horizon, Math.Max(1, day / MostOriginsPerDay));
        int first = Math.Clamp(data.Steps - count - 1, model.Predictor.History - 1, last);
        Forecast forecast = model.Forecast(
            data,
            new ForecastOptions
            {
                Origins = [.. Enumerable.Range(first, last - first + 1).Where(origin => (last - origin) % stride == 0)],
            },
            cancellation
        );
        HolidayCalendar? holidays = data.Holidays ?? model.Schema.Holidays;
        int[] period = [.. Enumerable.Range(data.Steps - count, count)];
        bool IsOrdinary(int step) => holidays?.Contains(data.Times[step]) != true;
        int DaysBack(int step) => (data.Steps - 1 - step) / day;

        SensorDrift Check(string name, SensorRecord seen)
        {
            if (!data.Has(name))
            {
                return new(name, 1, double.NaN, double.NaN, double.NaN, ["absent from the data"]);
            }

            Series readings = data.Readings[data.IndexOf(name)];
            double Usual(int step) => seen.Levels[SensorRecord.HourOfWeek(data.Times[step])];
            IEnumerable<ForecastPoint> scored = forecast.PointsOf(name).Where(point => IsOrdinary(point.OriginStep + point.Step));
            Scores[] days =
            [
                .. scored.GroupBy(point => DaysBack(point.OriginStep + point.Step)).Select(points => Scores.Of(forecast, points)),
            ];
            IEnumerable<int> comparable = period.Where(step => IsOrdinary(step) && !double.IsNaN(readings[step] + Usual(step)));
            var drift = new SensorDrift(
                name,
                period.Count(step => double.IsNaN(readings[step])) / (double)count,
                Statistics.Median(comparable.GroupBy(DaysBack).Select(own => own.Sum(step => readings[step]) / own.Sum(Usual))),
                Statistics.Median(days.Select(scores => scores.Mae)) / seen.Mae,
                Statistics.Median(days.Select(scores => scores.Coverage)),
                []
            );
            int[] lastDay = [.. Enumerable.Range(0, data.Steps).TakeLast(Math.Max(day, 6))];
            bool isDead =
                lastDay.Select(step => readings[step]).Distinct().Count() == 1
                && lastDay.Select(Usual).Where(usual => !double.IsNaN(usual)).Distinct().Count() > 1;
            return drift with { Faults = [.. FaultsOf(drift, seen, isDead)] };
        }

        return new DriftReport(data, count, [.. model.Schema.Sensors.Select(name => Check(name, model.Records[name]))]);
    }

    private static IEnumerable<string> FaultsOf(SensorDrift drift, SensorRecord seen, bool isDead) =>
        new (bool Found, FormattableString Text)[]
        {
            (isDead, $"silent or stuck for the last day"),
            (
                drift.MissingShare > seen.MissingShare + MoreMissing,
                $"{100 * drift.MissingShare:0}% missing, against {100 * seen.MissingShare:0}%"
            ),
            (
                drift.LevelRatio > LevelFactor || drift.LevelRatio < 1 / LevelFactor,
                $"level {100 * (drift.LevelRatio - 1):+0;-0}% from the usual"
            ),
            (drift.ErrorRatio > ErrorFactor, $"error {drift.ErrorRatio:0.0} times the held-out one"),
            (
                drift.Coverage < seen.Coverage - LessCoverage,
                $"coverage {100 * drift.Coverage:0}%, against {100 * seen.Coverage:0}%"
            ),
        }
            .Where(fault => fault.Found)
            .Select(fault => FormattableString.Invariant(fault.Text));
}
