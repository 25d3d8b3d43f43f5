using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>The stages of one forecast, in order: screening, the model, calibration, recent errors, the guard and the floor.</summary>
internal sealed class ForecastRun(TrainedModel model, ForecastRequest request, Screening screening)
{
    private readonly ForecastGuard _guard = new(model.Records, model.Horizon);
    private readonly Predictor _predictor = model.Predictor;

    public Forecast Run(IEnumerable<string> warnings)
    {
        double[] values = Calibrated(request);
        RecentErrors.Widen(values, BandFactors());
        if (!model.Forecaster.IsAsPublished)
        {
            _guard.Apply(request, values, screening);
        }

        TensorPrimitives.Max(values, model.Schema.Floor(), values);
        Screening known = screening.At(request.Origins[^1]);
        return new Forecast(model.Forecaster.Name, request, model.Horizon, Calibration.Levels, values)
        {
            ScreeningWarnings = [.. known.Warnings()],
            OtherWarnings = [.. warnings, .. Fallbacks(known.Screened()), .. _predictor.Warnings(request), .. _guard.Warnings()],
        };
    }

    /// <summary>For each window, what the width of its calibrated band is multiplied by.</summary>
    public double[] BandFactors() =>
        new RecentErrors(request, screening, _predictor, model.Calibration.Until).Factors(Calibrated);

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
