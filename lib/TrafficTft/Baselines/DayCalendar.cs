namespace TrafficTft;

/// <summary>The days whose traffic is alike. One kind is no evidence for another.</summary>
internal enum DayKind
{
    Working,
    Saturday,

    /// <summary>Holidays too, where the calendar takes them for Sundays.</summary>
    Sunday,
}

/// <summary>One date on a time axis.</summary>
/// <param name="Index">Its place in its calendar.</param>
/// <param name="Date">The local date.</param>
/// <param name="Weekday">From 0 on Sunday. A holiday counts as a Sunday, where the calendar says so.</param>
/// <param name="IsHoliday">Whether it is one whose traffic is like a Sunday's.</param>
/// <param name="Steps">Its steps.</param>
/// <param name="Slots">The time of day of each step. Where clocks change, some repeat or are absent.</param>
internal sealed record CalendarDay(int Index, DateOnly Date, int Weekday, bool IsHoliday, StepRange Steps, int[] Slots)
{
    private readonly int _leastShift = Slots.Select((slot, index) => index - slot).Min();
    private readonly int _mostShift = Slots.Select((slot, index) => index - slot).Max();

    /// <summary>Whether it has each time of day once.</summary>
    public bool IsWhole { get; init; }

    /// <summary>See <see cref="HolidayCalendar.EffectOn"/>.</summary>
    public double HolidayEffect { get; init; }

    public bool IsRestDay => IsRest(Weekday);

    public DayKind Kind => KindOf(Weekday);

    public static DayKind KindOf(int weekday) =>
        (DayOfWeek)weekday switch
        {
            DayOfWeek.Saturday => DayKind.Saturday,
            DayOfWeek.Sunday => DayKind.Sunday,
            _ => DayKind.Working,
        };

    public static bool IsRest(int weekday) => weekday is 0 or 6;

    /// <summary>The fewest steps from a time on an earlier day to the same time on this one.</summary>
    public int StepsSince(CalendarDay earlier) => Steps.First + _leastShift - earlier.Steps.First - earlier._mostShift;

    /// <summary>Writes values by time of day, times a factor, into an array that holds some steps.</summary>
    public void Write(ReadOnlySpan<double> bySlot, double factor, StepRange steps, double[] values)
    {
        StepRange both = Steps.Within(steps);
        for (int step = both.First; step < both.End; step++)
        {
            values[step - steps.First] = factor * bySlot[Slots[step - Steps.First]];
        }
    }

    /// <summary>The step at a time of day: the later one if it repeats, and -1 if there is none.</summary>
    public int StepOf(int slot) =>
        IsWhole ? Steps.First + slot
        : Array.LastIndexOf(Slots, slot) is >= 0 and int index ? Steps.First + index
        : -1;

    public int SlotOf(int step) => Slots[step - Steps.First];
}

/// <summary>Some steps, split into local days, so that baselines compare like times across clock changes and absent weekdays.</summary>
internal sealed class DayCalendar
{
    private readonly CalendarDay[] _days;
    private readonly int[] _firstSteps;
    private readonly int[] _hours;

    /// <summary>Steps before 0 are left out.</summary>
    public DayCalendar(TimeAxis times, StepRange steps, HolidayCalendar? holidays, bool holidaysAreSundays = true)
    {
        steps = steps.Within(new StepRange(0, int.MaxValue));
        DateTime[] stamps = times.Over(steps);
        List<CalendarDay> days = [];
        for (int start = 0, end = 0; start < stamps.Length; start = end)
        {
            DateTime midnight = stamps[start].Date;
            while (end < stamps.Length && stamps[end].Date <= midnight)
            {
                end++;
            }

            bool isHoliday = holidays?.IsDayOff(midnight) == true;
            int weekday = isHoliday && holidaysAreSundays ? 0 : (int)midnight.DayOfWeek;
            int[] slots = Array.ConvertAll(stamps[start..end], times.SlotOf);
            days.Add(
                new(days.Count, DateOnly.FromDateTime(midnight), weekday, isHoliday, new(steps.First + start, end - start), slots)
                {
                    IsWhole = slots.SequenceEqual(Enumerable.Range(0, times.StepsPerDay)),
                    HolidayEffect = holidays?.EffectOn(midnight) ?? 0,
                }
            );
        }

        _days = [.. days];
        Slots = times.StepsPerDay;
        _hours = [.. Enumerable.Range(0, Slots).Select(slot => slot * 24 / Slots)];
        foreach (DateTime stamp in stamps.TakeLast(Slots))
        {
            _hours[times.SlotOf(stamp)] = stamp.Hour;
        }

        _firstSteps = [.. days.Select(day => day.Steps.First)];
    }

    public IReadOnlyList<CalendarDay> Days => _days;

    /// <summary>Steps in an ordinary day.</summary>
    public int Slots { get; }

    /// <summary>The hour in which a time of day starts. A daily reading may be stamped at any.</summary>
    public int HourOf(int slot) => _hours[slot];

    /// <summary>The day of a step, or the nearest one if the step lies outside.</summary>
    public CalendarDay DayOf(int step) => _days[Math.Max(0, Statistics.CountUpTo(_firstSteps, step) - 1)];

    /// <summary>The days that hold any of some steps.</summary>
    public IEnumerable<CalendarDay> DaysOf(StepRange steps) =>
        _days.Skip(Statistics.CountUpTo(_firstSteps, steps.First) - 1).TakeWhile(day => day.Steps.First < steps.End);

    /// <summary>The days within some places of one, itself included.</summary>
    public CalendarDay[] Around(CalendarDay day, int before, int after) =>
        _days[Math.Max(0, day.Index - before)..Math.Min(_days.Length, day.Index + after + 1)];

    /// <summary>Each day's value at each of its steps.</summary>
    public double[] Spread(StepRange steps, Func<CalendarDay, double> valueOf)
    {
        var values = new double[steps.Count];
        foreach (CalendarDay day in DaysOf(steps))
        {
            StepRange both = day.Steps.Within(steps);
            values.AsSpan(both.First - steps.First, both.Count).Fill(valueOf(day));
        }

        return values;
    }
}
