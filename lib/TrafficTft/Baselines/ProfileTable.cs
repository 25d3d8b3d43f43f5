using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>One sensor's long profile on each of some days, and how its readings of that day compare with it.</summary>
internal sealed class ProfileTable : IDisposable
{
    /// <summary>Added to both sides of a ratio of counts, so that a few vehicles more or less do not double it.</summary>
    private const double PriorVehicles = 5;

    private readonly int _firstDay;
    private readonly int _slots;

    private readonly Rented _profile;
    private readonly double[] _ratios;
    private readonly double[] _sizes;

    public ProfileTable(Series series, DayCalendar calendar, StepRange steps, LongProfiles profiles, SensorProfile? stored)
    {
        CalendarDay[] days = [.. calendar.DaysOf(steps)];
        Readings = new DayTable(series, calendar);
        _firstDay = days[0].Index;
        _slots = profiles.Slots;
        var readings = new double[_slots];
        _profile = new Rented(days.Length * _slots);
        _ratios = new double[days.Length];
        _sizes = new double[days.Length];
        foreach (CalendarDay day in days)
        {
            Readings.Read(day, readings);
            ReadProfile(series, day, profiles, stored);
            _ratios[day.Index - _firstDay] = stored is null ? double.NaN : Ratio(readings, Profile(day), stored);
            _sizes[day.Index - _firstDay] = SizeOf(readings);
        }
    }

    /// <summary>A day's readings as a multiple of its profile; NaN if under a quarter of the day can be compared.</summary>
    public static double Ratio(ReadOnlySpan<double> readings, ReadOnlySpan<double> profile, SensorProfile stored)
    {
        double actual = 0;
        double expected = 0;
        int count = 0;
        for (int slot = 0; slot < readings.Length; slot++)
        {
            if (!double.IsNaN(readings[slot] + profile[slot]))
            {
                actual += Math.Abs(readings[slot]);
                expected += Math.Abs(profile[slot]);
                count++;
            }
        }

        double cushion = stored.IsWhole ? PriorVehicles : 1e-3 * stored.Size * count;
        return 4 * count >= readings.Length && expected > 0 ? (actual + cushion) / (expected + cushion) : double.NaN;
    }

    public DayTable Readings { get; }

    public ReadOnlySpan<double> Profile(CalendarDay day) => Row(day);

    public double RatioOn(CalendarDay day) => _ratios[day.Index - _firstDay];

    /// <summary>The day's mean absolute reading.</summary>
    public double SizeOn(CalendarDay day) => _sizes[day.Index - _firstDay];

    public void Dispose() => _profile.Dispose();

    private static double SizeOf(ReadOnlySpan<double> readings)
    {
        double sum = 0;
        int count = 0;
        foreach (double reading in readings)
        {
            if (!double.IsNaN(reading))
            {
                sum += Math.Abs(reading);
                count++;
            }
        }

        return sum / count;
    }

    private void ReadProfile(Series series, CalendarDay day, LongProfiles profiles, SensorProfile? stored)
    {
        Span<double> profile = Row(day);
        if (stored is not { Size: > 0 })
        {
            profile.Fill(double.NaN);
        }
        else if (stored.Tally is { } tally && day.Steps.First < tally.Steps && (profiles.KnowsHolidays || !day.IsHoliday))
        {
            // The last day of training may have been tallied only in part.
            using var tallied = new Rented(_slots);
            new DayTable(series.Take(tally.Steps), Readings.Calendar).Read(day, tallied.Values);
            tally.Estimate(day.Weekday, tallied.Values, profile);
        }
        else
        {
            TensorPrimitives.ConvertChecked<float, double>(stored.Week.AsSpan(day.Weekday * _slots, _slots), profile);
        }
    }

    private Span<double> Row(CalendarDay day) => _profile.Values.Slice((day.Index - _firstDay) * _slots, _slots);
}
