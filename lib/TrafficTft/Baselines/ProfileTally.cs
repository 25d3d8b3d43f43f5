namespace TrafficTft;

/// <summary>
/// Estimates one sensor's long profile: for each time of day a clipped mean over like days, working or rest, plus the weekday's own
/// difference from it, smoothed over about an hour and shrunk while there are few weeks. An earlier profile is added to, not replaced.
/// </summary>
internal sealed class ProfileTally
{
    /// <summary>A weekday's difference counts for half once it has been seen in this many weeks.</summary>
    private const double Shrinkage = 2;

    private readonly int _slots;
    private readonly double[] _prior;
    private readonly double _priorDays;

    // By kind of day and slot. The sums are of clipped readings less the prior.
    private readonly (double Lower, double Upper)[] _limits;
    private readonly (double Sum, int Count)[] _byKind;

    // By weekday and slot.
    private readonly (double Sum, int Count)[] _byWeekday;

    /// <param name="table">The readings.</param>
    /// <param name="steps">How many steps they cover.</param>
    /// <param name="days">The days to learn from.</param>
    /// <param name="prior">[weekday, slot], with NaN where nothing was known.</param>
    /// <param name="priorDays">How many like days the prior counts for.</param>
    public ProfileTally(DayTable table, int steps, IReadOnlyList<CalendarDay> days, double[] prior, double priorDays)
    {
        _slots = prior.Length / 7;
        Steps = steps;
        _prior = prior;
        _priorDays = priorDays;
        _limits = new (double, double)[2 * _slots];
        _byKind = new (double, int)[2 * _slots];
        _byWeekday = new (double, int)[7 * _slots];
        Add(table, [.. days.Where(day => !day.IsRestDay)]);
        Add(table, [.. days.Where(day => day.IsRestDay)]);
    }

    /// <summary>How many steps of the data it has tallied.</summary>
    public int Steps { get; }

    /// <summary>[weekday from Sunday, slot]; NaN where no like day has a reading.</summary>
    public float[] Week()
    {
        var week = new double[7 * _slots];
        double[] nothing = [.. Enumerable.Repeat(double.NaN, _slots)];
        for (int weekday = 0; weekday < 7; weekday++)
        {
            Estimate(weekday, nothing, week.AsSpan(weekday * _slots, _slots));
        }

        return Array.ConvertAll(week, value => (float)value);
    }

    /// <summary>
    /// One weekday's profile as it would be without one of the days that were tallied. A training row must not be part of its own
    /// baseline, or the network learns to trust the baseline too much.
    /// </summary>
    public void Estimate(int weekday, ReadOnlySpan<double> leftOut, Span<double> profile)
    {
        using var scratch = new Rented(2 * _slots);
        Span<double> differences = scratch.Values[.._slots];
        Span<double> weights = scratch.Values[_slots..];
        for (int slot = 0; slot < _slots; slot++)
        {
            int cell = (weekday * _slots) + slot;
            (double Sum, int Count) like = _byKind[KindCell(weekday, slot)];
            (double Sum, int Count) own = _byWeekday[cell];
            if (!double.IsNaN(leftOut[slot]))
            {
                double residual = Residual(weekday, slot, leftOut[slot]);
                like = (like.Sum - residual, like.Count - 1);
                own = (own.Sum - residual, own.Count - 1);
            }

            bool hasPrior = !double.IsNaN(_prior[cell]);
            double priorDays = hasPrior ? _priorDays : 0;
            double mean = like.Count > 0 ? like.Sum / (like.Count + priorDays) : 0;
            profile[slot] =
                hasPrior ? _prior[cell] + mean
                : like.Count > 0 ? mean
                : double.NaN;
            differences[slot] = own.Sum - (own.Count * mean);
            weights[slot] = own.Count + Shrinkage + (priorDays / 3);
        }

        DaySmoothing.AddWeightedMeans(differences, weights, profile);
    }

    private int KindCell(int weekday, int slot) => CalendarDay.IsRest(weekday) ? _slots + slot : slot;

    private double Residual(int weekday, int slot, double reading)
    {
        (double lower, double upper) = _limits[KindCell(weekday, slot)];
        double prior = _prior[(weekday * _slots) + slot];
        return Math.Clamp(reading, lower, upper) - (double.IsNaN(prior) ? 0 : prior);
    }

    private void Add(DayTable table, CalendarDay[] likeDays)
    {
        var room = new double[likeDays.Length];
        for (int slot = 0; slot < _slots; slot++)
        {
            if (table.Column(likeDays, slot, room) is [_, ..] readings)
            {
                _limits[KindCell(likeDays[0].Weekday, slot)] = LimitsOf(readings);
            }
        }

        foreach (CalendarDay day in likeDays)
        {
            AddDay(day.Weekday, table.Row(day));
        }
    }

    private void AddDay(int weekday, ReadOnlySpan<double> readings)
    {
        for (int slot = 0; slot < _slots; slot++)
        {
            if (!double.IsNaN(readings[slot]))
            {
                double residual = Residual(weekday, slot, readings[slot]);
                ref (double Sum, int Count) like = ref _byKind[KindCell(weekday, slot)];
                ref (double Sum, int Count) own = ref _byWeekday[(weekday * _slots) + slot];
                like = (like.Sum + residual, like.Count + 1);
                own = (own.Sum + residual, own.Count + 1);
            }
        }
    }

    /// <summary>An interquartile range beyond the quartiles, so that a closure or a fault does not bend the mean.</summary>
    private static (double Lower, double Upper) LimitsOf(Span<double> readings)
    {
        readings.Sort();
        double lower = readings[readings.Length / 4];
        double upper = readings[^(1 + (readings.Length / 4))];

        // Where most readings are zero, the few vehicles are the traffic and no outliers.
        double reach = upper == 0 && lower == 0 ? 1 : upper - lower;
        return (lower - reach, upper + reach);
    }
}
