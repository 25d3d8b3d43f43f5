using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>How much a <see cref="Diagnostic"/> matters.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<DiagnosticSeverity>))]
public enum DiagnosticSeverity
{
    /// <summary>A decision that was made for you. It is not among the warnings.</summary>
    Note,

    /// <summary>Something was amiss, and was allowed for.</summary>
    Warning,

    /// <summary>Some numbers of this result may be wrong.</summary>
    Serious,
}

/// <summary>One thing that a user should know about some data or a result. Programs should go by its code, and not by its words.</summary>
public sealed record Diagnostic
{
    internal Diagnostic(Finding finding, Phrase phrase, params IEnumerable<string> sensors)
    {
        Finding = finding;
        Message = phrase.InCode;
        InTool = phrase.InTool;
        Sensors = [.. sensors];
    }

    /// <summary>A name that never changes, such as <c>suspect-readings</c>. The manual lists them all.</summary>
    public string Code => Findings.CodeOf(Finding);

    /// <summary>The same for all diagnostics of one code.</summary>
    public DiagnosticSeverity Severity => Findings.SeverityOf(Finding);

    /// <summary>Every sensor or group that it concerns; empty if it is about the whole.</summary>
    public IReadOnlyList<string> Sensors { get; }

    /// <summary>The local time of the first step that it concerns, if it is about certain times.</summary>
    public DateTime? From { get; internal init; }

    /// <summary>The local time of the last.</summary>
    public DateTime? To { get; internal init; }

    /// <summary>The cause and the remedy, in words.</summary>
    public string Message { get; }

    internal Finding Finding { get; }

    /// <summary>The message with flags in place of properties.</summary>
    internal string InTool { get; }

    /// <summary>Two are equal if they say the same of the same sensors.</summary>
    public bool Equals(Diagnostic? other) =>
        other is not null && Finding == other.Finding && Message == other.Message && Sensors.SequenceEqual(other.Sensors);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(Finding, Message);

    /// <summary>The message.</summary>
    public override string ToString() => Message;
}

internal static class DiagnosticLists
{
    /// <summary>Each once, the most serious first.</summary>
    public static Diagnostic[] InOrder(this IEnumerable<Diagnostic> diagnostics) =>
        [.. diagnostics.Distinct().OrderByDescending(diagnostic => diagnostic.Severity)];

    public static IEnumerable<Diagnostic> WithoutNotes(this IEnumerable<Diagnostic> diagnostics) =>
        diagnostics.Where(diagnostic => diagnostic.Severity > DiagnosticSeverity.Note);

    public static bool IsAboutGaps(this Diagnostic diagnostic) =>
        diagnostic.Finding is Finding.MissingReadings or Finding.LongerStep;

    public static string[] Warnings(this IEnumerable<Diagnostic> diagnostics) =>
        [.. diagnostics.WithoutNotes().Select(diagnostic => diagnostic.Message)];
}
