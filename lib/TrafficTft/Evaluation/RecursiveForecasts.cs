namespace TrafficTft;

/// <summary>Forecasts past a model's own horizon.</summary>
public static class RecursiveForecasts
{
    /// <summary>
    /// Feeds the model its own point forecasts of all sensors as readings, until they cover <paramref name="horizon"/> steps. Observed
    /// covariates count as missing after the origin. The result has no band, since the model takes its forecasts for facts.
    /// </summary>
    /// <exception cref="BadInputException">The horizon is not positive, or the data does not suit the model.</exception>
    public static Forecast ForecastRecursively(
        this TrainedModel model,
        TrafficData data,
        int horizon,
        ForecastOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        BadInputException.ThrowUnless(
            horizon is >= 1 and <= 100_000,
            $"The horizon is {horizon}. It must be from 1 to 100000 steps."
        );
        BadInputException.ThrowUnless(
            options?.AsksForMore != true,
            "A recursive forecast has no band, so it has no totals, levels or details. Train a model for the whole horizon."
        );
        data = model.Accept(data, out IReadOnlyList<Diagnostic> doubts);
        Screening screening = model.ScreeningOf(data, options, cancellation);
        ForecastRequest request = (options ?? new ForecastOptions()).ToRequest(
            data,
            model.Predictor.History,
            [data.Steps - 1],
            cancellation
        );
        var values = new double[checked(request.Sensors.Count * request.Origins.Count * horizon)];
        var warnings = new IReadOnlyList<Diagnostic>[request.Origins.Count];
        void ForecastFrom(int index)
        {
            int origin = request.Origins[index];
            TrafficData known = screening.Levelled(origin).Take(origin + 1);
            while (known.Steps <= origin + horizon)
            {
                Forecast next = model.Forecast(known, new ForecastOptions { KeepSuspect = true }, cancellation);
                warnings[index] ??= next.Diagnostics;
                known = known.Extended(model.Horizon, (sensor, step) => next.PointAt((sensor * model.Horizon) + step));
            }

            foreach ((int place, int sensor) in request.Sensors.Index())
            {
                int window = (place * request.Origins.Count) + index;
                known.Readings[sensor].CopyTo(origin + 1, values.AsSpan(window * horizon, horizon));
            }
        }

        Cores.For(request.Origins.Count, ForecastFrom, cancellation);
        return new Forecast($"{model.Forecaster.Name}, recursive", request, horizon, [0.5], values)
        {
            Diagnostics = warnings
                .SelectMany(some => some)
                .Concat(doubts)
                .Concat(screening.BearingOn(request.Sensors, request.OriginRange))
                .InOrder(),
        };
    }
}
