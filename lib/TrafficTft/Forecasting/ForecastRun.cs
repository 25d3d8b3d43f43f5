namespace TrafficTft;

/// <summary>The stages of one forecast, in order: screening, the model, calibration, recent errors, thin evidence, the guard, the bounds and events.</summary>
internal sealed class ForecastRun(TrainedModel model, ForecastRequest request, Screening screening, ForecastMemory? memory = null)
{
    private readonly ForecastGuard _guard = new(model.Records);
    private readonly ThinEvidence _thin = new(model, screening);
    private readonly OutlookDoubts _doubts = new();
    private readonly EventEffects _events = new(model, request.Data, screening);
    private readonly Predictor _predictor = model.Predictor;

    /// <summary>With the levels, totals and details that the options ask for.</summary>
    public Forecast Run(ForecastOptions options, IEnumerable<Diagnostic> warnings)
    {
        Forecast forecast = Part(request, options);
        forecast.Holidays = request.Data.Holidays ?? model.Holidays;
        forecast.WithDetails = Later(
            model,
            request with
            {
                Cancellation = default,
            },
            screening,
            options with
            {
                Details = true,
            },
            warnings
        );
        forecast.Diagnostics = warnings
            .Concat(screening.BearingOn(request.Sensors, request.OriginRange))
            .Concat(Diagnostics(options))
            .InOrder();
        return forecast;
    }

    /// <summary>Some of the request's sensors and origins, with no warnings. Those are gathered for the whole request.</summary>
    public Forecast Part(ForecastRequest part, ForecastOptions options)
    {
        Thresholds? thresholds = Thresholds.Of(part.Data, options);
        Bands bands = Bands(part);
        Forecast plain = _events.On(bands).ToForecast(model.Forecaster.Name);
        if (!options.AsksForMore)
        {
            return plain;
        }

        var outlook = new Outlook(model, bands, screening, _events, options, Replayed);
        return options.AsksForTotals
            ? new TotalForecasts(outlook, options).Make(_doubts)
            : StepForecasts.Make(outlook, options, plain, thresholds, _doubts);
    }

    /// <summary>They are complete once every part has been made.</summary>
    public Diagnostic[] Diagnostics(ForecastOptions options) =>
        [
            .. _events.Diagnostics(request),
            .. _thin.Diagnostics(),
            .. new ForecastDoubts(model, request, screening).All(),
            .. _predictor.Diagnostics(request),
            .. _predictor.DiagnosticsOnItsOwn(request),
            .. model.Parts.StandingDiagnostics,
            .. _guard.Diagnostics(),
            .. _doubts.Diagnostics(request, options, model.Horizon),
        ];

    public Bands Bands() => Bands(request);

    /// <summary>The point forecasts alone, before any event. Recent errors leave them as they are.</summary>
    public double[] Medians() => Array.ConvertAll(Guarded(Calibrated(request)).All.ToArray(), band => band.Median);

    /// <summary>For each window, what the width of its calibrated band is multiplied by.</summary>
    public double[] BandFactors() => BandFactors(request);

    /// <summary>A forecast outlives its run, so this holds neither the run nor a session's memory.</summary>
    private static Func<Forecast> Later(
        TrainedModel model,
        ForecastRequest request,
        Screening screening,
        ForecastOptions options,
        IEnumerable<Diagnostic> warnings
    ) => () => new ForecastRun(model, request, screening).Run(options, warnings);

    private double[] BandFactors(ForecastRequest part) =>
        new RecentErrors(part, screening, _predictor, model.Calibration.Until).Factors(past =>
            memory?.Calibrated.Of(past, Calibrated) ?? Calibrated(past)
        );

    /// <summary>In a run of their own, as what is doubtful in them does not bear on this forecast.</summary>
    private Bands Replayed(ForecastRequest past)
    {
        Bands Anew(ForecastRequest some) => new ForecastRun(model, some, screening, memory).Bands();
        return memory?.Finished.Of(past, Anew) ?? Anew(past);
    }

    private Bands Bands(ForecastRequest part)
    {
        BadInputException.ThrowUnless(
            (long)part.Sensors.Count * part.Origins.Count * model.Horizon * Math.Max(3, _predictor.Levels.Count)
                <= Array.MaxLength,
            $"{Words.Count(part.Sensors.Count, "sensor")} at {Words.Count(part.Origins.Count, "origin")} are more than one forecast can hold. Ask for fewer at a time, or run a backtest."
        );
        Bands bands = Calibrated(part);
        foreach ((int window, double factor) in BandFactors(part).Index())
        {
            foreach (ref Band band in bands.All.Slice(window * model.Horizon, model.Horizon))
            {
                band = band.Widened(factor);
            }
        }

        Guarded(bands);
        if (!model.Forecaster.IsAsPublished)
        {
            LeastWidth.Apply(model, bands, screening);
            bands.Clamp(model.Schema.Floor(), model.Ceiling);
        }

        return bands;
    }

    private Bands Guarded(Bands bands)
    {
        if (!model.Forecaster.IsAsPublished)
        {
            _guard.Apply(bands, screening, _thin.Apply(bands));
        }

        bands.Clamp(model.Schema.Floor(), model.Ceiling);
        return bands;
    }

    private Bands Calibrated(ForecastRequest some)
    {
        double[] OfPart(ForecastRequest part) =>
            model.Calibration.Apply(TrafficTft.Bands.Of(_predictor, part with { LevelsOf = model.LevelsOf })).Values;
        bool GoesAlone(int sensor) => _predictor.FitsNewSensors && !model.Knows(some.Data.Sensors[sensor]);
        return new(some, model.Horizon, ScreenedViews.Gather(some, screening, _predictor.ReadsOtherSensors, OfPart, GoesAlone));
    }
}
