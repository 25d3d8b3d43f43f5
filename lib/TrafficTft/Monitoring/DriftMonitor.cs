using static System.FormattableString;

namespace TrafficTft;

/// <summary>Compares recent data with what a model saw. Each day is judged alone and the median day decides, so one incident raises no alarm.</summary>
public static class DriftMonitor
{
    private const double MoreMissing = 0.25;
    private const double LevelFactor = 1.2;
    private const double ErrorFactor = 2.5;
    private const double LessCoverage = 0.4;

    /// <summary>
    /// A sensor is at fault if it has been silent or stuck for a day, misses 25 points more of its readings than it did, lies a factor
    /// of 1.2 from its usual level, has 2.5 times its held-out error, or covers 40 points less. Holidays are passed over, and suspect
    /// readings count as missing. A change that the model saw in the last days of its training is no fault. Every sensor is at fault
    /// if the data's rows, or the dates that were asked for, go on for a day past the last reading. The computer's clock is not used.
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
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        return model.Monitor(data, steps, new ForecastOptions(), cancellation);
    }

    internal static DriftReport Monitor(
        this TrainedModel model,
        TrafficData data,
        int? steps,
        ForecastOptions options,
        CancellationToken cancellation
    )
    {
        data = model.Accept(data, out IReadOnlyList<Diagnostic> warnings);
        BadInputException.ThrowUnless(steps is null or >= 1, "The period to check must be at least 1 step.");
        int day = data.Times.StepsPerDay;
        int count = Math.Min(steps ?? (data.Times.Days.Count * day), data.Steps);
        int needed = model.Predictor.History + model.Horizon;
        BadInputException.ThrowUnless(
            data.Steps >= needed,
            $"The data has {data.Times.Describe(data.Steps)}, and scoring one forecast needs {data.Times.Describe(needed)}. Give more history."
        );
        Screening screening = model.ScreeningOf(data, options, cancellation);
        TrafficData screened = screening.Screened();
        Dictionary<string, DayMeasures[]> measures = new RecentMeasures(model, screened, count, cancellation).OfAll();
        var events = new PlacedEvents(data);
        Diagnostic[] earlyEnd = [.. ForecastDoubts.EarlyEnd(model, data)];
        SensorDrift Check(string name, SensorRecord seen)
        {
            if (!data.Has(name))
            {
                return new(name, 1, double.NaN, double.NaN, double.NaN, ["absent from the data"]);
            }

            int sensor = data.IndexOf(name);
            DayMeasures[] days = measures[name];
            var now = DayMeasures.Typical(days);
            IEnumerable<string> faults = Changes(now, seen, lately: DayMeasures.Typical([.. seen.LastDays.Take(days.Length)]));
            faults = earlyEnd.Length > 0 ? faults.Prepend($"no reading after {data.Times.Format(data.Steps - 1)}") : faults;
            double missing =
                Enumerable
                    .Range(data.Steps - count, count)
                    .Count(step => double.IsNaN(screened[sensor, step]) && !events.Holds(sensor, step)) / (double)count;
            return new(
                name,
                missing,
                now.Level,
                now.Mae / seen.Mae,
                now.Coverage,
                [
                    .. IsDead(data, sensor, seen) && !events.Holds(sensor, data.Steps - 1)
                        ? faults.Prepend("silent or stuck for the last day")
                        : faults,
                ]
            );
        }

        SensorDrift[] sensors = [.. model.Schema.Sensors.Select(name => Check(name, model.Records[name]))];
        IEnumerable<Diagnostic> found = screening.BearingOn(
            [.. Enumerable.Range(0, data.Sensors.Count)],
            new StepRange(data.Steps - 1, 1),
            count
        );
        return new DriftReport(data, count, sensors) { Diagnostics = warnings.Concat(earlyEnd).Concat(found).InOrder() };
    }

    private static bool IsDead(TrafficData data, int sensor, SensorRecord seen)
    {
        int[] lastDay = [.. Enumerable.Range(0, data.Steps).TakeLast(Math.Max(data.Times.StepsPerDay, 6))];
        IEnumerable<float> usual = lastDay
            .Select(step => seen.Levels[WeekLevels.HourOf(data.Times[step])])
            .Where(level => !float.IsNaN(level));
        return lastDay.Select(step => data[sensor, step]).Distinct().Count() == 1 && usual.Distinct().Count() > 1;
    }

    /// <summary>
    /// A measure must be off from the model's record as a whole, and from its last days too.  Those are NaN where they are not known.
    /// </summary>
    private static IEnumerable<string> Changes(DayMeasures now, SensorRecord seen, DayMeasures lately)
    {
        if (now.Missing > double.MaxNumber(seen.MissingShare, lately.Missing) + MoreMissing)
        {
            yield return Invariant($"{100 * now.Missing:0}% missing, against {100 * seen.MissingShare:0}% in training");
        }

        if (
            now.Level > LevelFactor * double.MaxNumber(1, lately.Level)
            || now.Level < double.MinNumber(1, lately.Level) / LevelFactor
        )
        {
            yield return Invariant($"level {100 * (now.Level - 1):+0;-0}% from the usual");
        }

        if (now.Mae > ErrorFactor * double.MaxNumber(seen.Mae, lately.Mae))
        {
            yield return Invariant($"error {now.Mae / seen.Mae:0.0} times that on the held-out period in training");
        }

        if (now.Coverage < double.MinNumber(seen.Coverage, lately.Coverage) - LessCoverage)
        {
            yield return Invariant($"coverage {100 * now.Coverage:0}%, against {100 * seen.Coverage:0}%");
        }
    }
}
