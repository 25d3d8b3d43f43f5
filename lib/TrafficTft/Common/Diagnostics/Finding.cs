using System.Text.Json;

namespace TrafficTft;

/// <summary>The kinds of diagnostic. Each name in kebab case is a released code, which docs/diagnostics.md explains.</summary>
internal enum Finding
{
    // Reading.
    GuessedLayout,
    LeftOut,
    MovedTimes,
    MissingReadings,
    ConflictingReadings,
    NegativeReadings,
    IncompleteSums,
    LongerStep,
    DoubtfulQuantity,
    NotLikeTraffic,
    DoubtfulPlace,
    SimulatedData,
    IdleOption,

    // Readings.
    SuspectReadings,
    RecentFault,
    OnlyZeros,
    LevelChanged,
    SilentSensor,
    EndsEarly,
    RefusedReadings,

    // Evidence.
    NewSensor,
    Borrowed,
    NeverCounted,
    NoHistory,
    FewReadings,
    UnseenInput,
    AbsentSensor,
    UnlikeTraining,
    OutsidePretraining,
    OutOfRange,
    NotWatched,

    // Clocks and calendars.
    DoubtfulClock,
    ClockChangeAhead,
    InferredHolidays,
    UnknownHolidays,
    Event,
    UnknownEvent,

    // Training.
    PoorFit,
    Uncalibrated,
    OldModel,
    Unavailable,

    // Results.
    Hindsight,
    RoughTails,
    PartialPeriod,
    OpenGaps,
    ShortRecord,
    NoVerdict,
    LargeSwing,
    DoubtfulScores,
    FileNotWritten,

    /// <summary>Kept as a sentence alone, by a release that had no codes.</summary>
    Earlier,
}

internal static class Findings
{
    public static string CodeOf(Finding finding) => JsonNamingPolicy.KebabCaseLower.ConvertName(finding.ToString());

    public static DiagnosticSeverity SeverityOf(Finding finding) =>
        finding switch
        {
            Finding.InferredHolidays or Finding.Event => DiagnosticSeverity.Note,
            Finding.RecentFault
            or Finding.OnlyZeros
            or Finding.LevelChanged
            or Finding.SilentSensor
            or Finding.EndsEarly
            or Finding.NeverCounted
            or Finding.NoHistory
            or Finding.UnseenInput
            or Finding.UnknownEvent
            or Finding.UnlikeTraining
            or Finding.OutOfRange
            or Finding.DoubtfulQuantity
            or Finding.NotLikeTraffic
            or Finding.DoubtfulClock
            or Finding.ClockChangeAhead => DiagnosticSeverity.Serious,
            _ => DiagnosticSeverity.Warning,
        };

    /// <summary>One diagnostic for some sensors, or none if there are none. The phrase is given their names as a short list.</summary>
    public static IEnumerable<Diagnostic> For(this Finding finding, IEnumerable<string> sensors, Func<string, Phrase> phrase) =>
        sensors.ToArray() is [_, ..] names ? [new(finding, phrase(Words.List(names)), names)] : [];
}
