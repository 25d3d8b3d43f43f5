namespace TrafficTft;

/// <summary>One sensor's Fourier terms, and the ARIMA of what they leave.</summary>
internal sealed record SensorSarima(FourierTerms Terms, ArimaFit Arima)
{
    /// <summary>More readings than these change the few coefficients too little to be worth their time.</summary>
    private const int MostSteps = 10_000;

    public static SensorSarima Fit(
        Sarima options,
        TrafficData data,
        int sensor,
        CancellationToken cancellation,
        FourierTerms? earlier = null
    )
    {
        int day = data.Times.StepsPerDay;
        int harmonics = Math.Min(
            options.Harmonics ?? (options.SeasonalDifferences > 0 || data.Steps < 2 * day ? 0 : Math.Min(day / 3, 16)),
            day / 2
        );
        var terms = FourierTerms.Fit(data, sensor, harmonics, byKind: harmonics > 0, earlier);
        Func<int, double> curve = terms.On(data.Times, data.Holidays);
        int end = data.Readings[sensor].ObservedSteps().LastOrDefault() + 1;
        double[] residuals =
        [
            .. Enumerable
                .Range(0, end)
                .TakeLast(MostSteps)
                .Select(step => data[sensor, step] - curve(step))
                .SkipWhile(double.IsNaN),
        ];
        var estimation = new ArimaEstimation(residuals, options.MaxIterations, cancellation);
        return new(terms, OrderSearch.Fit(options, options.SeasonOf(data.Times), residuals, estimation));
    }
}

/// <summary>Forecasts by running each sensor's filter once through the data, so a later origin updates the state and nothing is fitted again.</summary>
internal sealed class SarimaPredictor(Sarima options, SarimaPredictor.Stored fitted, int horizon)
    : Predictor(fitted.History, horizon)
{
    public Stored Fitted => fitted;

    public IReadOnlyDictionary<string, SensorSarima> BySensor => fitted.BySensor;

    public override IReadOnlyList<double> Levels => Calibration.Levels;

    public override bool KeepsItsPattern => true;

    public override bool KnowsHolidays => true;

    public override string Fallback => "Each gets a SARIMA of its own, fitted on its earlier readings.";

    public override string Summary =>
        BySensor.Values.ToArray() is [var (_, only)]
            ? FormattableString.Invariant(
                $"{only.Model.Order}, AIC {(2 * (only.Model.Order.Coefficients() + 1)) - (2 * only.LogLikelihood):0.0}"
            )
            : Words.List(
                BySensor
                    .Values.CountBy(sensor => sensor.Arima.Model.Order)
                    .OrderByDescending(order => order.Value)
                    .Select(order => $"{order.Key} at {Words.Count(order.Value, "sensor")}"),
                most: 3
            );

    public override IEnumerable<Diagnostic> FitDiagnostics =>
        Finding.PoorFit.For(BySensor.Where(sensor => !sensor.Value.Arima.Converged).Select(sensor => sensor.Key), names =>
            $"sarima did not converge for {names}. The best coefficients found are used. Raise max-iterations, or give lower orders."
        );

    public override PredictorState Save() => PredictorState.Of(fitted);

    public override double[] Predict(ForecastRequest request)
    {
        var bySensor = new double[request.Sensors.Count][];
        Cores.For(
            bySensor.Length,
            position => bySensor[position] = [.. Predict(request, request.Sensors[position])],
            request.Cancellation
        );
        return [.. bySensor.SelectMany(values => values)];
    }

    /// <summary>
    /// Where the fit of a new sensor ends. It moves eight times as the readings double, so that nearby origins share a fit, and no
    /// origin depends on which others are asked for.
    /// </summary>
    private static int EndOfFit(int first, int origin)
    {
        int steps = Math.Max(1, origin + 1 - first);
        int dropped = Math.Max(0, int.Log2(steps) - 3);
        return Math.Min(origin + 1, first + (steps >> dropped << dropped));
    }

    private IEnumerable<double> Predict(ForecastRequest request, int sensor)
    {
        TrafficData data = request.Data with { Holidays = request.Data.Holidays ?? fitted.Holidays };
        request = request with { Data = data };
        int first = data.Readings[sensor].ObservedSteps().FirstOrDefault(data.Steps);
        return BySensor.TryGetValue(data.Sensors[sensor], out SensorSarima? known)
            ? Predict(request, sensor, known)
            : request
                .Origins.GroupBy(origin => EndOfFit(first, origin))
                .SelectMany(origins =>
                    Predict(
                        request with
                        {
                            Origins = [.. origins],
                        },
                        sensor,
                        SensorSarima.Fit(options, data.Take(origins.Key), sensor, request.Cancellation)
                    )
                );
    }

    private IEnumerable<double> Predict(ForecastRequest request, int sensor, SensorSarima model)
    {
        TrafficData data = request.Data;
        (FourierTerms terms, ArimaFit arima) = model;
        (Func<int, double> curve, var filter) = (terms.On(data.Times, data.Holidays), new ArimaFilter(arima.Model));
        int next = data.Readings[sensor].ObservedSteps().FirstOrDefault(data.Steps);
        foreach (int origin in request.Origins)
        {
            request.Cancellation.ThrowIfCancellationRequested();
            for (; next <= origin; next++)
            {
                filter.Step(data[sensor, next] - curve(next));
            }

            foreach ((int ahead, (double mean, double variance)) in filter.Forecast(Horizon).Index())
            {
                (double centre, double reach) = (
                    curve(origin + 1 + ahead) + mean,
                    Band.NormalReach * Math.Sqrt(variance * arima.Variance)
                );
                yield return centre - reach;
                yield return centre;
                yield return centre + reach;
            }
        }
    }

    public sealed record Stored(int History, HolidayCalendar? Holidays, IReadOnlyDictionary<string, SensorSarima> BySensor);
}
