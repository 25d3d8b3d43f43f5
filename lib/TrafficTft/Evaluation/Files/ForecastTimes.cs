namespace TrafficTft;

/// <summary>Finds the data's step for each time in a table of forecasts.</summary>
internal sealed class ForecastTimes
{
    /// <summary>Stands for a time before or after the data, or on a day of the week that it leaves out.</summary>
    public const int Outside = -1;

    /// <summary>Stands for a time with no offset in the hour that the clocks repeat.</summary>
    public const int Ambiguous = -2;

    private readonly RawTable _table;
    private readonly TimeAxis _axis;
    private readonly TimeZoneInfo? _zone;
    private readonly Dictionary<DateTime, int> _byLocalTime = [];
    private readonly Dictionary<DateTime, int> _byUtc = [];
    private readonly HashSet<TimeSpan?> _offsets = [];

    /// <param name="table">The forecasts.</param>
    /// <param name="axis">The data's.</param>
    /// <param name="zone">Of the table's times that have no offset; null for the data's own clock.</param>
    public ForecastTimes(RawTable table, TimeAxis axis, TimeZoneInfo? zone)
    {
        BadInputException.ThrowUnless(
            zone is null || axis.Offsets is not null,
            "The forecasts' time zone is given, and the data's is not known, so neither can be converted. Give --time-zone for the data too."
        );
        _table = table;
        _axis = axis;
        _zone = zone;
        for (int step = 0; step < axis.Count; step++)
        {
            _byLocalTime[axis[step]] = _byLocalTime.ContainsKey(axis[step]) ? Ambiguous : step;
            if (axis.OffsetAt(step) is { } offset)
            {
                _byUtc[axis[step] - offset] = step;
            }
        }
    }

    /// <summary>What had to be assumed of the two clocks, if anything, for the times seen so far.</summary>
    public Phrase? Assumption =>
        _axis.Offsets is null && _offsets.Any(offset => offset is not null)
            ? Phrase.Of(
                $"The forecasts' times have offsets from UTC and the data's have none, so the offsets were ignored. If the two keep different clocks, give {Setting.TimeZone} for the data."
            )
        : _axis.Offsets is not null && _zone is null && _offsets.Contains(null)
            ? Phrase.Of(
                $"The forecasts' times have no offset from UTC, and were taken to be on the data's own clock. If they are not, give {Setting.ForecastsZone}, such as UTC."
            )
        : null;

    /// <summary>For each column, the step in each row.</summary>
    /// <exception cref="BadInputException">A cell is no time, or lies between two steps.</exception>
    public int[][] StepsOf(IReadOnlyList<Column> columns, ReadingLog log)
    {
        Partition[] distinct = [.. columns.Select(column => column.Partition())];
        Cell[][] cells =
        [
            .. columns.Zip(distinct, (column, times) => times.FirstRows.Select(row => CellOf(column, row)).ToArray()),
        ];
        FieldOrder order = DateOrders.Settle(
            cells.SelectMany(some => some).Select(cell => (cell.Stamp, cell.Error)),
            given: null,
            log
        );
        int[] ByRow(Cell[] own, Partition times)
        {
            int[] steps = Array.ConvertAll(own, cell => StepOf(cell, order));
            return Array.ConvertAll(times.Groups, group => steps[group]);
        }

        return [.. cells.Zip(distinct, ByRow)];
    }

    private Cell CellOf(Column column, int row)
    {
        string label = column.LabelAt(row);
        BadInputException Error(string fault) =>
            _table.Error(row, $"'{Words.Excerpt(label)}' in the column '{column.Name}': {fault}");
        return (Stamp.Parse(label) ?? NumberStamps.Parse(label, _table.DayZero)) is { Date: not null } stamp
            ? new(stamp, Error)
            : throw Error("this is not a date and time. Write it as 2024-03-04T08:00:00.");
    }

    private int StepOf(Cell cell, FieldOrder order)
    {
        DateTime time = cell.Stamp.Day(order) is { Year: >= ReadingLimits.FirstYear and <= ReadingLimits.LastYear } day
            ? day + (cell.Stamp.Clock ?? default)
            : throw cell.Error(
                $"there is no such date between {ReadingLimits.FirstYear} and {ReadingLimits.LastYear}. Correct it."
            );
        TimeSpan? offset = cell.Stamp.Offset;
        _offsets.Add(offset);
        if (offset is null && _zone is not null)
        {
            TimeSpan[] possible = _zone.OffsetsAt(time);
            if (possible.Length == 2)
            {
                return Ambiguous;
            }

            offset =
                possible.Length == 0
                    ? throw cell.Error($"the clocks of {_zone.Id} skip this time. Check --forecasts-zone.")
                    : possible[0];
        }

        if (offset is not null && _axis.Offsets is { } offsets)
        {
            if (_byUtc.TryGetValue(time - offset.Value, out int placed))
            {
                return placed;
            }

            time += offsets[Math.Min(_axis.StepAt(time), _axis.Count - 1)] - offset.Value;
        }
        else if (_byLocalTime.TryGetValue(time, out int step))
        {
            return step;
        }

        return time < _axis[0] || time > _axis[_axis.Count - 1] || !_axis.Days.Contains(time.DayOfWeek)
            ? Outside
            : throw cell.Error(
                $"the data has no step that starts then. Its steps are {Words.Duration(_axis.Step)} long, and the next starts at {_axis.Format(_axis.StepAt(time))}. "
                    + "Give the data that the forecasts were made from, with the same step and clock."
            );
    }

    private sealed record Cell(Stamp Stamp, Func<string, BadInputException> Error);
}
