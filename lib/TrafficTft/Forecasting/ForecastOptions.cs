namespace TrafficTft;

/// <summary>Which forecasts to make or explain.</summary>
public sealed record ForecastOptions
{
    /// <summary>The sensors, by name; by default all.</summary>
    public IReadOnlyList<string>? Sensors { get; init; }

    /// <summary>The origins, each as the step of the last reading that its forecast may use.</summary>
    public IReadOnlyList<int>? Origins { get; init; }

    /// <summary>
    /// Whether to read suspect readings as they are. By default they count as missing, unless the model was fitted with
    /// <see cref="FitOptions.KeepSuspect"/>.
    /// </summary>
    public bool KeepSuspect { get; init; }

    internal ForecastRequest ToRequest(
        TrafficData data,
        int history,
        IEnumerable<int> usualOrigins,
        CancellationToken cancellation
    )
    {
        int[] origins = [.. (Origins ?? usualOrigins).Distinct().Order()];
        BadInputException.ThrowUnless(
            origins.Length > 0 && Sensors is not { Count: 0 },
            "Nothing is asked for. Give at least one sensor and one origin."
        );
        if (origins[0] < 0 || origins[^1] >= data.Steps)
        {
            throw new BadInputException(
                $"The origins run from step {origins[0]} to {origins[^1]}, and the data has steps 0 to {data.Steps - 1}."
            );
        }

        if (origins[0] + 1 < history)
        {
            throw new BadInputException(
                $"There are {data.Times.Describe(origins[0] + 1)} up to the origin, and the model needs {data.Times.Describe(history)}. Give more history."
            );
        }

        return Sensors is null
            ? ForecastRequest.AllSensors(data, origins, cancellation)
            : new ForecastRequest(data, [.. Sensors.Distinct().Select(data.IndexOf)], origins, cancellation);
    }
}
