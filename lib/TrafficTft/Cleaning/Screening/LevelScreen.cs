namespace TrafficTft;

/// <summary>A sudden change in a sensor's level that has lasted. Each of its steps is the first origin at which that can be told.</summary>
/// <param name="Start">The first step at the new level.</param>
/// <param name="Factor">The new level over the old, as it looked when it was named.</param>
/// <param name="NamedAt">When it had shown on two days.</param>
internal sealed record LevelChange(int Start, double Factor, int NamedAt)
{
    /// <summary>When it had lasted a week, and forecasts take it up.</summary>
    public int FollowedAt { get; init; } = int.MaxValue;

    /// <summary>The factor over that week.</summary>
    public double FollowedFactor { get; init; } = 1;

    /// <summary>When the traffic had returned, or the new level had become the usual one.</summary>
    public int EndsAt { get; init; } = int.MaxValue;

    public bool IsFollowedAt(int origin) => FollowedAt <= origin && origin < EndsAt;
}

/// <summary>Takes one sensor's days in order, compares each with the same weekday of the weeks before, and finds changes of level.</summary>
internal sealed class LevelScreen
{
    /// <summary>The usual traffic follows a smaller change soon enough by itself.</summary>
    private const double LeastFactor = 1.25;

    /// <summary>Until a sensor's days have shown how much they scatter, only this is a change.</summary>
    private const double FirstFactor = 2;

    /// <summary>Three standard deviations of a normal law, in median deviations.</summary>
    private const double Scatters = 4.5;

    /// <summary>A change goes on while its days keep this share of the size that began it.</summary>
    private const double KeptShare = 0.75;

    private const double CushionVehicles = 30;
    private const int ComparedWeeks = 3;
    private const int FollowedDays = 7;

    /// <summary>By then the weeks that the usual traffic reads are all at the new level.</summary>
    private const int SettledDays = 28;

    private readonly List<LevelChange> _found = [];

    /// <summary>The sizes of the latest ordinary days' ratios. All ratios here are logarithms.</summary>
    private readonly Queue<double> _scatter = new();

    /// <summary>By day: whether it lay at a level that no longer holds.</summary>
    private bool[] _isOutdated = [];

    private int _daysTaken;

    // The readings, while they are being taken.
    private DayCalendar _calendar = null!;
    private Func<int, Series> _readingsAt = null!;
    private bool _isCount;

    // The change under way.
    private readonly List<double> _ratios = [];
    private CalendarDay? _firstDay;
    private bool _isNamed;

    /// <summary>The last step that a judgement has read. A change up to it needs a new screen.</summary>
    public int JudgedAt { get; private set; } = -1;

    /// <summary>Takes the days that it has not taken yet, and gives all changes so far.</summary>
    /// <param name="calendar">Of all the data. Holidays are passed over.</param>
    /// <param name="readingsAt">The readings as screened at an origin.</param>
    /// <param name="data">For its length and quantity. A day that it does not finish is judged only in part.</param>
    public LevelChange[] Advance(DayCalendar calendar, Func<int, Series> readingsAt, TrafficData data)
    {
        _calendar = calendar;
        _readingsAt = readingsAt;
        _isCount = data.Quantity == Quantity.Count;
        Array.Resize(ref _isOutdated, calendar.Days.Count);
        for (; _daysTaken < calendar.Days.Count; _daysTaken++)
        {
            CalendarDay day = calendar.Days[_daysTaken];

            // A third of the second day is enough, so that a change is named within 48 hours whenever it began.
            int morning = day.Steps.First + (day.Steps.Count / 3);
            bool awaitsName = _firstDay is not null && !_isNamed && !day.IsHoliday;
            if (awaitsName && morning < data.Steps && RatioOn(day, morning) is var early && GoesOn(early))
            {
                Name(morning, early);
            }
            if (day.Steps.End > data.Steps)
            {
                break;
            }
            if (!day.IsHoliday && RatioOn(day, day.Steps.End - 1) is var ratio && double.IsFinite(ratio))
            {
                Add(day, ratio);
            }
        }
        return [.. _found];
    }

    private double Threshold() =>
        _scatter.Count < FollowedDays
            ? Math.Log(FirstFactor)
            : Math.Max(Math.Log(LeastFactor), Scatters * Statistics.Median(_scatter));

    /// <summary>Whether a day lies nearer to the new level than to the old.</summary>
    private bool GoesOn(double ratio)
    {
        double change = Statistics.Median(_ratios);
        double least = _ratios.Count < FollowedDays ? KeptShare * Threshold() : 0;
        return ratio * Math.Sign(change) > Math.Max(least, Math.Abs(change) / 2);
    }

    private void Add(CalendarDay day, double ratio)
    {
        int now = day.Steps.End - 1;
        if (_firstDay is not null && !GoesOn(ratio))
        {
            _isOutdated.AsSpan(_firstDay.Index..day.Index).Fill(_ratios.Count > 1);
            _ratios.Take(2).ToList().ForEach(Remember);
            End(now);
        }

        if (_firstDay is null && Math.Abs(ratio) <= Threshold())
        {
            Remember(ratio);
            return;
        }

        _firstDay ??= day;
        _ratios.Add(ratio);
        if (_ratios.Count > 1 && !_isNamed)
        {
            Name(now, ratio);
        }

        if (_ratios.Count == FollowedDays)
        {
            _found[^1] = _found[^1] with { FollowedAt = now, FollowedFactor = Math.Exp(Statistics.Median(_ratios.Skip(1))) };
        }

        if (day.Date.DayNumber - _firstDay.Date.DayNumber >= SettledDays)
        {
            _isOutdated.AsSpan(0, _firstDay.Index + 1).Fill(true);
            End(now);
        }
    }

    private void Remember(double ratio)
    {
        _scatter.Enqueue(Math.Abs(ratio));
        if (_scatter.Count > SettledDays)
        {
            _scatter.Dequeue();
        }
    }

    private void Name(int now, double ratio)
    {
        _isNamed = true;
        _found.Add(new(StartOf(Math.Exp(ratio), now), Math.Exp(ratio), now));
    }

    private void End(int now)
    {
        if (_isNamed)
        {
            _found[^1] = _found[^1] with { EndsAt = now };
        }

        _ratios.Clear();
        _firstDay = null;
        _isNamed = false;
    }

    /// <summary>The step, on the first changed day or the one before, from which the new level fits better than the old.</summary>
    private int StartOf(double factor, int now)
    {
        var table = new DayTable(_readingsAt(now), _calendar);
        double gain = 0;
        (double Gain, int Step) best = (0, _firstDay!.Steps.End);
        foreach (CalendarDay day in _calendar.Around(_firstDay, 1, 0).Reverse())
        {
            var usual = new double[_calendar.Slots];
            table.Medians(EarlierWeeks(day), usual, new double[_calendar.Slots]);
            for (int step = day.Steps.End - 1; step >= day.Steps.First; step--)
            {
                int slot = day.SlotOf(step);
                double better = Math.Abs(table[day, slot] - usual[slot]) - Math.Abs(table[day, slot] - (factor * usual[slot]));
                gain += double.IsNaN(better) ? 0 : better;
                best = gain > best.Gain ? (gain, step) : best;
            }
        }

        return best.Step;
    }

    /// <summary>The latest days of the same weekday at the old level.</summary>
    private CalendarDay[] EarlierWeeks(CalendarDay day) =>
        [
            .. _calendar
                .Around(day, 7 * RecentUsual.Weeks, -1)
                .Where(other =>
                    other.Weekday == day.Weekday
                    && !other.IsHoliday
                    && !_isOutdated[other.Index]
                    && other.Index < (_firstDay ?? day).Index
                )
                .TakeLast(ComparedWeeks),
        ];

    /// <summary>The median over those weeks, at the times up to <paramref name="now"/> that both days have; NaN if they share too few.</summary>
    private double RatioOn(CalendarDay day, int now)
    {
        JudgedAt = now;
        var table = new DayTable(_readingsAt(now).Take(now + 1), _calendar);
        double[] today = table.Row(day);
        double Ratio(CalendarDay other)
        {
            double[] then = table.Row(other);
            double sum = _isCount ? CushionVehicles : 0;
            double earlier = sum;
            int shared = 0;
            for (int slot = 0; slot < today.Length; slot++)
            {
                if (!double.IsNaN(today[slot] + then[slot]))
                {
                    sum += today[slot];
                    earlier += then[slot];
                    shared++;
                }
            }

            return 4 * shared >= today.Length && sum > 0 && earlier > 0 ? Math.Log(sum / earlier) : double.NaN;
        }

        return Statistics.Median(EarlierWeeks(day).Select(Ratio));
    }
}
