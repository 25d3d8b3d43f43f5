namespace TrafficTft.Server;

/// <summary>The reply to a table of readings.</summary>
/// <param name="Taken">The readings that are now on disk.</param>
/// <param name="Held">Those of them that lie ahead of the feed, and wait until it reaches them.</param>
/// <param name="Refused">How many could not be used.</param>
/// <param name="Refusals">The first of those, each with its cause.</param>
/// <param name="NewSensors">The names that had not come before.</param>
/// <param name="Origin">The last step that forecasts now read.</param>
/// <param name="Warnings">What looked wrong in the table.</param>
internal sealed record Receipt(
    long Taken,
    long Held,
    long Refused,
    IReadOnlyList<RefusedReading> Refusals,
    IReadOnlyList<string> NewSensors,
    string? Origin,
    IReadOnlyList<string> Warnings
);
