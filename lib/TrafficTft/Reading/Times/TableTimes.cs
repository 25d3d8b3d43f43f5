namespace TrafficTft;

/// <summary>
/// The times of one table's readings. A slot is one distinct time of the table, with one of a day's intervals if a row holds a whole day.
/// </summary>
internal sealed class TableTimes
{
    private const int MostFooterRows = 5;
    private readonly TableLayout _layout;
    private readonly int _intervals;
    private readonly Partition _moments;

    public TableTimes(TableLayout layout, FieldOrder order, TimeZoneInfo? zone, ReadingLog log, bool isOfFeed)
    {
        (_layout, _intervals) = (layout, layout.IsRowPerDay ? layout.Values.Count : 1);
        TimeColumns time = layout.Time;
        DateTime?[] locals =
        [
            .. time.Stamps.Select(stamp =>
                stamp is { Date: not null } && stamp.Day(order) is { } day ? Checked(day, stamp) : null
            ),
        ];
        // A feed's sieve refuses its bad rows one by one.
        int bodyRows = isOfFeed ? layout.Table.Rows : BodyRows(locals, log);
        bool[] isSecondPass = SecondPasses(locals, zone);
        _moments = isSecondPass.Contains(true)
            ? Partition.Of(layout.Table.Rows, row => (time.Moments.Groups[row], isSecondPass[row]))
            : time.Moments;
        // A file may call the hour after the change by the name of the one that is skipped, and then has no other row for it.
        HashSet<DateTime?> spelled = zone is null
            ? []
            : [.. locals.SelectMany(local => layout.Values.Take(_intervals).Select(value => local + value.Start))];
        int skipped = 0;
        Moment? PlaceUnlessSkipped(DateTime local, TimeSpan? offset, bool isSecond)
        {
            Moment moment = Place(local, offset, zone, isSecond);
            bool isSkipped = offset is null && moment.Local != local && spelled.Contains(moment.Local);
            skipped += isSkipped ? 1 : 0;
            return isSkipped ? null : moment;
        }

        Slots =
        [
            .. from row in _moments.FirstRows
            let moment = time.Moments.Groups[row]
            from value in layout.Values.Take(_intervals)
            select locals[moment] is { } local && row < bodyRows
                ? PlaceUnlessSkipped(local + value.Start, time.Stamps[moment]!.Offset, isSecondPass[row])
                : default(Moment?),
        ];
        if (skipped > 0)
        {
            log.Warn(
                Finding.LeftOut,
                $"Left out: the readings at {Words.Count(skipped, "time")} that the clocks skip in spring."
            );
        }

        HasReading = new bool[Slots.Length];
        for (int row = 0; row < bodyRows; row++)
        {
            // Where all columns share the row's slot, one reading settles it.
            for (int index = 0; index < layout.Values.Count && (_intervals > 1 || !HasReading[SlotOf(row, 0)]); index++)
            {
                HasReading[SlotOf(row, index)] |= !double.IsNaN(layout.Values[index].Column[row]);
            }
        }

        foreach (ValueColumn value in layout.Values)
        {
            if (value.Column.FirstTextRow is { } text && text < bodyRows && !isOfFeed)
            {
                throw layout.Table.Error(text, NumberReader.NotANumber(value.Column.LabelAt(text), value.Column.Name));
            }
        }
    }

    /// <summary>Null for a row that has no time, and is left out.</summary>
    public Moment?[] Slots { get; }

    public bool[] HasReading { get; }

    public int SlotOf(int row, int valueColumn) =>
        _intervals == 1 ? _moments.Groups[row] : (_moments.Groups[row] * _intervals) + valueColumn;

    public BadInputException Error(int slot, string causeAndRemedy) =>
        RowError(_moments.FirstRows[slot / _intervals], causeAndRemedy);

    public void MoveBack(TimeSpan step, TimeZoneInfo? zone)
    {
        for (int slot = 0; slot < Slots.Length; slot++)
        {
            Slots[slot] = Slots[slot] is { } end ? Place(end.Local - step, end.Offset, zone, isSecondPass: false) : null;
        }
    }

    private static DateTime? Checked(DateTime day, Stamp stamp) =>
        day.Year is >= ReadingLimits.FirstYear and <= ReadingLimits.LastYear ? day + (stamp.Clock ?? default) : null;

    private static Moment Place(DateTime local, TimeSpan? offset, TimeZoneInfo? zone, bool isSecondPass)
    {
        if (zone is null)
        {
            return new(local, offset);
        }

        // A time that the clocks skip keeps the offset from before, and so lands on the hour after.
        offset ??= isSecondPass ? zone.OffsetsAt(local)[^1] : zone.FirstOffsetAt(local);
        DateTimeOffset zoned = TimeZoneInfo.ConvertTime(new DateTimeOffset(local, offset.Value), zone);
        return new(zoned.DateTime, zoned.Offset);
    }

    private BadInputException RowError(int row, string causeAndRemedy) =>
        _layout.Table.Error(
            row,
            $"'{Words.Excerpt(string.Join(' ', _layout.Time.Columns.Select(column => column.LabelAt(row))))}' {causeAndRemedy}"
        );

    /// <summary>Words such as Total may stand for the time in the last rows. Anywhere else, a row with readings needs a time.</summary>
    private int BodyRows(DateTime?[] locals, ReadingLog log)
    {
        (TimeColumns time, int rows) = (_layout.Time, _layout.Table.Rows);
        bool IsFooter(int row) =>
            locals[time.Moments.Groups[row]] is null
            && time.Columns is [var first, ..]
            && first.LabelAt(row) is var label
            && (label.Length == 0 || char.IsLetter(label[0]))
            && time.Stamps[time.Moments.Groups[row]] is null;
        int body =
            rows - Enumerable.Range(1, Math.Min(MostFooterRows, rows - 1)).TakeWhile(back => IsFooter(rows - back)).Count();
        if (body < rows)
        {
            BadInputException footer = _layout.Table.Error(
                body,
                $"the file ends with {Words.Count(rows - body, "row")} without a time, taken to be a footer and left out."
            );
            log.Warn(Finding.LeftOut, $"{footer.Message}");
        }

        for (int row = 0; row < body; row++)
        {
            if (locals[time.Moments.Groups[row]] is null && _layout.Values.Any(value => !double.IsNaN(value.Column[row])))
            {
                throw RowError(
                    row,
                    $"is not a date and time between {ReadingLimits.FirstYear} and {ReadingLimits.LastYear}. "
                        + "Correct the row or remove it; if day and month are swapped, give --date-order."
                );
            }
        }

        return body;
    }

    /// <summary>When clocks go back, a sensor's second row for a time is the later hour.</summary>
    private bool[] SecondPasses(DateTime?[] locals, TimeZoneInfo? zone)
    {
        var second = new bool[_layout.Table.Rows];
        if (zone is not null && !_layout.IsRowPerDay)
        {
            bool[] ambiguous =
            [
                .. locals.Select(
                    (local, moment) =>
                        local is { } time && _layout.Time.Stamps[moment]!.Offset is null && zone.OffsetsAt(time).Length == 2
                ),
            ];
            (int[] moments, int[] sensors, var seen) = (
                _layout.Time.Moments.Groups,
                Partition.Of(second.Length, _layout.Key).Groups,
                new Dictionary<(int, int, bool), int>()
            );
            var latest = new Dictionary<(int Sensor, DateTime Day), (DateTime, bool)>();
            bool newestFirst = locals[moments[0]] > locals[moments[^1]];

            // In a feed that sends rows twice, only another reading makes a second pass. Rows that await theirs are counted apart.
            bool sendsTwice =
                ambiguous.Contains(true)
                && Enumerable
                    .Range(0, second.Length)
                    .Where(row => !ambiguous[moments[row]])
                    .CountBy(row => (sensors[row], moments[row]))
                    .Any(rows => rows.Value > 1);
            bool IsSecond(int row)
            {
                bool isBlank = _layout.Values.All(value => double.IsNaN(value.Column[row]));
                (int, int, bool) cell = (sensors[row], moments[row], sendsTwice && isBlank);
                return !seen.TryAdd(cell, row)
                    && (
                        !sendsTwice || isBlank || _layout.Values.Any(value => !value.Column[row].Equals(value.Column[seen[cell]]))
                    );
            }
            foreach (int row in newestFirst ? Enumerable.Range(0, second.Length).Reverse() : Enumerable.Range(0, second.Length))
            {
                if (ambiguous[moments[row]])
                {
                    // Vehicles seldom share a second, so for them the later hour starts where time runs backwards.
                    DateTime time = locals[moments[row]]!.Value;
                    (DateTime last, bool wasSecond) = latest.GetValueOrDefault((sensors[row], time.Date));
                    second[row] = _layout.CountsRows ? wasSecond || (last - time).TotalMinutes > 10 : IsSecond(row);
                    latest[(sensors[row], time.Date)] = (time, second[row]);
                }
            }
        }

        return second;
    }
}
