namespace TrafficTft;

/// <summary>A sensor's mean absolute reading over its last days, by time of day, with working days and rest days apart.</summary>
internal sealed class TypicalSizes
{
    private readonly StepRange _steps;
    private readonly int _slots;
    private readonly int _days;

    /// <summary>For each step: its time of day, plus a day's steps on a rest day.</summary>
    private readonly int[] _cells;

    /// <summary>Prepares for some steps, which hold both the days that are read and those that are asked for.</summary>
    public TypicalSizes(TimeAxis times, StepRange steps, HolidayCalendar? holidays, int days)
    {
        _steps = steps.Within(new StepRange(0, int.MaxValue));
        _slots = times.StepsPerDay;
        _days = days;
        _cells =
        [
            .. new DayCalendar(times, _steps, holidays).Days.SelectMany(
                day => day.Slots,
                (day, slot) => slot + (day.IsRestDay ? _slots : 0)
            ),
        ];
    }

    /// <summary>The hour of the day in which a step starts.</summary>
    public int HourOf(int step) => _cells[step - _steps.First] % _slots * 24 / _slots;

    /// <summary>By step. The other kind of day stands in for one with no reading, and then 0.</summary>
    public Func<int, double> Of(Series readings)
    {
        var tallies = new (double Sum, int Count)[2 * _slots];
        for (int step = Math.Max(_steps.First, readings.Length - (_days * _slots)); step < readings.Length; step++)
        {
            if (!double.IsNaN(readings[step]))
            {
                tallies[_cells[step - _steps.First]].Sum += Math.Abs(readings[step]);
                tallies[_cells[step - _steps.First]].Count++;
            }
        }

        double[] means = new StepRange(0, tallies.Length).Map(cell =>
        {
            (double sum, int count) = tallies[cell].Count > 0 ? tallies[cell] : tallies[(cell + _slots) % tallies.Length];
            return sum / Math.Max(1, count);
        });
        return step => means[_cells[step - _steps.First]];
    }
}
