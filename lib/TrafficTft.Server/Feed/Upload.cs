namespace TrafficTft.Server;

/// <summary>One table on its way into the store, within one transaction.</summary>
internal sealed class Upload(Transaction sql, FeedTable table, TrafficData data, int mostSensors)
{
    public const int LongestName = 200;

    /// <summary>Each time takes room for every sensor, so a thin table over very many times could fill the disk.</summary>
    public const long MostCells = 500_000_000;

    /// <summary>By the table's sensor, its id in the store; null for one that is refused.</summary>
    private readonly int?[] _ids = new int?[data.Sensors.Count];

    /// <summary>Each time that had a reading: how many this table gave it, how many it now holds, and whether any is news.</summary>
    public List<(Moment Time, int Given, int Holds, bool IsChanged)> Times { get; } = [];

    public List<string> NewSensors { get; } = [];

    public IEnumerable<string> Sensors => data.Sensors.Where((_, sensor) => _ids[sensor] is not null);

    /// <param name="known">The ids so far.</param>
    /// <exception cref="BadInputException">The table is too large.</exception>
    public void Store(IReadOnlyDictionary<string, int> known)
    {
        int[] accepted = [.. Enumerable.Range(0, data.Sensors.Count).Where(sensor => TryName(sensor, known))];
        int sensors = known.Count + NewSensors.Count;
        var hasReading = new bool[data.Steps];
        foreach (int step in accepted.SelectMany(sensor => data.Readings[sensor].ObservedSteps()))
        {
            hasReading[step] = true;
        }

        int[] steps = [.. Enumerable.Range(0, data.Steps).Where(step => hasReading[step])];
        BadInputException.ThrowUnless(
            (long)steps.Length * sensors <= MostCells,
            $"{Words.Count(steps.Length, "time")} for a feed of {Words.Count(sensors, "sensor")} are more than the limit of {Words.Count(MostCells, "cell")} at once. Send a shorter period."
        );
        foreach (int step in steps)
        {
            var time = Moment.At(data.Times, step);
            StoredStep? stored = sql.StepAt(time);
            Moment TimeOf(int sensor) =>
                // In the hour that the clocks repeat, another reading for the same local time is the later hour's.
                stored?[_ids[sensor]!.Value]
                    is { } earlier
                && !double.IsNaN(earlier)
                && earlier != data[sensor, step]
                    ? table.SecondPassOf(sensor, step) ?? time
                    : time;

            foreach (IGrouping<Moment, int> given in accepted.Where(sensor => !double.IsNaN(data[sensor, step])).GroupBy(TimeOf))
            {
                Merge(given.Key, given.Key == time ? stored : sql.StepAt(given.Key), given, step, sensors);
            }
        }
    }

    private void Merge(Moment time, StoredStep? stored, IEnumerable<int> given, int step, int sensors)
    {
        double[] readings = new StepRange(0, sensors).Map(id => stored?[id] ?? double.NaN);
        int count = 0;
        foreach (int sensor in given)
        {
            readings[_ids[sensor]!.Value] = data[sensor, step];
            count++;
        }

        var merged = StoredStep.Of(stored?.Time ?? time, readings);
        bool isChanged = stored is null || !stored.Bytes.AsSpan().SequenceEqual(merged.Bytes);
        if (isChanged)
        {
            sql.Put(merged);
        }

        Times.Add((merged.Time, count, readings.Count(reading => !double.IsNaN(reading)), isChanged));
    }

    private bool TryName(int sensor, IReadOnlyDictionary<string, int> known)
    {
        string name = data.Sensors[sensor];
        if (known.TryGetValue(name, out int id))
        {
            _ids[sensor] = id;
            return true;
        }

        id = known.Count + NewSensors.Count;
        string? fault =
            name.Length > LongestName || name.Any(char.IsControl)
                ? $"A name may have {LongestName} characters, and no control codes. Rename the sensor."
            : id >= mostSensors
                ? $"The server has its limit of {Words.Count(mostSensors, "sensor")}. Correct the name, or serve with a higher --max-sensors."
            : null;
        if (fault is not null)
        {
            table.Refused.Add(() => new(null, Words.Excerpt(name), "", fault), data.Readings[sensor].CountObserved());
            return false;
        }

        sql.AddSensor(id, name);
        NewSensors.Add(name);
        _ids[sensor] = id;
        return true;
    }
}
