using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>The year of one sensor or group. NaN marks a figure that its readings do not define.</summary>
/// <param name="Name">The sensor's or the group's.</param>
/// <param name="Average">The AADT with its 80% range. For speeds and other quantities that are not added up, the mean reading.</param>
/// <param name="Method">How it was reached.</param>
public sealed record AnnualSite(string Name, Ranged Average, AadtMethod Method)
{
    /// <summary>Whether it is a group.</summary>
    public bool IsGroup { get; internal init; }

    /// <summary>The share of the year's traffic that was not observed.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double EstimatedShare { get; internal init; }

    /// <summary>The mean of the 84 means of each weekday in each month, from wholly observed days alone.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Aashto { get; internal init; }

    /// <summary>The average from Monday to Friday, holidays included.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Weekday => Weekdays.Mean;

    /// <summary>That of Saturdays and Sundays.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Weekend => Weekends.Mean;

    /// <summary>The 30th-highest observed hour of a permanent counter, over its AADT.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double K30 => Hours.K30;

    /// <summary>For a group of two, the heavier one's share of that hour.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double D => Hours.D;

    /// <summary>From the year before, as a share, with its 80% range.</summary>
    public Ranged Change { get; internal init; } = Ranged.None;

    internal SiteYear Year { get; init; } = null!;

    internal DayMean Weekdays { get; init; }

    internal DayMean Weekends { get; init; }

    internal HourFigures Hours { get; init; }

    /// <summary>The share of the year before's traffic that was not observed.</summary>
    internal double EarlierEstimatedShare { get; init; } = double.NaN;
}
