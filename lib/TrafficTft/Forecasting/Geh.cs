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
    private static readonly TimeSpan Moving = TimeSpan.FromMinutes(15);

    /// <summary>sqrt(2 (p - y)^2 / (p + y)), with both flows in vehicles per hour. It is 0 where both are 0.</summary>
    public static double Of(double forecastFlow, double actualFlow) =>
        forecastFlow == actualFlow
            ? 0
            : Math.Sqrt(2 * Math.Pow(forecastFlow - actualFlow, 2) / (Math.Abs(forecastFlow) + Math.Abs(actualFlow)));

    /// <summary>
    /// Scores a forecast against its data, at one step ahead or pooled over all. The 15 minutes join the forecasts that consecutive
    /// origins made for the same number of steps ahead, and are left out where a reading is missing.
    /// </summary>
    /// <exception cref="BadInputException">The data is not counts or flows.</exception>
    public static GehScores Of(Forecast forecast, GehOptions? options = null, int? step = null)
    {
        (options ??= new GehOptions()).Validate();
        Forecast.RequireStep(step ?? 1, forecast.Horizon);
        double toHourly = ToHourly(forecast.Data) ?? throw new BadInputException(WhyNot(forecast.Data)!);
        double Share(int length) =>
            Statistics.Mean(
                Enumerable
                    .Range(step - 1 ?? 0, step is null ? forecast.Horizon : 1)
                    .SelectMany(ahead => Means(forecast, ahead, length))
                    .Select(mean =>
                        double.IsNaN(mean.Actual + mean.Forecast) ? double.NaN
                        : Of(toHourly * mean.Forecast, toHourly * mean.Actual) < options.Threshold ? 1
                        : 0
                    )
            );
        bool? Verdict(double share) => double.IsNaN(share) ? null : share > options.Acceptance;
        long ticks = forecast.Data.Times.Step.Ticks;
        (double single, double moving) = (Share(1), Moving.Ticks % ticks == 0 ? Share((int)(Moving.Ticks / ticks)) : double.NaN);
        return new(single, Verdict(single), moving, Verdict(moving));
    }

    /// <summary>Why the statistic does not apply to some data, or null if it does.</summary>
    public static string? WhyNot(TrafficData data) =>
        data.Quantity switch
        {
            Quantity.Count or Quantity.HourlyFlow => null,
            Quantity.Other =>
                "GEH does not apply: it is defined on vehicles per hour, and these values are scaled or of no known unit. If they are vehicles, set the quantity to count or hourly-flow.",
            var other =>
                $"GEH does not apply: it is defined on vehicles per hour, and this data measures {other.ToString().ToLowerInvariant()}.",
        };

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

    // The mean of three 5-minute counts times 12 is their sum times 4.
    private static IEnumerable<(double Forecast, double Actual)> Means(Forecast forecast, int ahead, int length)
    {
        IReadOnlyList<int> origins = forecast.Origins;
        for (int run = 0; run < forecast.Sensors.Count * origins.Count; run++)
        {
            if (
                run % origins.Count is var first
                && first + length <= origins.Count
                && origins[first + length - 1] - origins[first] == length - 1
            )
            {
                (double value, double actual) = (0, 0);
                for (int offset = 0; offset < length; offset++)
                {
                    var point = new ForecastPoint(forecast, ((run + offset) * forecast.Horizon) + ahead);
                    (value, actual) = (value + point.Value, actual + point.Actual);
                }

                yield return (value / length, actual / length);
            }
        }
    }
}
