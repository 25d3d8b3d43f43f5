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

    /// <summary>The quantile levels to give, each between 0 and 1; by default 0.1, 0.5 and 0.9.</summary>
    public IReadOnlyList<double>? Levels { get; init; }

    /// <summary>
    /// Totals over each hour or day, in place of single steps. Speeds and occupancies are averaged. A period that has begun includes
    /// its readings so far, and one that ends past the horizon is left out.
    /// </summary>
    public Period? Per { get; init; }

    /// <summary>Totals over the sensors of each named group, in place of single sensors.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Groups { get; init; }

    /// <summary>Whether each point also gets its mean, its usual value and its sensor's status.</summary>
    public bool Details { get; init; }

    /// <summary>Gives each point the <see cref="ForecastPoint.Chance"/> that its reading lies above this.</summary>
    public Threshold? Above { get; init; }

    /// <summary>Gives each point the chance that its reading lies below this, as speeds do in a jam.</summary>
    public Threshold? Below { get; init; }

    internal bool AsksForTotals => Per is not null || Groups is not null;

    /// <summary>Whether more is asked for than a model's own three quantiles of each step.</summary>
    internal bool AsksForMore => AsksForSpread || Details;

    /// <summary>Whether it needs the shape of the errors, or how they move together.</summary>
    internal bool AsksForSpread => AsksForTotals || Levels is not null || (Above ?? Below) is not null;

    /// <summary>In rising order.</summary>
    internal double[] CheckedLevels()
    {
        double[] levels = [.. (Levels ?? Calibration.Levels).Distinct().Order()];
        BadInputException.ThrowUnless(
            levels.Length is > 0 and < 1000 && levels.All(level => level is >= 0.001 and <= 0.999),
            $"The levels are {string.Join(", ", levels.Take(8).Select(Csv.Number))}. Give shares from 0.001 to 0.999, such as 0.05,0.5,0.95."
        );
        return levels;
    }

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
                $"There are {data.Times.Describe(origins[0] + 1)} up to the origin, the last reading that the forecast may use, and the model needs {data.Times.Describe(history)}. "
                    + "Give more history."
            );
        }

        return Sensors is null
            ? ForecastRequest.AllSensors(data, origins, cancellation)
            : new ForecastRequest(data, [.. Sensors.Distinct().Select(data.IndexOf)], origins, cancellation);
    }
}
