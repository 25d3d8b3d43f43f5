using System.Globalization;

namespace TrafficTft;

/// <summary>The local time at which each step's interval starts. The axis runs on past its last step, for forecasts.</summary>
public sealed class TimeAxis
{
    private const int EveryDay = 0b111_1111;
    private readonly DateTime[] _times;
    private readonly int _days;

    internal TimeAxis(DateTime[] times, TimeSpan step, IEnumerable<DayOfWeek>? days = null)
        : this(times, times.Length, step, MaskOf(days)) { }

    private TimeAxis(DateTime[] times, int count, TimeSpan step, int days) =>
        (_times, Count, Step, _days) = (times, count, step, days);

    /// <summary>The number of steps, up to and including the last reading.</summary>
    public int Count { get; }

    /// <summary>The length of one step.</summary>
    public TimeSpan Step { get; }

    /// <summary>The days of the week that the axis visits, from Monday.</summary>
    public IReadOnlyList<DayOfWeek> Days =>
        [.. Enumerable.Range(1, 7).Select(day => (DayOfWeek)(day % 7)).Where(day => Visits(_days, day))];

    /// <summary>Each stored step's offset from UTC, if the input had offsets or a time zone was given.</summary>
    internal TimeSpan[]? Offsets { get; init; }

    /// <summary>With a zone, future steps follow its clock changes. Without one they keep the last offset.</summary>
    internal TimeZoneInfo? Zone { get; init; }

    /// <summary>Whether steps start at the same local times on every day, and so are longer or shorter where the clocks change.</summary>
    internal bool KeepsLocalClock { get; init; }

    /// <summary>The start of a step's interval. Steps from <see cref="Count"/> on lie in the future.</summary>
    public DateTime this[int step] => (uint)step < (uint)_times.Length ? _times[step] : Beyond(step).Time;

    /// <summary>A step's offset from UTC, or null if the times have none.</summary>
    public TimeSpan? OffsetAt(int step) => (uint)step < (uint)_times.Length ? Offsets?[step] : Beyond(step).Offset;

    /// <summary>Evenly spaced times from <paramref name="start"/>, passing over any weekday that is not in <paramref name="days"/>.</summary>
    /// <exception cref="BadInputException">The step or the count is not positive, or the start is on a day that is left out.</exception>
    public static TimeAxis Regular(DateTime start, TimeSpan step, int count, IEnumerable<DayOfWeek>? days = null)
    {
        int mask = MaskOf(days);
        BadInputException.ThrowUnless(
            step > TimeSpan.Zero && count > 0,
            "A time axis needs a positive step length and at least one step."
        );
        BadInputException.ThrowUnless(
            Visits(mask, start.DayOfWeek),
            $"The axis starts on a {start.DayOfWeek}, which is not among its days."
        );
        var times = new DateTime[count];
        times[0] = start;
        for (int index = 1; index < count; index++)
        {
            times[index] = Next(times[index - 1], step, mask);
        }

        return new TimeAxis(times, count, step, mask)
        {
            Offsets = start.Kind == DateTimeKind.Utc && step < TimeSpan.FromDays(1) ? new TimeSpan[count] : null,
        };
    }

    /// <summary>A step count with its duration, such as "6 steps (90 min)".</summary>
    public string Describe(int steps) => $"{Words.Count(steps, "step")} ({Words.Duration(Step * steps)})";

    /// <summary>The first step that starts at or after <paramref name="time"/>, or <see cref="Count"/> if there is none.</summary>
    public int StepAt(DateTime time)
    {
        int index = Array.BinarySearch(_times, 0, Count, time);
        return index >= 0 ? index : ~index;
    }

    /// <summary>How many steps a duration is. On an axis that leaves out weekends, a week is five days of steps.</summary>
    /// <exception cref="BadInputException">It is not a whole number of steps.</exception>
    public int StepsOf(TimeSpan duration)
    {
        BadInputException.ThrowUnless(
            duration.Ticks % Step.Ticks == 0 && Math.Abs(duration / Step) < int.MaxValue,
            $"{Words.Duration(duration)} is not a whole number of this data's steps of {Words.Duration(Step)}. Give a multiple of the step."
        );
        int absentDays = duration.Days / 7 * (7 - Days.Count);
        return (int)((duration - TimeSpan.FromDays(absentDays)) / Step);
    }

    internal bool Visits(DayOfWeek day) => Visits(_days, day);

    internal int StepsPerDay => Math.Max(1, (int)Math.Round(TimeSpan.FromDays(1) / Step));

    internal int StepsPerWeek => System.Numerics.BitOperations.PopCount((uint)_days) * StepsPerDay;

    /// <summary>How many steps a duration holds, and at least one.</summary>
    internal int StepsIn(TimeSpan duration) => Math.Max(1, (int)(duration / Step));

    /// <summary>The times of some steps from 0 on, which may run into the future. Linear in the steps.</summary>
    internal DateTime[] Over(StepRange steps)
    {
        var times = new DateTime[steps.Count];
        (DateTime Time, TimeSpan? Offset) future = default;
        for (int step = steps.First; step < steps.End; step++)
        {
            if (step >= _times.Length)
            {
                future = step == Math.Max(steps.First, _times.Length) ? Beyond(step) : After(future);
            }

            times[step - steps.First] = step < _times.Length ? _times[step] : future.Time;
        }

        return times;
    }

    /// <summary>Which of a day's steps a time falls in, from 0.</summary>
    internal int SlotOf(DateTime time) => (int)(time.TimeOfDay.Ticks * StepsPerDay / TimeSpan.TicksPerDay);

    /// <summary>The same steps in a zone. Times with an offset are converted, and times with none are taken to be local already.</summary>
    internal TimeAxis InZone(TimeZoneInfo zone)
    {
        DateTimeOffset Placed(DateTime stamp, int step)
        {
            DateTime time = DateTime.SpecifyKind(stamp, DateTimeKind.Unspecified);
            return Offsets is null
                ? new DateTimeOffset(time, zone.OffsetsAt(time) is [.., var later] ? later : zone.FirstOffsetAt(time))
                : TimeZoneInfo.ConvertTime(new DateTimeOffset(time, Offsets[step]), zone);
        }

        DateTimeOffset[] placed = [.. _times.Select(Placed)];
        return new([.. placed.Select(time => time.DateTime)], Count, Step, _days)
        {
            Offsets = [.. placed.Select(time => time.Offset)],
            Zone = zone,
        };
    }

    /// <summary>A diagnostic with the times of the steps that it is about.</summary>
    internal Diagnostic Dated(Diagnostic diagnostic, StepRange steps) =>
        diagnostic with
        {
            From = this[steps.First],
            To = this[steps.End - 1],
        };

    /// <summary>A time on this axis's own clock. One of <see cref="DateTimeKind.Utc"/> is a moment, where the axis has offsets.</summary>
    internal DateTime Local(DateTime time)
    {
        if (time.Kind != DateTimeKind.Utc || Offsets is null)
        {
            return time;
        }

        int step = Enumerable.Range(0, Count).LastOrDefault(step => _times[step] - Offsets[step] <= time);
        return new DateTime(Math.Clamp(time.Ticks + Offsets[step].Ticks, 0, DateTime.MaxValue.Ticks));
    }

    internal DateTimeOffset? WithOffset(int step) => OffsetAt(step) is { } offset ? new(this[step].Ticks, offset) : null;

    internal string Format(int step) =>
        OffsetAt(step) is { } offset
            ? new DateTimeOffset(this[step], offset).ToString("yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture)
            : this[step].ToString("s", CultureInfo.InvariantCulture);

    /// <summary>For writing some steps' times, which may run into the future.</summary>
    internal TimeLabels Labels(StepRange steps)
    {
        TimeAxis whole = Extended(Math.Max(0, steps.End - Count));
        int[] all = [.. Enumerable.Range(steps.First, steps.Count)];
        return new(
            steps.First,
            Array.ConvertAll(all, whole.Format),
            Array.ConvertAll(all, step => whole[step] - (whole.OffsetAt(step) ?? TimeSpan.Zero)),
            HasOffsets: Offsets is not null,
            Offsets is null ? null : Zone?.Id
        );
    }

    internal TimeAxis Take(int steps) =>
        new(_times, steps, Step, _days)
        {
            Offsets = Offsets,
            Zone = Zone,
            KeepsLocalClock = KeepsLocalClock,
        };

    internal TimeAxis Extended(int steps)
    {
        var added = new (DateTime Time, TimeSpan? Offset)[Math.Max(0, Count + steps - _times.Length)];
        for (int index = 0; index < added.Length; index++)
        {
            added[index] = After(index == 0 ? (_times[^1], Offsets?[^1]) : added[index - 1]);
        }

        return new(added.Length == 0 ? _times : [.. _times, .. added.Select(moment => moment.Time)], Count + steps, Step, _days)
        {
            Offsets =
                Offsets is null || added.Length == 0 ? Offsets : [.. Offsets, .. added.Select(moment => moment.Offset!.Value)],
            Zone = Zone,
            KeepsLocalClock = KeepsLocalClock,
        };
    }

    internal TimeAxis Skip(int steps) =>
        new(_times[steps..], Count - steps, Step, _days)
        {
            Offsets = Offsets?[steps..],
            Zone = Zone,
            KeepsLocalClock = KeepsLocalClock,
        };

    /// <summary>How many steps lie between an earlier time and the first step; negative if the time is later.</summary>
    internal int StepsSince(DateTime time)
    {
        if (time >= _times[0])
        {
            return -StepAt(time);
        }

        TimeSpan span = _times[0] - time;
        for (DateTime day = time.Date; _days != EveryDay && day < _times[0]; day = day.AddDays(1))
        {
            span -= Visits(_days, day.DayOfWeek) ? TimeSpan.Zero : TimeSpan.FromDays(1);
        }

        return (int)Math.Round(span / Step);
    }

    private static int MaskOf(IEnumerable<DayOfWeek>? days) =>
        days?.Aggregate(0, (mask, day) => mask | (1 << (int)day)) ?? EveryDay;

    private static bool Visits(int days, DayOfWeek day) => (days & (1 << (int)day)) != 0;

    private static DateTime Next(DateTime time, TimeSpan step, int days)
    {
        time += step;
        while (!Visits(days, time.DayOfWeek))
        {
            time = time.AddDays(1);
        }

        return time;
    }

    private (DateTime Time, TimeSpan? Offset) Beyond(int step)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(step);
        (DateTime Time, TimeSpan? Offset) moment = (_times[^1], Offsets?[^1]);
        for (int beyond = _times.Length; beyond <= step; beyond++)
        {
            moment = After(moment);
        }

        return moment;
    }

    private (DateTime Time, TimeSpan? Offset) After((DateTime Time, TimeSpan? Offset) moment)
    {
        DateTime time = Next(moment.Time, Step, _days);
        if (Zone is null || moment.Offset is not { } earlier)
        {
            return (time, moment.Offset);
        }

        if (KeepsLocalClock)
        {
            // A time that is skipped or repeated keeps the offset from before the change.
            return (time, Zone.OffsetsAt(time) is [var only] ? only : earlier);
        }

        TimeSpan offset = Zone.GetUtcOffset(new DateTimeOffset(time, earlier));
        return (time + offset - earlier, offset);
    }
}
