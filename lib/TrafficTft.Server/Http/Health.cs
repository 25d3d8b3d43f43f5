namespace TrafficTft.Server;

/// <summary>How the server and its feed are doing.</summary>
/// <param name="Status">One of ok, starting, waiting, behind, stale and failing.</param>
/// <param name="Message">The same in a sentence.</param>
/// <param name="Origin">The last step that the forecasts read.</param>
/// <param name="SecondsSinceStep">Since the feed last moved on.</param>
/// <param name="Sensors">How many it has.</param>
/// <param name="OpenAlerts">How many have not ended.</param>
/// <param name="UnsentMessages">Those that wait for the webhook.</param>
/// <param name="Model">The one in use.</param>
/// <param name="Retraining">The outcome of the last try.</param>
/// <param name="Simulated">Whether this is the demo.</param>
/// <param name="Problems">Whatever else needs a look.</param>
internal sealed record Health(
    string Status,
    string Message,
    string? Origin,
    double? SecondsSinceStep,
    int Sensors,
    int OpenAlerts,
    long UnsentMessages,
    string? Model,
    string? Retraining,
    bool Simulated,
    IReadOnlyList<string> Problems
)
{
    public static Health Of(Service service)
    {
        TimeSpan? still = DateTimeOffset.UtcNow - service.Intake.Feed.MovedAt;
        LiveForecast? live = service.Refresher.Latest?.Live;
        string? origin = live?.Data.Times.Format(live.Data.Steps - 1);
        (string status, string message) = StatusOf(service, still);
        (int open, long unsent) = service.Database.Read(sql => (sql.OpenAlerts().Length, sql.Unsent()));
        return new(
            status,
            message,
            origin,
            still is { } span ? Math.Round(span.TotalSeconds, 1) : null,
            service.Intake.Sensors.Count,
            open,
            unsent,
            live?.Model.ToString(),
            service.Models.State.Verdict,
            service.Options.IsDemo,
            service.Problems.All
        );
    }

    /// <summary>Whether somebody must act before the forecasts can be trusted.</summary>
    public bool IsFaulty() => Status is "stale" or "failing";

    private static (string Status, string Message) StatusOf(Service service, TimeSpan? still)
    {
        FeedState feed = service.Intake.Feed;
        if ((service.Problems[Server.Problems.Storage] ?? service.Problems[Server.Problems.Forecasts]) is { } failure)
        {
            return ("failing", failure);
        }

        if (service.Intake.HasStopped)
        {
            return (
                "stale",
                $"The feed has stopped: no new step has come for {Rough(still!.Value)}. The last readings are of {feed.Front}, and the forecasts are stale."
            );
        }

        if (service.Refresher.Latest is null)
        {
            return (
                service.Refresher.HasStarted ? "waiting" : "starting",
                service.Refresher.Hindrance ?? "The server is starting."
            );
        }

        TimeSpan age = FeedClock.AgeOf(feed.Front!.Value, DateTimeOffset.UtcNow);
        return age - feed.Step > service.Intake.StaleAfter && !service.Options.IsDemo
            ? (
                "behind",
                $"The last readings are of {feed.Front}, at least {Rough(age)} ago, so the forecasts are not for the present."
            )
            : ("ok", $"The last readings are of {feed.Front}.");
    }

    private static string Rough(TimeSpan span)
    {
        TimeSpan unit =
            span.TotalDays >= 3 ? TimeSpan.FromDays(1)
            : span.TotalHours >= 2 ? TimeSpan.FromHours(1)
            : span.TotalMinutes >= 1 ? TimeSpan.FromMinutes(1)
            : TimeSpan.FromSeconds(1);
        return Words.Duration(Math.Floor(span / unit) * unit);
    }
}
