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
}

internal static class InputSets
{
    public static bool IsThesis(this InputSet set) => set is InputSet.Thesis or InputSet.ThesisAsGiven;
}
