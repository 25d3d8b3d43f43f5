using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>One sensor's readings and long profile over some days, each laid out by time of day.</summary>
internal sealed class DayTable : IDisposable
{
    /// <summary>Added to both sides of a ratio of counts, so that a few vehicles more or less do not double it.</summary>
    private const double PriorVehicles = 5;

    private readonly int _firstDay;
    private readonly int _slots;
    private readonly Rented _readings;
    private readonly Rented _profile;
    private readonly double[] _ratios;
    private readonly double[] _sizes;

    public DayTable(Series series, IReadOnlyList<CalendarDay> days, LongProfiles profiles, SensorProfile? stored)
    {
        _firstDay = days[0].Index;
        _slots = profiles.Slots;
        _readings = new Rented(days.Count * _slots);
        _profile = new Rented(days.Count * _slots);
        _ratios = new double[days.Count];
        _sizes = new double[days.Count];
        foreach (CalendarDay day in days)
        {
            day.Read(series, Row(_readings, day));
            ReadProfile(series, day, profiles, stored);
            _ratios[day.Index - _firstDay] = stored is null ? double.NaN : Ratio(Readings(day), Profile(day), stored);
            _sizes[day.Index - _firstDay] = SizeOf(Readings(day));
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

    public ReadOnlySpan<double> Readings(CalendarDay day) => Row(_readings, day);

    public ReadOnlySpan<double> Profile(CalendarDay day) => Row(_profile, day);

    public double RatioOn(CalendarDay day) => _ratios[day.Index - _firstDay];

    /// <summary>The day's mean absolute reading.</summary>
    public double SizeOn(CalendarDay day) => _sizes[day.Index - _firstDay];

    /// <summary>For each time of day, the median reading over some days and how many of them have one. Each day may have a scale.</summary>
    public void Medians(IReadOnlyList<CalendarDay> days, Span<double> medians, Span<double> counts, double[]? scales = null)
    {
        int[] starts = [.. days.Select(day => (day.Index - _firstDay) * _slots)];
        ReadOnlySpan<double> readings = _readings.Values;
        Span<double> found = stackalloc double[starts.Length + 1];
        for (int slot = 0; slot < _slots; slot++)
        {
            int count = 0;
            for (int day = 0; day < starts.Length; day++)
            {
                found[count] = readings[starts[day] + slot] * (scales?[day] ?? 1);
                count += double.IsNaN(found[count]) ? 0 : 1;
            }

            medians[slot] = Statistics.MedianInPlace(found[..count]);
            counts[slot] = count;
        }
    }

    public void Dispose()
    {
        _readings.Dispose();
        _profile.Dispose();
    }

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
        Span<double> profile = Row(_profile, day);
        if (stored is not { Size: > 0 })
        {
            profile.Fill(double.NaN);
        }
        else if (stored.Tally is { } tally && day.Steps.First < tally.Steps && (profiles.KnowsHolidays || !day.IsHoliday))
        {
            // The last day of training may have been tallied only in part.
            using var tallied = new Rented(_slots);
            day.Read(series.Take(tally.Steps), tallied.Values);
            tally.Estimate(day.Weekday, tallied.Values, profile);
        }
        else
        {
            TensorPrimitives.ConvertChecked<float, double>(stored.Week.AsSpan(day.Weekday * _slots, _slots), profile);
        }
    }

    private Span<double> Row(Rented table, CalendarDay day) => table.Values.Slice((day.Index - _firstDay) * _slots, _slots);
}
