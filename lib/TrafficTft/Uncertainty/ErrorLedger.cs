namespace TrafficTft;

/// <summary>An earlier forecast of one step, beside its reading. That is NaN if it is missing, suspect, or was still to come.</summary>
internal readonly record struct PastForecast(int Step, Band Band, double Actual);

/// <summary>A model's earlier forecasts against what was then read. Calibration, recent errors, levels and totals all read this.</summary>
internal sealed class ErrorLedger(Bands bands, Screening screening)
{
    private readonly int[] _origins = [.. bands.Request.Origins];

    /// <summary>Forecasts a request's sensors again, from other origins. There may be none.</summary>
    public static ErrorLedger Replay(
        ForecastRequest request,
        int[] origins,
        Screening screening,
        Func<ForecastRequest, Bands> forecast
    )
    {
        request = request with { Origins = origins };
        return new(origins.Length == 0 ? new Bands(request, 0, []) : forecast(request), screening);
    }

    /// <summary>The forecasts from one origin, with the readings as they were known at a later step.</summary>
    /// <param name="sensor">Its place in the request.</param>
    /// <param name="origin">One of the steps that were forecast from.</param>
    /// <param name="knownAt">No reading past it is given, and no fault that could not be told by then is known.</param>
    /// <param name="first">The first step ahead that is wanted, from 0.</param>
    /// <param name="stride">Between the steps ahead that are wanted.</param>
    public PastForecast[] Of(int sensor, int origin, int knownAt, int first = 0, int stride = 1)
    {
        Series readings = screening.ReadingsAt(bands.Request.Sensors[sensor], knownAt);
        Span<Band> window = bands.Window(sensor, Array.BinarySearch(_origins, origin));
        var forecasts = new PastForecast[(window.Length - first + stride - 1) / stride];
        for (int index = 0, ahead = first; index < forecasts.Length; index++, ahead += stride)
        {
            int step = origin + 1 + ahead;
            forecasts[index] = new(step, window[ahead], step <= knownAt ? readings[step] : double.NaN);
        }

        return forecasts;
    }
}
