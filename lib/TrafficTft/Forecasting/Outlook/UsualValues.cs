namespace TrafficTft;

/// <summary>
/// What people are shown as usual, whatever the model: the mean reading at the same time of the week over the last eight weeks,
/// holidays aside. With under two such readings, the levels in the model's file stand in, and then the last seven days.
/// </summary>
internal sealed class UsualValues
{
    public const int Weeks = 8;

    private readonly TrainedModel _model;
    private readonly TrafficData _data;
    private readonly StepRange _span;
    private readonly DateTime[] _times;
    private readonly bool[] _isHoliday;

    /// <summary>Prepares for origins within <paramref name="steps"/>, and for any step from eight weeks before them to their end.</summary>
    public UsualValues(TrainedModel model, TrafficData data, StepRange steps)
    {
        _model = model;
        _data = data;
        _span = steps.Widened((Weeks + 1) * data.Times.StepsPerWeek, 0).Within(new StepRange(0, int.MaxValue));
        _times = data.Times.Over(_span);
        HolidayCalendar? holidays = data.Holidays ?? model.Holidays;
        _isHoliday = Array.ConvertAll(_times, time => holidays?.Contains(time) == true);
    }

    /// <summary>The usual value by step, from a sensor's readings up to an origin. NaN where nothing at all is known.</summary>
    /// <param name="sensor">Its index in the data.</param>
    /// <param name="readings">Screened.</param>
    /// <param name="origin">The last step that may be read.</param>
    /// <param name="asSundays">Dates that get a Sunday's values.</param>
    public Func<int, double> Of(int sensor, Series readings, int origin, HolidayCalendar? asSundays = null) =>
        step =>
        {
            TimeAxis axis = _data.Times;
            DateTime time = _times[step - _span.First];
            bool isSunday = asSundays?.Contains(time) == true && axis.Days.Count == 7;
            int daysBack = isSunday ? (int)time.DayOfWeek : 0;
            (double mean, int count) = MeanOf(
                readings,
                origin,
                step - (daysBack * axis.StepsPerDay),
                time,
                axis.StepsPerWeek,
                Weeks
            );
            if (count >= 2)
            {
                return mean;
            }

            SensorRecord? record = _model.Records.GetValueOrDefault(_data.Sensors[sensor]);
            double stored = record?.Levels[SensorRecord.HourOfWeek(time.AddDays(-daysBack))] ?? double.NaN;
            return !double.IsNaN(stored) ? stored
                : count > 0 ? mean
                : MeanOf(readings, origin, step, time, axis.StepsPerDay, 7).Mean;
        };

    /// <summary>Over the latest steps up to the origin that lie whole seasons from <paramref name="step"/>.</summary>
    private (double Mean, int Count) MeanOf(Series readings, int origin, int step, DateTime time, int season, int seasons)
    {
        int latest = origin - ((((origin - step) % season) + season) % season);
        double sum = 0;
        int count = 0;
        for (int other = latest; other > latest - (seasons * season) && other >= _span.First; other -= season)
        {
            // Across a clock change, the same time of day lies an hour off.
            double hoursOff = Math.IEEERemainder((time - _times[other - _span.First]).TotalHours, 24);
            int same = other + (int)Math.Round(hoursOff / _data.Times.Step.TotalHours);
            if (same <= origin && !double.IsNaN(readings[same]) && !_isHoliday[other - _span.First])
            {
                sum += readings[same];
                count++;
            }
        }

        return (sum / count, count);
    }
}
