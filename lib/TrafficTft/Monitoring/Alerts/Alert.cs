using System.Text.Json.Serialization;

namespace TrafficTft;

/// <summary>What an alert is about.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<AlertKind>))]
public enum AlertKind
{
    /// <summary>The road carries far less than was expected. For speeds, it is a jam beyond the usual one.</summary>
    Low,

    /// <summary>The road carries far more. Speeds never raise it.</summary>
    High,

    /// <summary>The counter has stopped sending readings.</summary>
    Silent,

    /// <summary>The counter sends zeros, or nearly one value, while traffic should move.</summary>
    Stuck,
}

/// <summary>One spell in which a road or a counter is not as it should be.</summary>
/// <param name="Sensor">Its name; null where the whole network is concerned.</param>
/// <param name="Kind">What is wrong.</param>
/// <param name="Start">The first step that was amiss.</param>
/// <param name="Raised">The step whose reading raised it. No later reading was used.</param>
/// <param name="Ended">The first step that was in order again; null while it is open.</param>
/// <param name="Observed">The reading that raised it, or NaN. For the whole network, it is the mean over a sample of sensors.</param>
/// <param name="Expected">What that reading should have been, or NaN.</param>
public sealed record Alert(
    string? Sensor,
    AlertKind Kind,
    DateTime Start,
    DateTime Raised,
    DateTime? Ended,
    [property: JsonConverter(typeof(FiniteOrNull))] double Observed,
    [property: JsonConverter(typeof(FiniteOrNull))] double Expected
)
{
    /// <summary><see cref="Raised"/> with its offset from UTC; null if the data's times have none.</summary>
    public DateTimeOffset? RaisedWithOffset { get; init; }
}

/// <summary>An alert by its steps. <see cref="Sensor"/> is null for the whole network.</summary>
internal sealed record Spell(int? Sensor, AlertKind Kind, int Start, int Raised, double Observed, double Expected)
{
    public int? Ended { get; init; }

    /// <summary>On an axis that has lost its first steps.</summary>
    public Spell Shifted(int steps) =>
        this with
        {
            Start = Math.Max(0, Start - steps),
            Raised = Math.Max(0, Raised - steps),
            Ended = Ended - steps,
        };

    public Alert On(TrafficData data) =>
        new(
            Sensor is { } sensor ? data.Sensors[sensor] : null,
            Kind,
            data.Times[Start],
            data.Times[Raised],
            Ended is { } end ? data.Times[end] : null,
            Observed,
            Expected
        )
        {
            RaisedWithOffset = data.Times.WithOffset(Raised),
        };
}
