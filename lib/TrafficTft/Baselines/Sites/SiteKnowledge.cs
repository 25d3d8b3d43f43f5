namespace TrafficTft;

/// <summary>What is known of some sites from their readings. All of it is counted, and none of it is trained.</summary>
/// <param name="Profiles">Each sensor's long profile, level and noise.</param>
/// <param name="Linked">Each sensor's neighbours by road.</param>
/// <param name="Correlated">The sensors whose departures move most like its own.</param>
/// <param name="Candidates">The other sensors that it may attend to.</param>
internal sealed record SiteKnowledge(
    LongProfiles Profiles,
    IReadOnlyDictionary<string, string[]> Linked,
    IReadOnlyDictionary<string, string[]> Correlated,
    IReadOnlyDictionary<string, Candidate[]> Candidates
)
{
    /// <summary>The holidays of training, which serve data that names none.</summary>
    public HolidayCalendar? Holidays { get; init; }

    /// <summary>Whether they were worked out from the readings, for want of a calendar.</summary>
    public bool HolidaysAreLearned { get; init; }

    /// <summary>What the fit had to decide. It is not stored.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; init; } = [];
}
