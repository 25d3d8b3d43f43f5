namespace TrafficTft;

/// <summary>Which readings are added to data.</summary>
/// <param name="Steps">Those that a reading may have, counted from the one after the data's last.</param>
/// <param name="RefusesNegative">Whether a negative value is a counter's code.</param>
/// <param name="Refuse">Is told of each reading that cannot be used, with the cause and the remedy.</param>
internal sealed record Intake(StepRange Steps, bool RefusesNegative, Action<SensorReading, string> Refuse);

/// <summary>Adds readings to data. The readings that it has are shared with the result, and not copied.</summary>
public static class Appending
{
    /// <summary>A time further past the data than this is taken for a fault.</summary>
    private const int MostDaysAhead = 3660;

    /// <summary>
    /// The data with some more readings, in any order. Each may be later than the last, fill a gap, correct a reading, or be of a
    /// new sensor. In the hour that the clocks repeat, a local time with no offset takes the first of its two steps that is empty.
    /// </summary>
    /// <exception cref="BadInputException">One lies before the data or between its steps, has no sensor, or is infinite.</exception>
    public static TrafficData Append(this TrafficData data, IEnumerable<SensorReading> readings)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(readings);
        return data.Append(
            readings,
            new Intake(new(-data.Steps, int.MaxValue), RefusesNegative: false, (_, cause) => throw new BadInputException(cause))
        );
    }

    /// <summary>The readings of both, over the times and sensors of both. Where both have one, that of <paramref name="other"/> counts.</summary>
    /// <exception cref="BadInputException">They differ in their steps or quantity, or one that would have to move has covariates.</exception>
    public static TrafficData Merge(this TrafficData data, TrafficData other)
    {
        ArgumentNullException.ThrowIfNull(data);
        ArgumentNullException.ThrowIfNull(other);
        BadInputException.ThrowUnless(
            data.Times.Step == other.Times.Step
                && (data.IsQuantityGuessed || other.IsQuantityGuessed || data.Quantity == other.Quantity),
            "Data can be merged only if both have the same step and quantity. Resample one of them first."
        );
        DateTime StartOf(TrafficData one) => one.Times[0] - (one.Times.OffsetAt(0) ?? default);
        (TrafficData earlier, TrafficData later) = StartOf(other) < StartOf(data) ? (other, data) : (data, other);
        BadInputException.ThrowUnless(
            later.Covariates.Count == 0,
            "The later data's covariates would be lost. Merge without them, and set Covariates on the result."
        );

        TrafficData merged = earlier.Append(ReadingsOf(later));
        return (earlier == data ? merged : merged.Append(ReadingsOf(other))) with
        {
            Name = data.Name,
            Holidays = data.Holidays ?? other.Holidays,
            Links = [.. data.Links.Union(other.Links)],
            Events = [.. data.Events.Union(other.Events)],
            IsSimulated = data.IsSimulated || other.IsSimulated,
            Diagnostics = [.. data.Diagnostics, .. other.Diagnostics],
            Sources = [.. data.Sources.Union(other.Sources)],
        };
    }

    internal static TrafficData Append(this TrafficData data, IEnumerable<SensorReading> readings, Intake intake)
    {
        SensorReading[] given = [.. readings];
        TimeAxis times = Reaching(data.Times, given, intake.Steps.End);
        Dictionary<string, Dictionary<int, double>> changes = [];
        Dictionary<(DateTime, TimeSpan?), int[]> stepsByTime = [];
        foreach (SensorReading reading in given)
        {
            if (!stepsByTime.TryGetValue((reading.Time, reading.Offset), out int[]? steps))
            {
                steps = stepsByTime[(reading.Time, reading.Offset)] = StepsOf(reading, times);
            }
            if (FaultOf(reading, steps, data, times, intake) is { } fault)
            {
                intake.Refuse(
                    reading,
                    FormattableString.Invariant($"The reading of '{reading.Sensor}' at {reading.Time:s} {fault}")
                );
                continue;
            }

            changes.TryAdd(reading.Sensor, []);
            Dictionary<int, double> own = changes[reading.Sensor];
            bool IsEmpty(int step) =>
                !own.ContainsKey(step) && (!data.Has(reading.Sensor) || double.IsNaN(data[data.IndexOf(reading.Sensor), step]));
            own[steps.FirstOrDefault(IsEmpty, steps[^1])] = reading.Value;
        }
        return changes.Count == 0
            ? data
            : data.Changed(times.Take(Math.Max(data.Steps, changes.Values.Max(own => own.Keys.Max()) + 1)), changes);
    }

    private static IEnumerable<SensorReading> ReadingsOf(TrafficData data) =>
        from sensor in data.Sensors.Index()
        from step in data.Readings[sensor.Index].ObservedSteps()
        let time = DateTime.SpecifyKind(data.Times[step], DateTimeKind.Unspecified)
        select data.Times.OffsetAt(step) is { } offset
            ? new SensorReading(sensor.Item, new DateTimeOffset(time, offset), data[sensor.Index, step])
            : new SensorReading(sensor.Item, time, data[sensor.Index, step]);

    /// <summary>With two days to spare, for any two clocks.</summary>
    private static TimeAxis Reaching(TimeAxis times, SensorReading[] readings, int mostSteps)
    {
        TimeSpan ahead = readings
            .Select(reading => reading.Time - times[times.Count - 1])
            .Where(span => span.TotalDays <= MostDaysAhead)
            .Append(TimeSpan.Zero)
            .Max();
        return times.Extended((int)Math.Min(mostSteps, (ahead + TimeSpan.FromDays(2)) / times.Step));
    }

    /// <summary>Why a reading cannot be used, with the remedy; null if it can.</summary>
    private static string? FaultOf(SensorReading reading, int[] steps, TrafficData data, TimeAxis times, Intake intake)
    {
        int earliest = data.Steps + intake.Steps.First;
        if (intake.RefusesNegative && reading.Value < 0)
        {
            return "is negative, which traffic cannot be. Use NaN for a missing one.";
        }
        if (string.IsNullOrWhiteSpace(reading.Sensor) || double.IsInfinity(reading.Value))
        {
            return "needs a sensor's name and a finite value. Use NaN for a missing one.";
        }
        if (reading.Offset is not null && times.Offsets is null && times.StepsPerDay > 1)
        {
            return "has an offset from UTC, and the data's times have none. Give a local time, or read the data with its time zone.";
        }
        if (steps is [.., var step] ? step < earliest : reading.Time < times[0])
        {
            return earliest > 0
                ? $"comes too late, as readings are taken back to {times.Format(earliest)}. Start a new session to include it."
                : $"lies before the data's first step, {times.Format(0)}. Use Merge to add earlier readings.";
        }
        return steps.Length > 0 ? null
            : reading.Time > times[times.Count - 1]
                ? $"lies too long after the data's last step, {times.Format(data.Steps - 1)}. Correct its time."
            : $"does not start one of the data's steps of {Words.Duration(times.Step)}. Correct its time.";
    }

    /// <summary>One step, two for a local time that the clocks repeat, or none.</summary>
    private static int[] StepsOf(SensorReading reading, TimeAxis times)
    {
        bool isMoment = reading.Offset is not null && times.Offsets is not null;
        DateTime moment = reading.Time - (reading.Offset ?? default);
        DateTime local = isMoment ? moment + times.Offsets![Math.Min(times.StepAt(reading.Time), times.Count - 1)] : reading.Time;

        // Local times are out of order where clocks go back, so the search only comes near.
        StepRange near = new StepRange(times.StepAt(local), 1)
            .Widened(ChangeSteps(times), ChangeSteps(times))
            .Within(new StepRange(0, times.Count));
        return
        [
            .. Enumerable
                .Range(near.First, near.Count)
                .Where(step => isMoment ? times[step] - times.Offsets![step] == moment : times[step] == local),
        ];
    }

    /// <summary>As many steps as a change of clocks may move a time by.</summary>
    private static int ChangeSteps(TimeAxis times) => times.Offsets is null ? 0 : times.StepsIn(TimeSpan.FromHours(2));
}
