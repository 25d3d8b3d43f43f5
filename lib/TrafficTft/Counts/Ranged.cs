using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>A figure with the range in which the truth should lie. NaN marks what cannot be told.</summary>
/// <param name="Value">The estimate.</param>
/// <param name="Low">The lower end.</param>
/// <param name="High">The upper end.</param>
public readonly record struct Ranged(
    [property: JsonConverter(typeof(FiniteOrNull))] double Value,
    [property: JsonConverter(typeof(FiniteOrNull))] double Low,
    [property: JsonConverter(typeof(FiniteOrNull))] double High
)
{
    internal static Ranged None => new(double.NaN, double.NaN, double.NaN);

    /// <summary>How far the range reaches, as the logarithm of a factor.</summary>
    internal double Reach => High == Low ? 0 : Math.Log(High / Low) / 2;

    internal static Ranged Around(double value, double reach) => new(value, value * Math.Exp(-reach), value * Math.Exp(reach));

    /// <summary>A ratio as a change, such as -0.15 for 0.85.</summary>
    internal static Ranged ChangeBy(double ratio, double reach) =>
        double.IsFinite(ratio) && Around(ratio, reach) is var (value, low, high) ? new(value - 1, low - 1, high - 1) : None;

    /// <summary>Such as "-15.2% (-18.0% to -12.3%)".</summary>
    internal string AsChange()
    {
        static string Percent(double change) => FormattableString.Invariant($"{change:+0.0%;-0.0%;0.0%}");
        return double.IsNaN(Low) || Percent(Low) == Percent(High)
            ? Percent(Value)
            : $"{Percent(Value)} ({Percent(Low)} to {Percent(High)})";
    }
}
