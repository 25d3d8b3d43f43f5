using System.Numerics;
using System.Runtime.CompilerServices;

namespace TrafficTft;

/// <summary>Gathers the tables' cells by sensor and step. Rows that repeat both count once, and where their values differ the mean is used. Vehicles add up.</summary>
internal sealed class ReadingsBuilder(IReadOnlyList<string> sensors, TimeAxis axis, bool countsRows)
{
    private readonly Dictionary<string, int> _index = sensors.Index().ToDictionary(sensor => sensor.Item, sensor => sensor.Index);
    private readonly Series.Builder?[] _series = new Series.Builder?[sensors.Count];
    private readonly Dictionary<(int Sensor, int Step), (double Sum, int Count, bool Differs, int Zeros)> _repeats = [];
    private long _fractions;
    private long _unplaced;
    private long _corrected;

    /// <summary>Whether the files have a further column of times, by which rows could be told from their corrections.</summary>
    public bool MayBeCorrected { get; init; }

    public long Count { get; private set; }

    public int LastStep { get; private set; }

    /// <summary>Counts stay counts if a few were imputed or averaged.</summary>
    public bool AreWhole => 20 * _fractions <= Count;

    public bool HasNegative { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(PlacedTable table)
    {
        int[] places = [.. table.Names.Select(name => _index[name])];
        bool rowsAreSteps =
            !countsRows
            && table.Layout.IsColumnPerSensor
            && Enumerable.Range(0, table.Layout.Table.Rows).All(row => table.StepOf(row, 0) == row);
        foreach ((int index, ValueColumn source) in table.Layout.Values.Index())
        {
            if (rowsAreSteps && _series[places[index]] is null && source.Column.NumberCells > 0)
            {
                Adopt(places[index], source.Column);
                continue;
            }

            for (int row = 0; row < source.Column.Rows; row++)
            {
                (double value, int step) = (source.Column[row], table.StepOf(row, index));
                _unplaced += step < 0 && !double.IsNaN(value) ? 1 : 0;
                if (step >= 0 && !double.IsNaN(value))
                {
                    Add(Named(table, row, places[table.NameOf(row, index)]), step, value);
                }
            }
        }
    }

    /// <summary>Of the rows for one sensor and time, only the first with a reading counts.</summary>
    public void AddFirstOfEach(IEnumerable<(PlacedTable Table, int Row)> rows)
    {
        foreach ((PlacedTable table, int row) in rows)
        {
            foreach (
                (int index, ValueColumn source) in table
                    .Layout.Values.Index()
                    .Where(value => !double.IsNaN(value.Item.Column[row]))
            )
            {
                int step = table.StepOf(row, index);
                int sensor = _index[table.Names[table.NameOf(row, index)]];
                if (step < 0)
                {
                    _unplaced++;
                }
                else if (_series[sensor] is { } series && !double.IsNaN(series[step]))
                {
                    _corrected++;
                }
                else
                {
                    Add(Named(table, row, sensor), step, source.Column[row]);
                }
            }
        }
    }

    /// <summary>Null for a sensor that has no reading.</summary>
    public (Series?[] Readings, Dictionary<string, int> Conflicts) Build(ChosenDates chosen, ReadingLog log)
    {
        DropSkippedHours(log);
        log.Account.Book(Fate.Corrected, _corrected);
        (int Sensor, int Step)[] conflicts = [.. _repeats.Where(repeat => repeat.Value.Differs).Select(repeat => repeat.Key)];
        foreach ((int sensor, int step) in conflicts)
        {
            _series[sensor]![step] = _repeats[(sensor, step)].Sum / _repeats[(sensor, step)].Count;
        }

        log.Account.Book(Fate.RowLeftOut, countsRows ? 0 : _unplaced);
        foreach (var further in _repeats.Values.GroupBy(repeat => repeat.Differs ? Fate.Part : Fate.Repeat))
        {
            log.Account.Book(further.Key, further.Sum(repeat => repeat.Count - 1L));
        }

        conflicts = [.. conflicts.Where(conflict => chosen.Has(conflict.Step))];
        int repeats = _repeats.Count(repeat => !repeat.Value.Differs && chosen.Has(repeat.Key.Step));
        if (conflicts.Length > 0)
        {
            // Clocks go back once a year, in the night.
            bool mayBeClockChange =
                axis.Zone is null && conflicts.Select(conflict => axis[conflict.Step]).All(time => time.Hour is <= 3 or 23);
            Phrase hint = mayBeClockChange
                ? Phrase.Of($"If they come from a clock change, give {Setting.TimeZone}.")
                : Phrase.Of($"The first is '{sensors[conflicts[0].Sensor]}' at {axis.Format(conflicts[0].Step)}.");
            hint = MayBeCorrected
                ? Phrase.Of($"{hint} If later rows correct earlier ones, name their time of arrival with {Setting.Latest}.")
                : hint;
            var diagnostic = new Diagnostic(
                Finding.ConflictingReadings,
                $"{Words.Count(conflicts.Length, "conflict")}: the same sensor and time appear more than once with different values, and their mean is used. {hint}",
                conflicts.Select(conflict => sensors[conflict.Sensor].Split(SensorNames.PartMark)[0]).Distinct()
            );
            log.Warn(
                axis.Dated(
                    diagnostic,
                    StepRange.Between(conflicts.Min(conflict => conflict.Step), conflicts.Max(conflict => conflict.Step))
                )
            );
        }

        if (repeats > 0)
        {
            log.Note(
                $"Repeats: {Words.Count(repeats, "reading")} appeared again with the same sensor, time and value. Each is counted once."
            );
        }

        return (
            [.. _series.Select(series => series?.Build().Take(LastStep + 1))],
            conflicts.CountBy(conflict => sensors[conflict.Sensor]).ToDictionary()
        );
    }

    private int Named(PlacedTable table, int row, int sensor) =>
        sensors[sensor].Length > 0
            ? sensor
            : throw table.Layout.Table.Error(row, "the row has a reading and no sensor. Fill it in, or remove the row.");

    /// <summary>An export may fill the hour that spring skips with zeros, whose stamps then repeat those of the next hour.</summary>
    private void DropSkippedHours(ReadingLog log)
    {
        int hour = axis.StepsIn(TimeSpan.FromHours(1));
        (int Sensor, int Step)[] filled =
        [
            .. from repeat in _repeats
            where repeat.Value is { Count: 2, Zeros: 1 }
            where axis.OffsetAt(repeat.Key.Step) > axis.OffsetAt(Math.Max(0, repeat.Key.Step - hour))
            select repeat.Key,
        ];
        foreach ((int sensor, int step) in filled)
        {
            _series[sensor]![step] = _repeats[(sensor, step)].Sum;
            _repeats.Remove((sensor, step));
        }

        if (filled.Length > 0)
        {
            _unplaced += filled.Length;
            log.Warn(
                Finding.LeftOut,
                $"Left out: {Words.Count(filled.Length, "zero")} for the hour that the clocks skip in spring."
            );
        }
    }

    // A column whose rows are the steps already is a series. Not copying it halves the memory that a wide file needs.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Adopt(int sensor, Column column)
    {
        // A comparison gives -1 in each lane where it holds, and never holds for a missing value.
        (Vector<long> fractions, Vector<long> negatives, int last) = (default, default, column.Rows - 1);
        foreach (double[] page in column.Pages())
        {
            for (int place = 0; place < page.Length; place += Vector<double>.Count)
            {
                var values = new Vector<double>(page, place);
                fractions -= Vector.LessThan(Vector.Floor(values), values);
                negatives -= Vector.LessThan(values, Vector<double>.Zero);
            }
        }

        while (last > 0 && double.IsNaN(column[last]))
        {
            last--;
        }

        _series[sensor] = new(axis.Count, column.Pages());
        (Count, LastStep) = (Count + column.NumberCells, Math.Max(LastStep, last));
        (_fractions, HasNegative) = (_fractions + Vector.Sum(fractions), HasNegative || Vector.Sum(negatives) > 0);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int sensor, int step, double value)
    {
        ref double cell = ref (_series[sensor] ??= new(axis.Count))[step];
        LastStep = Math.Max(LastStep, step);
        _fractions += double.IsInteger(value) ? 0 : 1;
        HasNegative |= value < 0;
        if (double.IsNaN(cell))
        {
            (cell, Count) = (value, Count + 1);
            return;
        }

        if (countsRows)
        {
            cell += value;
            return;
        }

        (double sum, int count, bool differs, int zeros) = _repeats.GetValueOrDefault(
            (sensor, step),
            (cell, 1, false, cell == 0 ? 1 : 0)
        );
        _repeats[(sensor, step)] = (sum + value, count + 1, differs || value != cell, zeros + (value == 0 ? 1 : 0));
    }
}
