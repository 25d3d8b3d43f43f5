namespace TrafficTft;

/// <summary>Asks a <see cref="CustomForecaster"/> for each window in turn, shows it only the past, and checks its answers.</summary>
internal sealed class CustomPredictor : Predictor
{
    private readonly CustomForecaster _model;
    private readonly Stored _stored;
    private readonly IReadOnlyDictionary<string, IReadOnlyList<double>> _learned;

    private CustomPredictor(CustomForecaster model, Stored stored, int horizon)
        : base(stored.History, horizon)
    {
        _model = model;
        _stored = stored;
        _learned = stored
            .Learned.ToDictionary(entry => entry.Key, IReadOnlyList<double> (entry) => entry.Value.AsReadOnly())
            .AsReadOnly();
    }

    public override IReadOnlyList<double> Levels => Calibration.Levels;

    public override bool ReadsOtherSensors => true;

    public override string Summary =>
        _learned.Count == 0 ? base.Summary : Words.Count(_learned.Values.Sum(numbers => numbers.Count), "parameter");

    public override string Fallback => "The model's own code decides how each is forecast.";

    public static CustomPredictor Fit(CustomForecaster model, FitJob job, TrafficData training)
    {
        HolidayCalendar? holidays = training.Holidays ?? (job.Start as CustomPredictor)?._stored.Holidays;
        IReadOnlyDictionary<string, double[]>? learned = model.CallLearn(training with { Holidays = holidays }, job);
        BadInputException.ThrowUnless(
            learned is not null && learned.Values.All(numbers => numbers is not null),
            $"Learn of the model {model.Name} gave null. Return a dictionary with an array under each name."
        );
        Dictionary<string, double[]> copy = learned.ToDictionary(entry => entry.Key, entry => entry.Value.ToArray());
        return new(model, new Stored(job.History, copy, holidays), job.Horizon);
    }

    public static CustomPredictor Restore(CustomForecaster model, PredictorState state, int horizon) =>
        new(model, state.Read<Stored>(), horizon);

    public override PredictorState Save() => PredictorState.Of(_stored);

    public override Predictor WithHeldOut(FitJob job) =>
        job.Options.LearnsHeldOut ? Fit(_model, job with { History = History }, job.Data) : this;

    public override double[] Predict(ForecastRequest request)
    {
        TrafficData data = request.Data with { Holidays = request.Data.Holidays ?? _stored.Holidays };
        int perWindow = Horizon * Levels.Count;
        var values = new double[checked(request.Windows * perWindow)];
        void PredictFrom(int originPlace)
        {
            TrafficData past = data.Take(request.Origins[originPlace] + 1);
            foreach ((int sensorPlace, int sensor) in request.Sensors.Index())
            {
                request.Cancellation.ThrowIfCancellationRequested();
                int window = (sensorPlace * request.Origins.Count) + originPlace;
                Fill(values.AsSpan(window * perWindow, perWindow), new ForecastContext(past, sensor, Horizon, _learned));
            }
        }

        Cores.For(request.Origins.Count, PredictFrom, request.Cancellation);
        return values;
    }

    /// <summary>One window's [step, level]. A model with no band has its point at all three levels.</summary>
    private void Fill(Span<double> values, ForecastContext context)
    {
        double[] forecast = CheckedForecast(context);
        IReadOnlyList<(double Lower, double Upper)>? band = _model.CallPredictBand(context, forecast.AsReadOnly());
        if (band is not null && band.Count != Horizon)
        {
            throw Fault(
                context,
                $"a band of {Words.Count(band.Count, "step")}",
                $"PredictBand must give {Horizon}, one for each step of the horizon."
            );
        }

        for (int step = 0; step < Horizon; step++)
        {
            double point = forecast[step];
            (double lower, double upper) = band?[step] ?? (point, point);
            if (!(lower <= point && point <= upper && double.IsFinite(upper - lower)))
            {
                throw Fault(
                    context,
                    $"a band from {lower:G6} to {upper:G6} around {point:G6} at step {step + 1}",
                    "PredictBand must give finite edges, with the forecast between them."
                );
            }

            ReadOnlySpan<double> quantiles = [lower, point, upper];
            quantiles.CopyTo(values[(step * Levels.Count)..]);
        }
    }

    private double[] CheckedForecast(ForecastContext context)
    {
        double[] forecast = [.. _model.CallPredict(context) ?? []];
        if (forecast.Length != Horizon)
        {
            throw Fault(
                context,
                $"{Words.Count(forecast.Length, "value")}",
                $"Predict must give {Horizon}, one for each step of the horizon."
            );
        }

        int step = Array.FindIndex(forecast, value => !double.IsFinite(value));
        return step < 0
            ? forecast
            : throw Fault(
                context,
                $"{forecast[step]} at step {step + 1}",
                "Predict must give finite numbers. A reading is NaN if it is missing, was screened out, or lies after the origin."
            );
    }

    private BadInputException Fault(ForecastContext context, FormattableString given, string rule) =>
        new($"The model {_model.Name} gave {FormattableString.Invariant(given)} {context.Place}. {rule}");

    /// <summary>The holidays of training serve data that names none.</summary>
    private sealed record Stored(int History, Dictionary<string, double[]> Learned, HolidayCalendar? Holidays);
}
