namespace TrafficTft;

/// <summary>One sensor's usual traffic as it could be known at an origin, from the eight weeks before. It serves every model alike.</summary>
/// <param name="readings">Screened. None past the origin is read.</param>
/// <param name="calendar">From <see cref="CalendarFor"/>.</param>
/// <param name="origin">The last step that may be read.</param>
/// <param name="remembered">A model's <see cref="WeekLevels"/> of the sensor, if it has any.</param>
internal sealed class RecentUsual(Series readings, DayCalendar calendar, int origin, float[]? remembered = null)
{
    public const int Weeks = 8;

    /// <summary>One reading of a weekday is a worse guide than a model's memory of several.</summary>
    private const int LeastReadings = 2;

    private readonly DayTable _table = new(readings.Take(origin + 1), calendar);
    private readonly CalendarDay[] _days = calendar.Around(calendar.DayOf(origin), 7 * Weeks, 0);
    private double[]? _sizes;

    /// <summary>For origins within some steps, and for any step from eight weeks before them to their end.</summary>
    public static DayCalendar CalendarFor(TimeAxis times, StepRange steps, HolidayCalendar? holidays) =>
        new(times, steps.Widened((Weeks + 1) * 7 * times.StepsPerDay, 0), holidays);

    /// <summary>
    /// What people are shown as usual: the mean at the same time of the week, holidays aside. With too few such readings the model's
    /// memory stands in, and then like days.
    /// </summary>
    public Estimate At(int step, bool asSunday = false)
    {
        CalendarDay day = calendar.DayOf(step);
        int weekday = asSunday ? 0 : (int)day.Date.DayOfWeek;
        int slot = day.SlotOf(step);
        Estimate own = Mean(slot, other => other.Weekday == weekday && !other.IsHoliday, Evidence.SameWeekday);
        return own.Readings >= LeastReadings ? own
            : Remembered(weekday, slot) is { Exists: true } stored ? stored
            : own.Exists ? own
            : Mean(slot, other => other.Kind == CalendarDay.KindOf(weekday), Evidence.LikeDays);
    }

    /// <summary>The mean at a step's time of day, on days of its kind. A holiday's kind is Sunday.</summary>
    /// <param name="step">The step.</param>
    /// <param name="among">The only steps to read, if not all.</param>
    public Estimate OnLikeDays(int step, StepRange? among = null)
    {
        CalendarDay day = calendar.DayOf(step);
        int slot = day.SlotOf(step);
        return Mean(slot, other => other.Kind == day.Kind && among?.Contains(other.StepOf(slot)) != false, Evidence.LikeDays);
    }

    /// <summary>Whether the model's training counted a step's hour, on any day of its kind.</summary>
    public bool IsRemembered(int step)
    {
        CalendarDay day = calendar.DayOf(step);
        return Enumerable
            .Range(0, 7)
            .Any(weekday => CalendarDay.KindOf(weekday) == day.Kind && Remembered(weekday, day.SlotOf(step)).Exists);
    }

    /// <summary>A scale, and no estimate: the mean size of a reading at that time on working or rest days, or on the other kind, or 0.</summary>
    public double SizeAt(int step)
    {
        CalendarDay day = calendar.DayOf(step);
        int slot = day.SlotOf(step);
        Estimate Size(bool onRestDays) => Mean(slot, other => other.IsRestDay == onRestDays, Evidence.LikeDays, ofSizes: true);

        _sizes ??= [.. Enumerable.Repeat(double.NaN, 2 * calendar.Slots)];
        ref double size = ref _sizes[(day.IsRestDay ? calendar.Slots : 0) + slot];
        if (double.IsNaN(size))
        {
            size = Size(day.IsRestDay) is { Exists: true } own ? own.Value : double.MaxNumber(0, Size(!day.IsRestDay).Value);
        }

        return size;
    }

    /// <summary>The hour of the day in which a step starts.</summary>
    public int HourOf(int step) => calendar.HourOf(calendar.DayOf(step).SlotOf(step));

    private Estimate Remembered(int weekday, int slot) =>
        remembered?[(24 * weekday) + calendar.HourOf(slot)] is { } level && !float.IsNaN(level)
            ? new(level, Evidence.Remembered)
            : Estimate.None;

    private Estimate Mean(int slot, Func<CalendarDay, bool> counts, Evidence evidence, bool ofSizes = false)
    {
        // The weeks end with the last day on which this time has passed.
        int lastDay = _days[^1].Date.DayNumber - (slot > _days[^1].SlotOf(origin) ? 1 : 0);
        Span<double> found = stackalloc double[_days.Length];
        int count = 0;
        for (int place = _days.Length - 1; place >= 0 && _days[place].Date.DayNumber > lastDay - (7 * Weeks); place--)
        {
            double reading = counts(_days[place]) ? _table[_days[place], slot] : double.NaN;
            found[count] = ofSizes ? Math.Abs(reading) : reading;
            count += double.IsNaN(reading) ? 0 : 1;
        }

        return Estimate.MeanOf(found[..count], evidence);
    }
}
