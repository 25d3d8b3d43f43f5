using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>When the GEH statistic accepts a forecast, and a model.</summary>
public sealed record GehOptions
{
    /// <summary>A forecast is accepted if its GEH is below this.</summary>
    public double Threshold { get; init; } = 5;

    /// <summary>A model is accepted if more than this share of its forecasts are.</summary>
    public double Acceptance { get; init; } = 0.85;

    internal void Validate() =>
        BadInputException.ThrowUnless(
            Threshold is > 0 and <= 1000 && Acceptance is > 0 and < 1,
            FormattableString.Invariant(
                $"The GEH threshold is {Threshold} and the share to accept is {Acceptance}. The first must be above 0, and the second between 0 and 1, such as 0.85."
            )
        );
}

/// <summary>The shares of forecasts that the GEH statistic accepts. A verdict is null where its share is NaN.</summary>
/// <param name="Share">Of the single values.</param>
/// <param name="IsAccepted">Whether that share is enough.</param>
/// <param name="Share15Min">Of the moving 15 minutes; NaN if the step does not divide that, or the origins are not consecutive.</param>
/// <param name="IsAccepted15Min">Whether that share is enough.</param>
public sealed record GehScores(
    [property: JsonConverter(typeof(FiniteOrNull))] double Share,
    bool? IsAccepted,
    [property: JsonConverter(typeof(FiniteOrNull))] double Share15Min,
    bool? IsAccepted15Min
);

/// <summary>The statistic of Geoffrey E. Havers, by which road authorities accept a traffic model. It is defined on hourly flows.</summary>
public static class Geh
{
    /// <summary>sqrt(2 (p - y)^2 / (p + y)), with both flows in vehicles per hour. It is 0 where both are 0.</summary>
    public static double Of(double forecastFlow, double actualFlow) =>
        forecastFlow == actualFlow
            ? 0
            : Math.Sqrt(
                2 * ((forecastFlow - actualFlow) * (forecastFlow - actualFlow)) / (Math.Abs(forecastFlow) + Math.Abs(actualFlow))
            );

    /// <summary>
    /// Scores a forecast against its data, at one step ahead or pooled over all. The 15 minutes join the forecasts that consecutive
    /// origins made for the same number of steps ahead, and are left out where a reading is missing.
    /// </summary>
    /// <exception cref="BadInputException">The data is not counts or flows.</exception>
    public static GehScores Of(Forecast forecast, GehOptions? options = null, int? step = null)
    {
        ArgumentNullException.ThrowIfNull(forecast);
        (options ??= new GehOptions()).Validate();
        Forecast.RequireStep(step ?? 1, forecast.Horizon);
        var places = new StepRange(0, forecast.Origins.Count);
        var tally = new GehTally(forecast.Data, forecast.Origins, places, forecast.Horizon, options);
        var values = new double[forecast.Horizon];
        int point = 0;
        foreach (int sensor in forecast.SensorIndices)
        {
            for (int place = 0; place < places.Count; place++)
            {
                foreach (ref double value in values.AsSpan())
                {
                    value = forecast.PointAt(point++);
                }

                tally.Add(sensor, place, values);
            }
        }

        return tally.ToScores(step);
    }

    /// <summary>Why the statistic does not apply to some data, or null if it does.</summary>
    public static string? WhyNot(TrafficData data)
    {
        ArgumentNullException.ThrowIfNull(data);
        return data.Quantity switch
        {
            Quantity.Count or Quantity.HourlyFlow => null,
            Quantity.Other =>
                "GEH does not apply: it is defined on vehicles per hour, and these values are scaled or of no known unit. If they are vehicles, set the quantity to count or hourly-flow.",
            var other =>
                $"GEH does not apply: it is defined on vehicles per hour, and this data measures {other.ToString().ToLowerInvariant()}.",
        };
    }

    /// <summary>What turns a reading into vehicles per hour, or null if nothing does.</summary>
    internal static double? ToHourly(TrafficData data) =>
        data.Quantity switch
        {
            Quantity.Count => TimeSpan.FromHours(1) / data.Times.Step,
            Quantity.HourlyFlow => 1,
            _ => null,
        };

    /// <summary>The hourly flows whose GEH against <paramref name="flow"/> equals the threshold.</summary>
    internal static (double Lower, double Upper) Band(double flow, double threshold)
    {
        (double centre, double reach) = (
            flow + (threshold * threshold / 4),
            threshold * Math.Sqrt((threshold * threshold) + (16 * flow)) / 4
        );
        return (Math.Max(0, centre - reach), centre + reach);
    }
}
