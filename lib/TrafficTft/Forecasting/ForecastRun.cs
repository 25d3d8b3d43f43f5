using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>The stages of one forecast, in order: screening, the model, calibration, recent errors, the guard and the floor.</summary>
internal sealed class ForecastRun(TrainedModel model, ForecastRequest request, Screening screening)
{
    private readonly ForecastGuard _guard = new(model.Records, model.Horizon);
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
        double[] bands = Bands();
        Screening known = screening.At(request.Origins[^1]);
        var plain = new Forecast(model.Forecaster.Name, request, model.Horizon, Calibration.Levels, bands)
        {
            ScreeningWarnings = [.. known.Warnings()],
            OtherWarnings = [.. warnings, .. Fallbacks(known.Screened()), .. _predictor.Warnings(request), .. _guard.Warnings()],
            WithDetails = WithDetails,
        };
        if (!options.AsksForMore)
        {
            return plain;
        }

        var outlook = new Outlook(model, request, screening, bands);
        return options.AsksForTotals
            ? new TotalForecasts(outlook, options).Make(plain)
            : StepForecasts.Make(outlook, options, plain);
    }

    /// <summary>[sensor, origin, step, level], at the three levels of calibration.</summary>
    public double[] Bands()
    {
        double[] bands = Calibrated(request);
        RecentErrors.Widen(bands, BandFactors());
        return Guarded(bands);
    }

    /// <summary>The point forecasts alone, which recent errors leave as they are.</summary>
    public double[] Medians() => [.. Guarded(Calibrated(request)).Chunk(Calibration.Levels.Count).Select(band => band[1])];

    /// <summary>For each window, what the width of its calibrated band is multiplied by.</summary>
    public double[] BandFactors() =>
        new RecentErrors(request, screening, _predictor, model.Calibration.Until).Factors(Calibrated);

    private double[] Guarded(double[] bands)
    {
        if (!model.Forecaster.IsAsPublished)
        {
            _guard.Apply(request, bands, screening);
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
            yield return $"{Words.List(silent)}: no reading in the {data.Times.Describe(reach + 1)} up to the last origin, so the forecast rests on older ones.";
        }
    }
}
