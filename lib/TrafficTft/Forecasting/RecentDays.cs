namespace TrafficTft;

/// <summary>Measures the last days of a forecast's data, counted back from its last step. Holidays and events are passed over.</summary>
internal sealed class RecentDays
{
    private readonly Forecast _forecast;
    private readonly StepRange _steps;
    private readonly int _day;
    private readonly PlacedEvents _events;

    /// <summary>For each step its hour of the week, or null on a holiday.</summary>
    private readonly int?[] _hours;

    public RecentDays(Forecast forecast, int steps, HolidayCalendar? holidays)
    {
        TimeAxis times = forecast.Data.Times;
        _forecast = forecast;
        _steps = StepRange.Between(Math.Max(0, times.Count - steps), times.Count - 1);
        _day = times.StepsPerDay;
        _events = new(forecast.Data);
        _hours = Array.ConvertAll(times.Over(_steps), time =>
            holidays?.Contains(time) == true ? default(int?) : WeekLevels.HourOf(time)
        );
    }

    /// <summary>The latest day first.</summary>
    public DayMeasures[] Measure(int sensor, float[] usualLevels)
    {
        ILookup<int, ForecastPoint> points = _forecast
            .PointsOf(_forecast.Data.Sensors[sensor])
            .Where(point => _steps.Contains(point.OriginStep + point.Step) && HourOf(point.OriginStep + point.Step) is not null)
            .ToLookup(point => (_steps.End - 1 - point.OriginStep - point.Step) / _day);
        DayMeasures Day(int back)
        {
            StepRange steps = new StepRange(_steps.End - ((back + 1) * _day), _day).Within(_steps);
            double read = 0;
            double usual = 0;
            int missing = 0;
            for (int step = steps.First; step < steps.End; step++)
            {
                double reading = _forecast.Data[sensor, step];
                missing += double.IsNaN(reading) && !_events.Holds(sensor, step) ? 1 : 0;
                if (HourOf(step) is { } hour && !double.IsNaN(reading + usualLevels[hour]))
                {
                    read += reading;
                    usual += usualLevels[hour];
                }
            }

            Scores scores = Scores.Of(_forecast, points[back]);
            return new((float)(read / usual), (float)scores.Mae, (float)scores.Coverage, (float)missing / steps.Count);
        }

        return [.. Enumerable.Range(0, ((_steps.Count - 1) / _day) + 1).Select(Day)];
    }

    private int? HourOf(int step) => _hours[step - _steps.First];
}
