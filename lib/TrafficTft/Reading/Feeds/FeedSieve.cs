namespace TrafficTft;

/// <summary>Takes out of a feed's table each reading that would have a file refused whole, and puts the rest on the feed's steps.</summary>
internal sealed class FeedSieve(FeedClock clock, FeedColumns? columns, DateTimeOffset now)
{
    /// <summary>No counter reads so much, and a network's arithmetic could overflow.</summary>
    private const double MostValue = 1e9;

    /// <summary>A time this much older than the feed's is a mistyped year.</summary>
    private const int MostDaysBack = 30 * 365;

    /// <summary>With so many times, a table shows its own step.</summary>
    private const int TimesForStep = 8;

    /// <summary>A counter's clock may run so far ahead of ours.</summary>
    private static readonly TimeSpan ClockDoubt = TimeSpan.FromMinutes(10);

    public Refusals Refused { get; } = new();

    /// <summary>The feed's, or else the table's; null if neither is known.</summary>
    public TimeSpan? Step { get; private set; } = clock.Step;

    /// <summary>Whether earlier tables have settled the times.</summary>
    public bool IsSettled => clock.Sample is not null;

    /// <summary>Those of the last table that showed its layout.</summary>
    public FeedColumns? Columns { get; private set; } = columns;

    /// <summary>Whether the table spelled offsets, which tell apart the hour that the clocks repeat.</summary>
    public bool HasOwnOffsets { get; private set; }

    /// <summary>Whether the table's layout was understood.</summary>
    public bool HasSifted { get; private set; }

    public void Sift(TableLayout[] layouts, TableTimes[] times, NegativeCode[] negatives, ReadOptions options)
    {
        HasSifted = true;
        Columns = FeedColumns.Of(layouts[0]) ?? Columns;
        HasOwnOffsets = layouts.Any(layout => layout.Time.Stamps.Any(stamp => stamp?.Offset is not null));
        foreach (NegativeCode code in negatives)
        {
            Refused.Add(
                layouts[code.Table],
                code.Row,
                code.Column,
                $"{Csv.Number(code.Value)} is negative, which traffic cannot be. Leave a missing reading empty."
            );
        }

        Moment[] given = [.. times.SelectMany(table => table.Slots.Where((_, slot) => table.HasReading[slot])).OfType<Moment>()];
        bool hasOffsets = clock.HasOffsets ?? 2 * given.Count(moment => moment.Offset is not null) > given.Length;
        Moment[] sound =
        [
            .. given.Where(moment => FaultOf(moment, hasOffsets) is null).Distinct().OrderBy(moment => moment.Ticks),
        ];
        Step = StepOf([.. sound.Select(moment => moment.Ticks).Distinct()], layouts[0].Table);
        Func<Moment, Moment?> onStep =
            Step is { } step && sound.Length > 0 ? Snapping(sound, step, hasOffsets) : moment => moment;
        foreach ((TableLayout layout, TableTimes table) in layouts.Zip(times))
        {
            string?[] faults = new string?[table.Slots.Length];
            for (int slot = 0; slot < faults.Length; slot++)
            {
                Moment? moment = table.Slots[slot];
                Moment? placed = moment is null ? null : onStep(moment.Value);
                faults[slot] =
                    moment is null ? "That is no date and time. Write it as 2024-03-04T08:00."
                    : FaultOf(moment.Value, hasOffsets) is { } fault ? fault
                    : placed is null
                        ? $"That time does not start one of the feed's steps of {Words.Duration(Step!.Value)}. Correct it."
                    : null;
                table.Slots[slot] = faults[slot] is null ? placed : null;
            }

            SiftCells(layout, table, faults, options);
        }
    }

    /// <summary>A row with no sensor is left out.</summary>
    public static void LeaveOutUnnamed(PlacedTable table)
    {
        foreach (int row in Enumerable.Range(0, table.Layout.Table.Rows).Where(row => IsUnnamed(table.Layout, row)))
        {
            table.LeaveOut(row);
        }
    }

    private static bool IsUnnamed(TableLayout layout, int row) =>
        layout.Sensor.Count > 0 && layout.Sensor.All(column => string.IsNullOrWhiteSpace(column.LabelAt(row)));

    private void SiftCells(TableLayout layout, TableTimes table, string?[] faults, ReadOptions options)
    {
        Array.Clear(table.HasReading);
        foreach ((int place, Column column) in layout.Values.Select(value => value.Column).Index())
        {
            bool IsText(int row) =>
                column.TextCells > 0
                && column.LabelAt(row) is var label
                && !NumberReader.IsMissing(label)
                && !options.Missing.Contains(label, StringComparer.OrdinalIgnoreCase);

            for (int row = 0; row < column.Rows; row++)
            {
                int slot = table.SlotOf(row, place);
                bool isNumber = !double.IsNaN(column[row]);
                string? fault = !isNumber
                    ? IsText(row)
                        ? $"'{Words.Excerpt(column.LabelAt(row))}' is not a number. Leave a missing reading empty."
                        : null
                    : Math.Abs(column[row]) >= MostValue
                        ? $"{Csv.Number(column[row])} is more than any counter reads. Leave a missing reading empty."
                        : IsUnnamed(layout, row)
                            ? "The row has no sensor. Fill it in."
                            : faults[slot];
                table.HasReading[slot] |= isNumber && fault is null;
                if (fault is not null)
                {
                    Refused.Add(layout, row, place, fault);
                }
            }

            column.Mask(value => Math.Abs(value) >= MostValue);
        }

        // Blank rows must not stretch the axis.
        for (int slot = 0; slot < table.Slots.Length; slot++)
        {
            table.Slots[slot] = table.HasReading[slot] ? table.Slots[slot] : null;
        }
    }

    private string? FaultOf(Moment moment, bool hasOffsets)
    {
        if (moment.Offset is null ? hasOffsets : !hasOffsets && !(clock.Step >= TimeSpan.FromDays(1)))
        {
            return hasOffsets
                ? "That time has no offset from UTC, and the feed's times have one. Add it, or serve with --time-zone."
                : "That time has an offset from UTC, and the feed's times have none. Give a local time.";
        }

        return FeedClock.AgeOf(moment, now) < -ClockDoubt ? "That time lies in the future. Correct the counter's clock."
            : (clock.Sample?.Local - moment.Local)?.TotalDays > MostDaysBack
                ? "That time lies decades before the feed's. Correct its year."
            : null;
    }

    /// <summary>Counts over another step would pass for the feed's wherever their times meet, so such a table is refused whole.</summary>
    private TimeSpan? StepOf(long[] ticks, RawTable table)
    {
        BadInputException Error(string problem) => table.Error($"its first time {problem}");
        if (clock.Step is not { } step)
        {
            return ticks.Length < 2 ? null : new TimeSpan(StepLength.Of(ticks, given: null, Error));
        }

        long[] gaps = [.. ticks.Zip(ticks.Skip(1), (earlier, later) => later - earlier)];
        (long commonest, int count) = gaps.CountBy(gap => gap).DefaultIfEmpty().MaxBy(gap => gap.Value);
        bool isShorter =
            count >= 2 && 2 * count > gaps.Length && commonest >= TimeSpan.TicksPerSecond && step.Ticks % commonest == 0;
        bool isLonger = count >= TimesForStep && count == gaps.Length;
        return commonest != step.Ticks && (isShorter || isLonger)
            ? throw table.Error(
                $"its readings are {Words.Duration(new(commonest))} apart, and the feed's are {Words.Duration(step)}. Send readings at that step; convert --resample makes longer ones."
            )
            : step;
    }

    /// <summary>Gives the step that a time starts, to within a tenth of it; null if it starts none.</summary>
    private Func<Moment, Moment?> Snapping(Moment[] given, TimeSpan step, bool hasOffsets)
    {
        long period = Math.Min(step.Ticks, TimeSpan.TicksPerDay);
        long PhaseOf(Moment moment) => moment.Local.Ticks % period;
        bool IsLastMoment(Moment moment) =>
            period - PhaseOf(moment) is var shortBy and (TimeSpan.TicksPerSecond or TimeSpan.TicksPerMinute)
            && 5 * shortBy <= period;

        bool namesLastMoments = given.All(IsLastMoment);
        long own = given.CountBy(PhaseOf).MaxBy(entry => entry.Value).Key;
        bool isOnClock = namesLastMoments || 10 * Math.Min(own, period - own) <= period;
        long phase =
            clock is { Sample: { } sample, Step: not null } ? PhaseOf(sample)
            : isOnClock ? 0
            : own;
        return moment =>
        {
            long late = (PhaseOf(moment) - phase + period) % period;
            long miss = namesLastMoments || 2 * late < period ? late : late - period;
            TimeSpan? offset = hasOffsets && step < TimeSpan.FromDays(1) ? moment.Offset : null;
            return namesLastMoments || 10 * Math.Abs(miss) <= period ? new(moment.Local.AddTicks(-miss), offset) : null;
        };
    }
}
