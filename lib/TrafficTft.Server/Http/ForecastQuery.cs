using Microsoft.AspNetCore.Mvc;

namespace TrafficTft.Server;

/// <summary>The parameters of GET /forecast: filters, and the flags of the command forecast.</summary>
[System.Diagnostics.CodeAnalysis.SuppressMessage("Style", "IDE1006", Justification = "The names are those of the query.")]
internal sealed record ForecastQuery(
    string[]? sensor,
    string? from,
    string? to,
    string? format,
    bool? details,
    string? levels,
    string? per,
    bool? groups,
    string? above,
    string? below,
    string? origin,
    [FromQuery(Name = "keep-suspect")] bool? keepSuspect,
    bool? wait
)
{
    /// <summary>Each level is held for every sensor and step.</summary>
    private const int MostLevels = 25;

    /// <summary>Null if the plain forecast is asked for.</summary>
    /// <param name="data">That of the forecasts.</param>
    /// <param name="names">The sensors or groups asked for; null for all.</param>
    /// <param name="known">The server's groups.</param>
    public ForecastOptions? ToOptions(
        TrafficData data,
        string[]? names,
        IReadOnlyDictionary<string, IReadOnlyList<string>>? known
    )
    {
        var options = new ForecastOptions
        {
            Details = details == true,
            KeepSuspect = keepSuspect == true,
            Levels = TypedOptions.Levels("levels", levels),
            Above = TypedOptions.Threshold("above", above),
            Below = TypedOptions.Threshold("below", below),
            Per = per?.ToLowerInvariant() switch
            {
                null => null,
                "hour" => Period.Hour,
                "day" => Period.Day,
                _ => throw new BadInputException($"per takes hour or day, and not '{Words.Excerpt(per)}'."),
            },
            Groups = groups == true ? known!.Where(group => names?.Contains(group.Key) != false).ToDictionary() : null,
            Origins = origin is null
                ? null
                : [Typed.StepAt(data.Times, new(0, data.Steps), "origin", RowFilter.Repaired(origin))],
        };
        BadInputException.ThrowUnless(!(options.Levels?.Count > MostLevels), $"levels takes at most {MostLevels} shares.");
        return options == new ForecastOptions() ? null : options with { Sensors = groups == true ? null : names };
    }
}
