namespace TrafficTft;

/// <summary>Splits a request into parts, each of which sees the readings screened as they could be at its own origins.</summary>
internal static class ScreenedViews
{
    /// <summary>Computes each part, and lays the results out by sensor and then by origin, as for the whole request.</summary>
    /// <param name="request">With the readings as given.</param>
    /// <param name="screening">Of those readings.</param>
    /// <param name="readsOtherSensors">If not, a fault splits the origins of its own sensor alone.</param>
    /// <param name="compute">Gives the same number of values for each window of a part.</param>
    /// <param name="goesAlone">The sensors for which each origin must be a part of its own.</param>
    public static TValue[] Gather<TValue>(
        ForecastRequest request,
        Screening screening,
        bool readsOtherSensors,
        Func<ForecastRequest, TValue[]> compute,
        Func<int, bool>? goesAlone = null
    )
    {
        Dictionary<int, int> sensorPlaces = request.Sensors.Index().ToDictionary(sensor => sensor.Item, sensor => sensor.Index);
        int[] origins = [.. request.Origins];
        TValue[]? whole = null;
        foreach (ForecastRequest part in Parts(request, screening, readsOtherSensors).SelectMany(part => Split(part, goesAlone)))
        {
            TValue[] values = compute(part);
            if (part.Windows == request.Windows)
            {
                return values;
            }

            int perWindow = values.Length / part.Windows;
            int perSensor = perWindow * part.Origins.Count;
            int firstOrigin = Array.BinarySearch(origins, part.Origins[0]);
            whole ??= new TValue[checked(request.Windows * perWindow)];
            foreach ((int place, int sensor) in part.Sensors.Index())
            {
                int window = (sensorPlaces[sensor] * origins.Length) + firstOrigin;
                Array.Copy(values, place * perSensor, whole, window * perWindow, perSensor);
            }
        }

        return whole!;
    }

    private static IEnumerable<ForecastRequest> Split(ForecastRequest part, Func<int, bool>? goesAlone) =>
        from sensors in part.Sensors.GroupBy(sensor => goesAlone?.Invoke(sensor) == true)
        from origins in part.Origins.Chunk(sensors.Key ? 1 : part.Origins.Count)
        select part with
        {
            Sensors = [.. sensors],
            Origins = origins,
        };

    private static IEnumerable<ForecastRequest> Parts(ForecastRequest request, Screening screening, bool readsOtherSensors)
    {
        const int Together = -1;
        int[] origins = [.. request.Origins];
        IEnumerable<int> everySensor = Enumerable.Range(0, request.Data.Sensors.Count);
        return from sensors in request.Sensors.GroupBy(sensor =>
                !readsOtherSensors && screening.TurningPoints(sensor, origins).Length > 0 ? sensor : Together
            )
            from view in screening.Views(request.Origins, readsOtherSensors ? everySensor : sensors)
            select new ForecastRequest(view.Data, [.. sensors], view.Origins, request.Cancellation);
    }
}
