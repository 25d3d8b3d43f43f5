using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>The stages of one forecast, in order: screening, the model, calibration, recent errors, the guard and the floor.</summary>
internal sealed class ForecastRun(TrainedModel model, ForecastRequest request, Screening screening)
{
    private readonly ForecastGuard _guard = new(model.Records, model.Horizon);
    private readonly OutlookDoubts _doubts = new();
    private readonly Predictor _predictor = model.Predictor;

    /// <summary>With the levels, totals and details that the options ask for.</summary>
    public Forecast Run(ForecastOptions options, IEnumerable<string> warnings)
    {
        Forecast WithDetails() =>
            new ForecastRun(model, request with { Cancellation = default }, screening).Run(
                options with
                {
                    Details = true,
                },
                warnings
            );
        Forecast forecast = Part(request, options);
        forecast.WithDetails = WithDetails;
        forecast.ScreeningWarnings = ScreeningWarnings();
        forecast.OtherWarnings = [.. warnings, .. OtherWarnings(options)];
        return forecast;
    }

    /// <summary>Some of the request's sensors and origins, with no warnings. Those are gathered for the whole request.</summary>
    public Forecast Part(ForecastRequest part, ForecastOptions options)
    {
        double[] bands = Bands(part);
        var plain = new Forecast(model.Forecaster.Name, part, model.Horizon, Calibration.Levels, bands);
        if (!options.AsksForMore)
        {
            return plain;
        }

        var outlook = new Outlook(model, part, screening, bands);
        return options.AsksForTotals
            ? new TotalForecasts(outlook, options).Make(_doubts)
            : StepForecasts.Make(outlook, options, plain, _doubts);
    }

    public string[] ScreeningWarnings() => [.. screening.At(request.Origins[^1]).Warnings()];

    /// <summary>They are complete once every part has been made.</summary>
    public string[] OtherWarnings(ForecastOptions options) =>
        [
            .. Fallbacks(screening.At(request.Origins[^1]).Screened()),
            .. _predictor.Warnings(request),
            .. _guard.Warnings(),
            .. _doubts.Warnings(request, options, model.Horizon),
        ];

    /// <summary>[sensor, origin, step, level], at the three levels of calibration.</summary>
    public double[] Bands() => Bands(request);

    /// <summary>The point forecasts alone, which recent errors leave as they are.</summary>
    public double[] Medians() =>
        [.. Guarded(request, Calibrated(request)).Chunk(Calibration.Levels.Count).Select(band => band[1])];

    /// <summary>For each window, what the width of its calibrated band is multiplied by.</summary>
    public double[] BandFactors() => BandFactors(request);

    private double[] BandFactors(ForecastRequest part) =>
        new RecentErrors(part, screening, _predictor, model.Calibration.Until).Factors(Calibrated);

    private double[] Bands(ForecastRequest part)
    {
        BadInputException.ThrowUnless(
            (long)part.Sensors.Count * part.Origins.Count * model.Horizon * Math.Max(3, _predictor.Levels.Count)
                <= Array.MaxLength,
            $"{Words.Count(part.Sensors.Count, "sensor")} at {Words.Count(part.Origins.Count, "origin")} are more than one forecast can hold. Ask for fewer at a time, or run a backtest."
        );
        double[] bands = Calibrated(part);
        RecentErrors.Widen(bands, BandFactors(part));
        return Guarded(part, bands);
    }

    private double[] Guarded(ForecastRequest part, double[] bands)
    {
        if (!model.Forecaster.IsAsPublished)
        {
            _guard.Apply(part, bands, screening);
        }

        TensorPrimitives.Max(bands, model.Schema.Floor(), bands);
        return bands;
    }

    private double[] Calibrated(ForecastRequest some) =>
        ScreenedViews.Gather(some, screening, _predictor.ReadsOtherSensors, part =>
            model.Calibration.Apply(_predictor, part, _predictor.Predict(part))
        );

    private IEnumerable<string> Fallbacks(TrafficData data)
    {
        string[] unseen =
        [
            .. request
                .Sensors.Select(sensor => data.Sensors[sensor])
                .Where(sensor => !model.Records.ContainsKey(sensor) || !_predictor.Serves(sensor)),
        ];
        if (unseen.Length > 0)
        {
            yield return $"{model.Forecaster.Name} was not trained on {Words.List(unseen)}. {_predictor.Fallback}";
        }

        int reach = Math.Max(_predictor.History, data.Times.StepsPerDay) - 1;
        string[] silent =
        [
            .. request
                .Sensors.Where(sensor => double.IsNaN(data.Readings[sensor].Latest(request.Origins[^1], reach)))
                .Select(sensor => data.Sensors[sensor]),
        ];
        if (silent.Length > 0)
        {
            yield return $"{Words.List(silent)}: no reading in the {data.Times.Describe(reach + 1)} before the forecast starts, so it rests on older ones. "
                + "Check that the counter works, and that the export is complete.";
        }
    }
}
