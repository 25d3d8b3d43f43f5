namespace TrafficTft;

/// <summary>Why an earlier day is shown to the network.</summary>
internal enum DayRole
{
    Recent,
    SameWeekday,
    AYearAgo,
    SameDate,
    SameDayFromEaster,
    OtherHoliday,
}

/// <summary>A day, with what the network is told of it.</summary>
/// <param name="Day">Its steps and its kind.</param>
/// <param name="Weekday">From 0 on Sunday, holiday or not.</param>
/// <param name="Festive">Its part of the weeks around Christmas, from 0; -1 outside them.</param>
/// <param name="IsBeforeHoliday">Whether the next date is a holiday.</param>
/// <param name="IsAfterHoliday">Whether the date before is one.</param>
internal sealed record DayFacts(CalendarDay Day, int Weekday, int Festive, bool IsBeforeHoliday, bool IsAfterHoliday)
{
    public const int FestiveParts = 8;

    /// <summary>From Christmas Eve to New Year's Day.</summary>
    public bool IsChristmasWeek => Festive is >= 1 and <= 6;

    public static int FestiveOf(DateOnly date) =>
        (date.Month, date.Day) switch
        {
            (12, >= 20 and <= 23) => 0,
            (12, 24) => 1,
            (12, 25) => 2,
            (12, 26) => 3,
            (12, >= 27 and <= 30) => 4,
            (12, 31) => 5,
            (1, 1) => 6,
            (1, <= 6) => 7,
            _ => -1,
        };

    /// <summary>The step at a time of day, or the nearest one if the clocks skipped it.</summary>
    public int StepAt(int slot) => Day.IsWhole ? Day.Steps.First + slot : Day.Steps.First + slot - Day.Slots[0] + ShiftAt(slot);

    private int ShiftAt(int slot) => Day.StepOf(slot) is >= 0 and int step ? step - (Day.Steps.First + slot - Day.Slots[0]) : 0;
}

/// <summary>An earlier day that is shown to the network, and its step at the time of day that is forecast.</summary>
internal readonly record struct LikeDay(DayFacts Facts, int Step, DayRole Role);

/// <summary>Chooses the earlier days that a forecast may lean on.</summary>
internal sealed class LikeDays
{
    public const int Most = 32;

    /// <summary>No day but last year's and a holiday lies further back than this before the origin.</summary>
    public const int RecentReach = RecentDays + (7 * (SameWeekdays + 1));

    private const int RecentDays = 21;
    private const int SameWeekdays = 5;

    private readonly DayFacts[] _days;

    /// <summary>By the days since the first date; null where the axis passes over a date.</summary>
    private readonly DayFacts?[] _byDate;

    private readonly int[] _holidays;

    /// <param name="times">The axis.</param>
    /// <param name="steps">How many of its steps are read or forecast.</param>
    /// <param name="holidays">Null if none are known.</param>
    public LikeDays(TimeAxis times, int steps, HolidayCalendar? holidays)
    {
        bool IsDayOff(DateOnly date) => holidays?.IsDayOff(date.ToDateTime(default)) == true;
        DayFacts FactsOf(CalendarDay day) =>
            new(
                day,
                (int)day.Date.DayOfWeek,
                DayFacts.FestiveOf(day.Date),
                IsDayOff(day.Date.AddDays(1)),
                IsDayOff(day.Date.AddDays(-1))
            );

        Calendar = new(times, new StepRange(0, steps), holidays);
        KnowsHolidays = holidays is not null;
        _days = [.. Calendar.Days.Select(FactsOf)];
        _holidays = [.. Calendar.Days.Where(day => day.IsHoliday).Select(day => day.Index)];
        _byDate = new DayFacts?[PlaceOf(_days[^1].Day.Date) + 1];
        Array.ForEach(_days, facts => _byDate[PlaceOf(facts.Day.Date)] = facts);
    }

    public DayCalendar Calendar { get; }

    public bool KnowsHolidays { get; }

    public DayFacts DayOf(int step) => _days[Calendar.DayOf(step).Index];

    /// <summary>Fills <paramref name="chosen"/> with days whose step lies within <paramref name="known"/>, and returns how many.</summary>
    public int Choose(DayFacts target, int slot, StepRange known, LikeDay[] chosen)
    {
        int count = 0;
        void Add(DayFacts? facts, DayRole role)
        {
            if (facts?.StepAt(slot) is { } step && known.Contains(step))
            {
                chosen[count++] = new(facts, step, role);
            }
        }

        int latest = Math.Min(target.Day.Index - 1, Calendar.DayOf(known.End - 1).Index);
        latest -= latest >= 0 && _days[latest].StepAt(slot) >= known.End ? 1 : 0;
        int oldest = Math.Max(0, latest + 1 - RecentDays);
        for (int day = latest; day >= oldest; day--)
        {
            Add(_days[day], DayRole.Recent);
        }

        DateOnly date = target.Day.Date;
        int place = PlaceOf(date);
        int weeksBack = ((place - PlaceOf(_days[oldest].Day.Date)) / 7) + 1;
        for (int week = weeksBack; week < weeksBack + SameWeekdays; week++)
        {
            Add(At(place - (7 * week)), DayRole.SameWeekday);
        }

        for (int week = 51; week <= 53; week++)
        {
            Add(At(place - (7 * week)), DayRole.AYearAgo);
        }

        if (place > 300)
        {
            Add(At(PlaceOf(date.AddYears(-1))), DayRole.SameDate);
            int sinceEaster = date.DayNumber - HolidayEffects.EasterOf(date.Year).DayNumber;
            bool movesWithEaster = sinceEaster is >= -7 and <= 7 || (target.Day.IsHoliday && sinceEaster is >= -48 and <= 61);
            Add(
                movesWithEaster ? At(PlaceOf(HolidayEffects.EasterOf(date.Year - 1)) + sinceEaster) : null,
                DayRole.SameDayFromEaster
            );
        }

        int olderHolidays = target.Day.IsHoliday ? Statistics.CountUpTo(_holidays, oldest - 1) : 0;
        Add(olderHolidays > 0 ? _days[_holidays[olderHolidays - 1]] : null, DayRole.OtherHoliday);
        return count;
    }

    private int PlaceOf(DateOnly date) => date.DayNumber - _days[0].Day.Date.DayNumber;

    private DayFacts? At(int place) => place >= 0 ? _byDate[place] : null;
}
