namespace TrafficTft.Server;

/// <summary>What the readings so far have settled. It is stored with them, so its shape is frozen.</summary>
internal sealed record FeedState
{
    public const string Name = "feed";

    public TimeSpan? Step { get; init; }

    public string? Zone { get; init; }

    public Quantity? Quantity { get; init; }

    /// <summary>The first time that came, until there is a front.</summary>
    public Moment? Sample { get; init; }

    /// <summary>The latest step that is believed, and so the forecasts' origin.</summary>
    public Moment? Front { get; init; }

    /// <summary>The end of the first history. Alerts are raised after it.</summary>
    public Moment? FirstFront { get; init; }

    /// <summary>When the front last moved, by the computer's clock.</summary>
    public DateTimeOffset? MovedAt { get; init; }

    public FeedColumns? Columns { get; init; }

    public FeedClock ToClock() => new(Step, SideFiles.Zone(Zone), Front ?? Sample);
}
