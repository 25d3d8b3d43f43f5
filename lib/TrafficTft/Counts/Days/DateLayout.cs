namespace TrafficTft;

/// <summary>Which steps of some data make up each date. Dates go by their day numbers.</summary>
internal sealed class DateLayout
{
    private readonly Dictionary<int, (StepRange Steps, bool IsWhole)> _byDay = [];
    private readonly double _toAmount;

    public DateLayout(TrafficData data)
    {
        TimeAxis times = data.Times;
        var calendar = new DayCalendar(times, new StepRange(0, data.Steps), holidays: null);
        int daysPerStep = Math.Max(1, times.Step.Days);
        foreach (CalendarDay day in calendar.Days)
        {
            // The data's first and last days may be cut short. Others are whole even when clocks change.
            bool isWhole = day.Steps.Count >= calendar.Slots || (day.Index > 0 && day.Index < calendar.Days.Count - 1);
            for (int later = 0; later < daysPerStep; later++)
            {
                _byDay[day.Date.DayNumber + later] = (day.Steps, isWhole);
            }
        }

        Times = times;
        Days = StepRange.Between(_byDay.Keys.Min(), _byDay.Keys.Max());
        IsAdded = data.Quantity is Quantity.Count or Quantity.HourlyFlow;
        _toAmount = data.Quantity == Quantity.HourlyFlow ? Math.Min(24, times.Step.TotalHours) : 1.0 / daysPerStep;
    }

    public TimeAxis Times { get; }

    /// <summary>From the first date to the last.</summary>
    public StepRange Days { get; }

    /// <summary>Whether a day's figure is a total. For speeds and all else it is a mean.</summary>
    public bool IsAdded { get; }

    public static DateOnly DateOf(int day) => DateOnly.FromDayNumber(day);

    public static bool IsWeekend(int day) => CalendarDay.IsRest((int)DateOf(day).DayOfWeek);

    public static StepRange CalendarYear(int year) =>
        StepRange.Between(new DateOnly(year, 1, 1).DayNumber, new DateOnly(year, 12, 31).DayNumber);

    /// <summary>365 days, or a whole calendar year if one ends on that day.</summary>
    public static StepRange YearUpTo(int last) =>
        DateOf(last + 1).DayOfYear == 1 ? CalendarYear(DateOf(last).Year) : new(last - 364, 365);

    /// <summary>None for a date that the axis lacks.</summary>
    public StepRange StepsOf(int day) => _byDay.GetValueOrDefault(day).Steps;

    public bool IsWhole(int day) => _byDay.GetValueOrDefault(day).IsWhole;

    /// <summary>The vehicles of some steps, or their mean reading, from the sum of their readings.</summary>
    public double AmountOf(double sum, int steps) => IsAdded ? _toAmount * sum : sum / steps;
}
