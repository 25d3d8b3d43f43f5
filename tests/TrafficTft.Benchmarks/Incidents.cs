namespace TrafficTft.Benchmarks;

/// <summary>
/// Alerts of the pretrained model on the last weeks of some counts: how many are raised where nothing was touched, and how many planted
/// faults are raised in time. Each busy sensor gets one fault, on a weekday between 08:00 and 16:00.
/// </summary>
internal sealed class Incidents
{
    private const double BusyFlow = 300;
    private static readonly double[] Rates = [0.2, AlertRule.UsualFalseAlerts, 2];

    private readonly TrafficData _data;
    private readonly TrainedModel _model;
    private readonly int _first;
    private readonly int _hour;

    private Incidents(TrafficData data)
    {
        _data = data;
        _first = data.Steps - Math.Min(6 * data.Times.StepsPerWeek, data.Steps / 3);
        _hour = data.Times.StepsIn(TimeSpan.FromHours(1));
        _model = new Pretrained().Fit(data.Take(_first), AlertReplay.HorizonOn(data.Times));
    }

    public static Dictionary<string, double> Measure(TrafficData data) => new Incidents(data).Measure();

    private Dictionary<string, double> Measure()
    {
        double months = _data.Readings.Sum(series => series.ObservedSteps(_first).Count()) / (30.0 * _data.Times.StepsPerDay);
        Dictionary<int, StepRange> planted = Plan();
        Dictionary<string, double> figures = new() { ["planted"] = planted.Count };

        // Hourly counts lose 60% and may take two readings. Shorter steps lose 70%, and may take a quarter of an hour.
        Func<double, AlertReport> untouched = Replay(_data);
        Func<double, AlertReport> fallen = Replay(Spoilt(planted, reading => Math.Round((_hour > 1 ? 0.3 : 0.4) * reading)));
        foreach (double rate in Rates)
        {
            int raised = untouched(rate).Alerts.Count(alert => alert.Kind is AlertKind.Low or AlertKind.High);
            figures[$"false_a_month_at_{Csv.Number(rate)}"] = raised / months;
            figures[$"falls_found_at_{Csv.Number(rate)}"] = Found(fallen(rate), AlertKind.Low, planted, Math.Max(2, _hour / 4));
        }

        const double Usual = AlertRule.UsualFalseAlerts;
        int inTime = Math.Max(3, _hour / 2);
        figures["silent_or_stuck_a_month"] =
            untouched(Usual).Alerts.Count(alert => alert.Kind is AlertKind.Silent or AlertKind.Stuck) / months;
        figures["silences_found"] = Found(Replay(Spoilt(planted, _ => double.NaN))(Usual), AlertKind.Silent, planted, inTime);
        figures["zeros_found"] = Found(Replay(Spoilt(planted, _ => 0))(Usual), AlertKind.Stuck, planted, inTime);
        return figures;
    }

    private Dictionary<int, StepRange> Plan()
    {
        var random = new SeededRandom(1);
        int length = 3 * _hour;
        bool Suits(int sensor, int step) =>
            _data.Times[step] is { Hour: >= 8 and < 16, DayOfWeek: not (DayOfWeek.Saturday or DayOfWeek.Sunday) }
            && Enumerable.Range(step, length).All(later => _data[sensor, later] * _hour >= BusyFlow);

        return (
            from sensor in Enumerable.Range(0, _data.Sensors.Count)
            let starts = Enumerable.Range(_first, _data.Steps - _first).Where(step => Suits(sensor, step)).ToArray()
            where starts.Length > 0
            select (sensor, new StepRange(starts[random.Next(starts.Length)], length))
        ).ToDictionary();
    }

    private TrafficData Spoilt(Dictionary<int, StepRange> planted, Func<double, double> change) =>
        _data.WithReadings(
            (sensor, step, reading) => planted.GetValueOrDefault(sensor).Contains(step) ? change(reading) : reading
        );

    /// <summary>The alerts at any sensitivity, from forecasts that are made once.</summary>
    private Func<double, AlertReport> Replay(TrafficData data)
    {
        data = _model.Accept(data, out _);
        Screening screening = _model.ScreeningOf(data, null, default);
        var kept = new KeptBands(_model.Horizon);
        Bands Forecast(ForecastRequest request) => kept.Of(request, absent => new ForecastRun(_model, absent, screening).Bands());
        return rate =>
            new AlertWatch(_model, AlertRule.For(data.Times, rate), _first).Advance(data, screening, Forecast, [], default);
    }

    private double Found(AlertReport report, AlertKind kind, Dictionary<int, StepRange> planted, int readings)
    {
        bool IsFound(int sensor, int start) =>
            report.Alerts.Any(alert =>
                alert.Sensor == _data.Sensors[sensor]
                && alert.Kind == kind
                && alert.Raised >= _data.Times[start]
                && alert.Raised < _data.Times[start + readings]
            );

        return Statistics.Mean(planted.Select(fault => IsFound(fault.Key, fault.Value.First) ? 1.0 : 0));
    }
}
