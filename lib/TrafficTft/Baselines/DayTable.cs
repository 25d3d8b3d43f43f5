namespace TrafficTft;

/// <summary>One sensor's readings by day and time of day. Every estimate of the usual traffic reads them through this. It copies nothing.</summary>
internal readonly struct DayTable(Series series, DayCalendar calendar)
{
    public DayCalendar Calendar => calendar;

    /// <summary>NaN where there is no reading, or the clocks skipped that time.</summary>
    public double this[CalendarDay day, int slot] => series[day.StepOf(slot)];

    /// <summary>Lays one day out by time of day.</summary>
    public void Read(CalendarDay day, Span<double> bySlot)
    {
        if (day.IsWhole)
        {
            series.CopyTo(day.Steps.First, bySlot);
            return;
        }

        for (int slot = 0; slot < bySlot.Length; slot++)
        {
            bySlot[slot] = this[day, slot];
        }
    }

    public double[] Row(CalendarDay day)
    {
        var bySlot = new double[calendar.Slots];
        Read(day, bySlot);
        return bySlot;
    }

    /// <summary>The readings that some days have at one time of day, at the start of <paramref name="room"/>.</summary>
    public Span<double> Column(ReadOnlySpan<CalendarDay> days, int slot, Span<double> room)
    {
        int count = 0;
        foreach (CalendarDay day in days)
        {
            room[count] = this[day, slot];
            count += double.IsNaN(room[count]) ? 0 : 1;
        }

        return room[..count];
    }

    /// <summary>For each time of day, the median reading over some days and how many of them have one. Each day may have a scale.</summary>
    public void Medians(ReadOnlySpan<CalendarDay> days, Span<double> medians, Span<double> counts, double[]? scales = null)
    {
        int slots = calendar.Slots;
        using var scratch = new Rented(days.Length * slots);
        Span<double> readings = scratch.Values; // [day, slot]
        for (int day = 0; day < days.Length; day++)
        {
            Read(days[day], readings.Slice(day * slots, slots));
        }

        Span<double> found = stackalloc double[days.Length + 1];
        for (int slot = 0; slot < slots; slot++)
        {
            int count = 0;
            for (int day = 0; day < days.Length; day++)
            {
                found[count] = readings[(day * slots) + slot] * (scales?[day] ?? 1);
                count += double.IsNaN(found[count]) ? 0 : 1;
            }

            medians[slot] = Statistics.MedianInPlace(found[..count]);
            counts[slot] = count;
        }
    }
}
