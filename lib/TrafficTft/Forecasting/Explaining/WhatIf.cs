namespace TrafficTft;

/// <summary>
/// Takes one forecast apart by asking the model again. It starts from data in which everything is as usual, and puts the facts back
/// one kind at a time: the holiday, the last weeks, recent readings, other sensors, and each covariate. Each kind's part is how far
/// it moves the forecast, so the parts add up exactly, for any model.
/// </summary>
internal sealed class WhatIf
{
    /// <summary>A holiday affects the days within this many of it.</summary>
    private const int HolidayReach = 3;

    private readonly TrainedModel _model;
    private readonly ForecastRequest _request;
    private readonly TrafficData _facts;
    private readonly int _sensor;
    private readonly int _origin;
    private readonly NetworkUsual _usual;

    /// <summary>The request has one sensor and one origin, and its readings are screened.</summary>
    public WhatIf(TrainedModel model, ForecastRequest request)
    {
        _model = model;
        _request = request;
        _facts = request.Data;
        _sensor = request.Sensors[0];
        _origin = request.Origins[0];
        _usual = model.UsualAt(Screening.Off(_facts), model.CalendarFor(_facts, request.OriginRange), _origin);
    }

    private StepRange Weeks => LastSteps(RecentUsual.Weeks * _facts.Times.StepsPerWeek);

    private StepRange LastDay => LastSteps(_facts.Times.StepsPerDay);

    private HolidayCalendar? Holidays => _facts.Holidays ?? _model.Holidays;

    /// <summary>Each part by step ahead, in the order that people are shown them. The usual value is NaN where nothing is known of it.</summary>
    /// <param name="forecast">What they must add up to.</param>
    public (string Name, double[] ByStep)[] Parts(double[] forecast)
    {
        Covariate[] drivers = [.. _facts.Covariates.Where(IsDriver)];
        double[] usual = new StepRange(_origin + 1, _model.Horizon).Map(step => _usual.At(_sensor, step).Value);
        double[] before = Array.ConvertAll(usual, value => double.IsNaN(value) ? 0 : value);
        double[] Change(TrafficData data)
        {
            double[] after = new ForecastRun(_model, _request with { Data = data }, Screening.Off(data)).Medians();
            double[] change = [.. after.Zip(before, (now, earlier) => now - earlier)];
            before = after;
            return change;
        }

        TrafficData state = drivers.Aggregate(_facts, (data, driver) => With(data, AsUsual(driver, _ => true)));
        TrafficData ordinary = WithUsualReadings(state with { Holidays = WithoutNearHolidays() });
        double[] rest = Change(ordinary);

        state = ordinary.Holidays == _facts.Holidays ? ordinary : WithUsualReadings(state);
        double[] holiday = Change(state);

        Series usualDay = state.Readings[_sensor];
        state = WithOwn(state, Series.Of(_facts.Steps, step => LastDay.Contains(step) ? usualDay[step] : _facts[_sensor, step]));
        double[] weeks = Change(state);

        // The past of a known covariate is what explains the readings, and so comes back with them.
        state = drivers
            .Where(driver => driver.Role == CovariateRole.Known)
            .Aggregate(state, (data, driver) => With(data, AsUsual(driver, step => step > _origin)));
        state = WithOwn(state, _facts.Readings[_sensor]);
        double[] recent = Change(state);

        state = state.WithSeries(_facts.Readings);
        double[] others = Change(state);

        List<(string Name, double[] ByStep)> parts =
        [
            ("usual value", usual),
            ("recent readings", recent),
            ("the last weeks", weeks),
            ("other sensors", others),
            ("the holiday", holiday),
        ];
        foreach (Covariate driver in drivers)
        {
            state = With(state, driver);
            parts.Add((driver.Name, Change(state)));
        }

        // The forecast itself has the readings before a lasting change brought to the new level.
        double[] levelling = [.. forecast.Zip(before, (levelled, asRead) => levelled - asRead)];
        if (levelling.Any(change => change != 0))
        {
            parts.Add(("a change of level", levelling));
        }

        return [.. parts, ("the season and the rest", rest)];
    }

    private static TrafficData With(TrafficData data, Covariate covariate) =>
        data with
        {
            Covariates = [.. data.Covariates.Select(other => other.Name == covariate.Name ? covariate : other)],
        };

    private StepRange LastSteps(int count) => StepRange.Between(Math.Max(0, _origin + 1 - count), _origin);

    private bool IsDriver(Covariate covariate) =>
        covariate.Role != CovariateRole.Static
        && _model.Forecaster.ReadsCovariates
        && _model.Schema.Covariates.Any(trained => trained.Name == covariate.Name);

    /// <summary>With its median of the last weeks, or its commonest category, at the steps chosen.</summary>
    private Covariate AsUsual(Covariate covariate, Func<int, bool> isChosen)
    {
        Series Replaced(Series series)
        {
            double[] seen = Statistics.Sorted(series.Over(Weeks));
            if (seen.Length == 0)
            {
                return series;
            }

            double usual = covariate.Categories is null
                ? seen[seen.Length / 2]
                : seen.CountBy(code => code).MaxBy(code => code.Value).Key;
            return Series.Of(series.Length, step => step >= Weeks.First && isChosen(step) ? usual : series[step]);
        }

        return new(covariate.Name, covariate.Role, [.. covariate.Series.Select(Replaced)], covariate.Categories);
    }

    private TrafficData WithOwn(TrafficData data, Series own) =>
        data.WithSeries(data.Readings.Select((series, sensor) => sensor == _sensor ? own : series));

    private TrafficData WithUsualReadings(TrafficData data)
    {
        StepRange weeks = Weeks;
        bool hasSundays = data.Times.Days.Count == 7;
        Series Usual(int sensor)
        {
            Series readings = _facts.Readings[sensor];
            if (sensor != _sensor && !_model.Predictor.ReadsOtherSensors)
            {
                return readings;
            }

            RecentUsual usual = _usual.Of(sensor);
            bool IsDayOff(int step) => hasSundays && (data.Holidays ?? Holidays)?.IsDayOff(data.Times[step]) == true;
            return Series.Of(readings.Length, step =>
                weeks.Contains(step) ? usual.At(step, IsDayOff(step)).Value : readings[step]
            );
        }

        return data.WithSeries(Cores.Map(data.Sensors.Count, Usual, _request.Cancellation));
    }

    /// <summary>The data's own calendar, unless a holiday lies near the times that are forecast.</summary>
    private HolidayCalendar? WithoutNearHolidays()
    {
        DateTime start = _facts.Times[0].Date;
        DateTime nearFrom = _facts.Times[_origin + 1].Date.AddDays(-HolidayReach);
        DateTime nearUntil = _facts.Times[_origin + _model.Horizon].Date.AddDays(HolidayReach);
        DateTime[] holidays =
        [
            .. Enumerable
                .Range(0, (nearUntil - start).Days + 1)
                .Select(day => start.AddDays(day))
                .Where(day => Holidays?.Contains(day) == true),
        ];
        return holidays.Any(day => day >= nearFrom)
            ? HolidayCalendar.OfDates(holidays.Where(day => day < nearFrom).Select(DateOnly.FromDateTime)).Having(Holidays!.Seen)
            : _facts.Holidays;
    }
}
