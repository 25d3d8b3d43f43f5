namespace TrafficTft;

/// <summary>Which inputs a network is given.</summary>
internal enum InputSet
{
    /// <summary>The calendar, the usual reading, departures from it, and the data's covariates.</summary>
    Standard,

    /// <summary>The same, and the time of day as a category.</summary>
    StandardWithTimeOfDay,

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

    /// <summary>Whether the network forecasts the departure from the usual reading.</summary>
    public static bool IsStandard(this InputSet set) => set is InputSet.Standard or InputSet.StandardWithTimeOfDay;
}
