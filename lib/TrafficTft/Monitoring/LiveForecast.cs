namespace TrafficTft;

/// <summary>A session's forecast at one moment. It never changes, so readers use it without holding the session up.</summary>
internal sealed class LiveForecast(TrainedModel model, Forecast plain, Screening screening, IReadOnlyList<Diagnostic> warnings)
{
    public TrainedModel Model => model;

    public TrafficData Data => plain.Data;

    /// <summary>The three quantiles of every sensor, with the usual traffic and the statuses. It has no means, which need replays.</summary>
    public Forecast Overview { get; } = WithUsual(model, plain, screening);

    /// <summary>As the forecast command gives it with no options.</summary>
    public Forecast Plain => plain;

    /// <summary>The reading that a forecast is scored against: NaN for a faulty one, and for one in an event.</summary>
    public double SoundReading(int sensor, int step) => screening.ReadingsAt(sensor, Data.Steps)[step];

    /// <summary>Any other forecast from the same readings. It replays the past for the sensors asked for, so few are quick.</summary>
    public Forecast With(ForecastOptions options, CancellationToken cancellation)
    {
        ForecastRequest request = model.RequestOf(Data, options, cancellation);
        return new ForecastRun(model, request, options.KeepSuspect ? Screening.Off(Data) : screening).Run(options, warnings);
    }

    private static Forecast WithUsual(TrainedModel model, Forecast plain, Screening screening)
    {
        TrafficData data = plain.Data;
        int origin = data.Steps - 1;
        var request = ForecastRequest.AllSensors(data, [origin], default);
        var events = new EventEffects(model, data, screening);
        NetworkUsual usual = model.UsualAt(
            screening,
            model.CalendarFor(data, request.OriginRange.Widened(model.Horizon, 0)),
            origin
        );
        var details = new PointDetails[data.Sensors.Count * model.Horizon];
        void Fill(int sensor)
        {
            SensorStatus status = Outlook.StatusOf(model, screening, events, data, sensor, origin);
            for (int ahead = 0; ahead < model.Horizon; ahead++)
            {
                details[(sensor * model.Horizon) + ahead] = new(double.NaN, usual.At(sensor, origin + 1 + ahead).Value, status);
            }
        }

        Cores.For(data.Sensors.Count, Fill, default);
        double[] values = [.. plain.Points.SelectMany(point => plain.Levels.Select((_, rank) => point.AtRank(rank)))];
        return new(plain.Model, request, model.Horizon, plain.Levels, values)
        {
            Details = details,
            Diagnostics = plain.Diagnostics,
            Holidays = plain.Holidays,
        };
    }
}
