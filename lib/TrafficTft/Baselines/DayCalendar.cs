namespace TrafficTft;

/// <summary>One date on a time axis.</summary>
/// <param name="Index">Its place in its calendar.</param>
/// <param name="Date">The local date.</param>
/// <param name="Weekday">From 0 on Sunday. A holiday counts as a Sunday, where the calendar says so.</param>
/// <param name="IsHoliday">Whether it is one.</param>
/// <param name="Steps">Its steps.</param>
/// <param name="Slots">The time of day of each step. Where clocks change, some repeat or are absent.</param>
internal sealed record CalendarDay(int Index, DateOnly Date, int Weekday, bool IsHoliday, StepRange Steps, int[] Slots)
{
    private readonly int _leastShift = Slots.Select((slot, index) => index - slot).Min();
    private readonly int _mostShift = Slots.Select((slot, index) => index - slot).Max();

    public bool IsRestDay => IsRest(Weekday);

    public static bool IsRest(int weekday) => weekday is 0 or 6;

    /// <summary>The fewest steps from a time on an earlier day to the same time on this one.</summary>
    public int StepsSince(CalendarDay earlier) => Steps.First + _leastShift - earlier.Steps.First - earlier._mostShift;

    /// <summary>The inverse of <see cref="Read"/>, times a factor, into an array that holds some steps.</summary>
    public void Write(ReadOnlySpan<double> bySlot, double factor, StepRange steps, double[] values)
    {
        StepRange both = Steps.Within(steps);
        for (int step = both.First; step < both.End; step++)
        {
            values[step - steps.First] = factor * bySlot[Slots[step - Steps.First]];
        }
    }

    /// <summary>Lays a sensor's readings of this day out by time of day.</summary>
    public void Read(Series series, Span<double> bySlot)
    {
        if (_leastShift == 0 && _mostShift == 0 && Slots.Length == bySlot.Length)
        {
            series.CopyTo(Steps.First, bySlot);
            return;
        }

        bySlot.Fill(double.NaN);
        for (int index = 0; index < Slots.Length; index++)
        {
            bySlot[Slots[index]] = series[Steps.First + index];
        }
    }
}

/// <summary>Some steps, split into local days, so that baselines compare like times across clock changes and absent weekdays.</summary>
internal sealed class DayCalendar
{
    private readonly int[] _firstSteps;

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

            bool isHoliday = holidays?.Contains(midnight) == true;
            int weekday = isHoliday && holidaysAreSundays ? 0 : (int)midnight.DayOfWeek;
            int[] slots = Array.ConvertAll(stamps[start..end], times.SlotOf);
            days.Add(
                new(days.Count, DateOnly.FromDateTime(midnight), weekday, isHoliday, new(steps.First + start, end - start), slots)
            );
        }

        Days = days;
        Slots = times.StepsPerDay;
        _firstSteps = [.. days.Select(day => day.Steps.First)];
    }

    public IReadOnlyList<CalendarDay> Days { get; }

    /// <summary>Steps in an ordinary day.</summary>
    public int Slots { get; }

    /// <summary>The days that hold any of some steps.</summary>
    public IEnumerable<CalendarDay> DaysOf(StepRange steps)
    {
        int place = Array.BinarySearch(_firstSteps, steps.First);
        return Days.Skip(place >= 0 ? place : Math.Max(0, ~place - 1)).TakeWhile(day => day.Steps.First < steps.End);
    }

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
