using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>Which inputs a network is given.</summary>
internal enum InputSet
{
    /// <summary>The calendar, the usual traffic, departures from it, and the data's covariates.</summary>
    [JsonStringEnumMemberName("moving")]
    Standard,

    /// <summary>The same, and the time of day as a category.</summary>
    [JsonStringEnumMemberName("moving-with-time-of-day")]
    StandardWithTimeOfDay,

    /// <summary>What tft read in format version 1, whose usual traffic is frozen.</summary>
    [JsonStringEnumMemberName("standard")]
    Version1,

    /// <summary>What stid read in format version 1.</summary>
    [JsonStringEnumMemberName("standard-with-time-of-day")]
    Version1WithTimeOfDay,

    /// <summary>The thesis's columns, derived from the times, the readings and the static covariates.</summary>
    Thesis,

    /// <summary>The thesis's columns, which the data already holds as covariates.</summary>
    ThesisAsGiven,

    /// <summary>The reading alone.</summary>
    Reading,

    /// <summary>The attention report's calendar, Fourier terms, lags and rolling statistics, and the data's covariates.</summary>
    Engineered,

    /// <summary>The reading with its mask, the time and the series' age.</summary>
    MaskedWithTime,
}

internal static class InputSets
{
    public static bool IsThesis(this InputSet set) => set is InputSet.Thesis or InputSet.ThesisAsGiven;

    public static bool ReadsUsualTraffic(this InputSet set) => set.IsStandard() || set.IsVersion1();

    public static bool IsStandard(this InputSet set) => set is InputSet.Standard or InputSet.StandardWithTimeOfDay;
}
