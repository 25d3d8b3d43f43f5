using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>How an annual average was reached.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<AadtMethod>))]
public enum AadtMethod
{
    /// <summary>There is none: no day was counted.</summary>
    None,

    /// <summary>The counter ran for most of the year, and its missing days are estimated.</summary>
    Permanent,

    /// <summary>A shorter count, expanded through the permanent counters that behave like it.</summary>
    Expanded,

    /// <summary>The plain mean of the days counted, as no permanent counter could expand them. It may follow the season.</summary>
    MeanOfDays,
}

/// <summary>One site's year.</summary>
/// <param name="Method">How it was reached.</param>
/// <param name="Average">The mean day, with its 80% range.</param>
/// <param name="Daily">The amount of each day of the year, counted or estimated. A mean of days has NaN for the others.</param>
internal sealed record YearEstimate(AadtMethod Method, Ranged Average, double[] Daily)
{
    /// <summary>The numbers of the days that it rests on, rising.</summary>
    public int[] Days { get; init; } = [];

    /// <summary>How many permanent counters expanded it.</summary>
    public int Peers { get; init; }

    public DateOnly? From => Days is [var first, ..] ? DateLayout.DateOf(first) : null;

    public DateOnly? To => Days is [.., var last] ? DateLayout.DateOf(last) : null;

    public static string NameOf(AadtMethod method) =>
        method == AadtMethod.None ? "" : System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(method.ToString());
}
