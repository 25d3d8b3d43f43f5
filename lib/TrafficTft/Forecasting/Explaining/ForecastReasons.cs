namespace TrafficTft;

/// <summary>Says why a forecast is what it is, in the data's unit.</summary>
public static class ForecastReasons
{
    /// <summary>Takes one forecast apart, for any model. By default it is the sensor and step that lie furthest from their usual value.</summary>
    /// <param name="model">The model.</param>
    /// <param name="data">Its readings.</param>
    /// <param name="step">The step ahead, from 1.</param>
    /// <param name="options">The sensors to choose among, and the origin. Of several origins, the last is taken.</param>
    /// <param name="cancellation">Checked between forecasts.</param>
    /// <exception cref="BadInputException">There is no such step, totals are asked for, or the data does not suit the model.</exception>
    public static ForecastParts TakeApart(
        this TrainedModel model,
        TrafficData data,
        int? step = null,
        ForecastOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(data);
        options ??= new ForecastOptions();
        BadInputException.ThrowUnless(!options.AsksForTotals, "A total cannot be taken apart. Ask for a single sensor and step.");
        Forecast.RequireStep(step ?? 1, model.Horizon);
        data = model.Accept(data, out IReadOnlyList<Diagnostic> warnings);
        ForecastRequest request = options.ToRequest(data, model.Predictor.History, [data.Steps - 1], cancellation);
        request = request with { Origins = [request.Origins[^1]] };
        Screening screening = model.ScreeningOf(data, options, cancellation);

        var events = new EventEffects(model, data, screening);
        (int sensor, int chosen) = MostUnusual(model, model.Screened(request, options), events, step);
        int candidates = request.Sensors.Count;
        request = request with { Sensors = [sensor] };
        Forecast forecast = new ForecastRun(model, request, screening).Run(new ForecastOptions(), warnings);
        bool isStale = Outlook.IsStale(data, events, sensor, request.Origins[0]);
        forecast.Diagnostics = forecast.Diagnostics.Concat(forecast.StaleAmong(isStale ? forecast.Sensors : [])).InOrder();
        ForecastRequest screened = model.Screened(request, options);
        double[] withoutEvents = events.IsEmpty
            ? [.. forecast.Points.Select(point => point.Value)]
            : new ForecastRun(model, request, screening).Medians();
        (string, double[])[] parts = new WhatIf(model, screened).Parts(withoutEvents);
        return new(forecast, chosen, [.. parts[..^1], .. PartsOf(events, request, withoutEvents, model.Ceiling), parts[^1]])
        {
            ChosenAmong = (candidates, step is null ? model.Horizon : 1),
            LeanedOn = model.Predictor.DaysLeanedOn(screened, chosen),
        };
    }

    /// <summary>What each kind of event adds, as they act one after the other.</summary>
    private static IEnumerable<(string, double[])> PartsOf(
        EventEffects events,
        ForecastRequest request,
        double[] medians,
        double ceiling
    )
    {
        Dictionary<string, double[]> parts = [];
        int origin = request.Origins[0];
        for (int ahead = 0; ahead < medians.Length; ahead++)
        {
            double value = medians[ahead];
            foreach ((TrafficEvent one, Effect effect) in events.Each(request.Sensors[0], origin, origin + 1 + ahead))
            {
                string name = one.IsClosure ? "the closure" : $"the event '{one.Kind}'";
                parts.TryAdd(name, new double[medians.Length]);
                parts[name][ahead] += Math.Min(ceiling, effect.Factor * value) - Math.Min(ceiling, value);
                value *= effect.Factor;
            }
        }

        return parts.Select(part => (part.Key, part.Value));
    }

    private static (int Sensor, int Step) MostUnusual(TrainedModel model, ForecastRequest request, EventEffects events, int? only)
    {
        int origin = request.Origins[0];
        double[] medians = new ForecastRun(model, request, Screening.Off(request.Data)).Medians();
        NetworkUsual usual = model.UsualAt(
            Screening.Off(request.Data),
            model.CalendarFor(request.Data, request.OriginRange),
            origin
        );
        return (
            from sensor in request.Sensors.Index()
            from step in only is { } given ? [given] : Enumerable.Range(1, model.Horizon)
            let distance = Math.Abs(
                (events.At(sensor.Item, origin, origin + step).Factor * medians[(sensor.Index * model.Horizon) + step - 1])
                    - usual.At(sensor.Item, origin + step).Value
            )
            select (Choice: (sensor.Item, step), Distance: double.MaxNumber(distance, 0))
        )
            .MaxBy(candidate => candidate.Distance)
            .Choice;
    }
}
