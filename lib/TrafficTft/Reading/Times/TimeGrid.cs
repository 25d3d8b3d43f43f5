namespace TrafficTft;

/// <summary>Lays the times of all tables on one regular axis.</summary>
internal sealed class TimeGrid
{
    private const long Day = TimeSpan.TicksPerDay;
    private readonly long _step;
    private readonly long _first;
    private readonly bool _usesOffsets;

    /// <summary>Whether the times have offsets, and still keep the same local times on both sides of a clock change.</summary>
    private readonly bool _keepsLocalClock;

    /// <summary>How far a time may lie before a step's start and still belong to it.</summary>
    private readonly long _early;

    /// <summary>For each point of the full grid its step, or -1 on a weekday that is left off.</summary>
    private readonly int[] _steps;

    public TimeGrid(IReadOnlyList<TableTimes> tables, ReadOptions options, TimeZoneInfo? zone, ReadingLog log)
    {
        Entry[] all =
        [
            .. tables.SelectMany(table =>
                table.Slots.Select((moment, slot) => moment is { } known ? new Entry(known, table, slot) : null).OfType<Entry>()
            ),
        ];
        Entry[] readings = [.. all.Where(entry => entry.Table.HasReading[entry.Slot]).OrderBy(entry => entry.Moment.Ticks)];
        if (all.FirstOrDefault(entry => entry.Moment.Offset.HasValue != readings[0].Moment.Offset.HasValue) is { } odd)
        {
            throw odd.Error(
                "is written differently from other times: some have an offset from UTC, such as +01:00, and some have none. "
                    + "Give --time-zone, to say which zone those without one are in."
            );
        }

        RefuseStrays(options.Feed is null ? readings : []);
        // Daily readings follow the calendar, whatever the clocks do.
        _usesOffsets =
            readings[0].Moment.Offset is not null
            && (options.Feed is not null || readings.DistinctBy(entry => entry.Moment.Local.TimeOfDay).Skip(1).Any());
        _keepsLocalClock = _usesOffsets && !options.CountRows && KeepLocalClock(readings);
        _step =
            options.CountRows ? options.Step!.Value.Ticks
            : options.Feed is { } feed ? feed.Step?.Ticks ?? TimeSpan.TicksPerSecond
            : StepLength.Of([.. all.Select(entry => Ticks(entry.Moment)).Distinct().Order()], options.Step, all[^1].Error);
        (long phase, _early, bool mustBeOnGrid) = Alignment(readings, options.CountRows, log);
        _first = phase + (_step * ((Ticks(readings[0].Moment) + _early - phase) / _step));
        if (mustBeOnGrid)
        {
            CheckOnGrid(readings, log);
        }

        long points = 1 + all.Max(entry => PointOf(entry.Moment));
        if (points > ReadingLimits.Steps)
        {
            throw readings[^1]
                .Error(
                    $"lies more than the limit of {Words.Count(ReadingLimits.Steps, "step")} of {Words.Duration(new(_step))} after the first time. Read a shorter period."
                );
        }

        _steps = new int[points];
        Axis = BuildAxis(readings, all, zone, log);
    }

    /// <summary>From the first reading to the last row, which may lie past the last reading.</summary>
    public TimeAxis Axis { get; }

    /// <summary>-1 for a time that is not on the axis.</summary>
    public int StepOf(Moment? moment) => moment is { } known && Ticks(known) + _early >= _first ? _steps[PointOf(known)] : -1;

    // A few days, far from all the rest, are a mistyped year. Short counts years apart are many days, and are not.
    private static void RefuseStrays(Entry[] readings)
    {
        Entry[] days = [.. readings.DistinctBy(entry => entry.Moment.Local.Date)];
        int few = Math.Max(1, days.Length / 50);
        for (int count = 1; count <= few && days.Length > count; count++)
        {
            foreach (
                (Entry stray, Entry near, Entry far) in new[]
                {
                    (days[count - 1], days[count], days[^1]),
                    (days[^count], days[^(count + 1)], days[0]),
                }
            )
            {
                TimeSpan distance = (stray.Moment.Local - near.Moment.Local).Duration();
                bool isRare =
                    days.Length > 4 * count
                    || 10 * readings.Count(entry => entry.Moment.Local.Date == stray.Moment.Local.Date) < readings.Length;
                if (distance.TotalDays > 300 && distance > 2 * (near.Moment.Local - far.Moment.Local).Duration() && isRare)
                {
                    throw stray.Error(
                        $"lies {Words.Count(distance.Days, "day")} from all the other times. Correct that date, or remove its row."
                    );
                }
            }
        }
    }

    /// <summary>Steps of hours that follow the local clock have far fewer times of day by it than by UTC.</summary>
    private static bool KeepLocalClock(Entry[] readings)
    {
        if (readings.All(entry => entry.Moment.Offset == readings[0].Moment.Offset))
        {
            return false;
        }

        int TimesOfDay(Func<Moment, long> ticks) => readings.DistinctBy(entry => ticks(entry.Moment) % Day).Count();
        return TimesOfDay(moment => moment.Local.Ticks) < TimesOfDay(moment => moment.Ticks) - 1;
    }

    private long Ticks(Moment moment) => _usesOffsets && !_keepsLocalClock ? moment.Ticks : moment.Local.Ticks;

    private long PointOf(Moment moment) => (Ticks(moment) + _early - _first) / _step;

    /// <summary>Where the steps start, and how early a time may come for one.</summary>
    private (long Phase, long Early, bool MustBeOnGrid) Alignment(Entry[] readings, bool countsRows, ReadingLog log)
    {
        (long phase, int inPhase) = readings.CountBy(entry => Ticks(entry.Moment) % _step).MaxBy(entry => entry.Value);
        long localPhase = readings.First(entry => Ticks(entry.Moment) % _step == phase).Moment.Local.Ticks % _step;
        long wallClock = phase - localPhase;
        if (countsRows)
        {
            return (wallClock, 0, false);
        }

        long shortBy = _step - localPhase;
        bool stampsEnds = shortBy <= TimeSpan.TicksPerMinute && shortBy * 5 <= _step;
        bool isSteady =
            inPhase == readings.Length
            || (10 * inPhase >= 9 * readings.Length && (stampsEnds || localPhase % TimeSpan.TicksPerMinute == 0))
            || readings.All(entry => entry.Moment.Local.Second == 0);
        if (
            !isSteady
            && StepLength.DriftOf([.. readings.Select(entry => Ticks(entry.Moment) - wallClock).Distinct()], _step) is { } drift
        )
        {
            log.Warn(
                Finding.MovedTimes,
                $"The times drift by seconds, and were placed on the clock's steps of {Words.Duration(new(_step))}."
            );
            return (wallClock, (_step / 2) - drift, false);
        }

        if (stampsEnds && 2 * inPhase >= readings.Length)
        {
            log.Note("Times: each names the last minute of its interval, and was moved to the interval's start.");
            return (wallClock, 0, false);
        }

        return (phase, _step / 10, true);
    }

    private void CheckOnGrid(Entry[] readings, ReadingLog log)
    {
        long Miss(Entry entry) => Math.Abs(Ticks(entry.Moment) - _first - (PointOf(entry.Moment) * _step));
        if (_keepsLocalClock)
        {
            // A step whose start the clocks skip begins with the first time after the change.
            HashSet<long> skipped =
            [
                .. readings
                    .Zip(readings.Skip(1))
                    .Where(pair => pair.Second.Moment.Offset > pair.First.Moment.Offset)
                    .Select(pair => pair.Second.Moment.Ticks),
            ];
            readings = [.. readings.Where(entry => !skipped.Contains(entry.Moment.Ticks))];
        }

        if (readings.FirstOrDefault(entry => Miss(entry) > _early) is { } off)
        {
            throw off.Error(
                $"falls between the steps of {Words.Duration(new(_step))} that the other times keep. Correct the row, or give the true step with --step. For a longer step use --resample, and for a row for each vehicle --count-rows."
            );
        }

        if (readings.Count(entry => Miss(entry) > 0) is > 0 and int moved)
        {
            log.Warn(
                Finding.MovedTimes,
                $"{Words.Count(moved, "time")} lay slightly off the steps of {Words.Duration(new(_step))}, and went to the nearest one."
            );
        }
    }

    private TimeAxis BuildAxis(Entry[] readings, Entry[] all, TimeZoneInfo? zone, ReadingLog log)
    {
        bool spansTwoWeeks = (readings[^1].Moment.Local.Date - readings[0].Moment.Local.Date).Days >= 13 && _step <= Day;
        DayOfWeek[] days = spansTwoWeeks
            ? [.. readings.Select(entry => entry.Moment.Local.DayOfWeek).Distinct()]
            : Enum.GetValues<DayOfWeek>();
        Dictionary<long, TimeSpan?> given = _usesOffsets
            ? all.DistinctBy(entry => PointOf(entry.Moment))
                .ToDictionary(entry => PointOf(entry.Moment), entry => entry.Moment.Offset)
            : [];
        (var times, var offsets, TimeSpan offset) = (new List<DateTime>(), new List<TimeSpan>(), TimeSpan.Zero);
        for (int point = 0; point < _steps.Length; point++)
        {
            long ticks = _first + (point * _step);
            TimeSpan? ofZone = _keepsLocalClock ? null : zone?.GetUtcOffset(new DateTime(ticks, DateTimeKind.Utc));
            offset = !_usesOffsets ? offset : ofZone ?? given.GetValueOrDefault(point) ?? offset;
            var local = new DateTime(_keepsLocalClock ? ticks : ticks + offset.Ticks);
            _steps[point] = days.Contains(local.DayOfWeek) ? times.Count : -1;
            if (_steps[point] >= 0)
            {
                times.Add(local);
                offsets.Add(offset);
            }
        }

        if (readings.FirstOrDefault(entry => StepOf(entry.Moment) < 0) is { } lost)
        {
            throw lost.Error(
                "lies between two steps, and the nearer one is on a day of the week for which the data has no other reading. Correct the row."
            );
        }

        if (days.Length < 7)
        {
            log.Note(
                $"Days: {string.Join(", ", Enum.GetValues<DayOfWeek>().Except(days))} never occur, and are left off the time axis."
            );
        }

        return new TimeAxis([.. times], new TimeSpan(_step), days)
        {
            Offsets = _usesOffsets ? [.. offsets] : null,
            Zone = _usesOffsets ? zone : null,
            KeepsLocalClock = _keepsLocalClock,
        };
    }

    private sealed record Entry(Moment Moment, TableTimes Table, int Slot)
    {
        public BadInputException Error(string causeAndRemedy) => Table.Error(Slot, causeAndRemedy);
    }
}
