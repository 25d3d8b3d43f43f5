using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using TrafficTft.Interactive;

namespace TrafficTft.Server;

/// <summary>The live page, and what it asks for. Those routes are its own, and no part of the API.</summary>
internal sealed class PageRoutes(Service service)
{
    /// <summary>The page lists alerts that ended so many steps ago too.</summary>
    private const int RecentSteps = 72;

    /// <summary>Versions start again with each run of the server.</summary>
    private readonly string _run = Guid.NewGuid().ToString("N");

    public void Map(IEndpointRouteBuilder routes)
    {
        RouteGroupBuilder page = routes.MapGroup("/").ExcludeFromDescription();
        page.MapGet("/", () => Results.Text(LivePage.Shell, "text/html; charset=utf-8")).WithMetadata(new Public());
        page.MapGet("/page/script.js", () => Results.Text(LivePage.Script, "text/javascript; charset=utf-8"))
            .WithMetadata(new Public());
        page.MapGet("/page/state", GetState);
        page.MapGet("/page/network", async (CancellationToken cancellation) =>
            (await service.Fresh(null, wait: false, cancellation)).Network
        );
        page.MapGet("/page/sensor", GetSensor);
    }

    private object GetState()
    {
        FeedState feed = service.Intake.Feed;
        long since = feed.Front is { } front ? Transaction.KeyOf(front) - (long)(RecentSteps * feed.Step!.Value.TotalSeconds) : 0;
        (AlertRow[] alerts, EventRow[] events, ScoreRow[] scores) = service.Database.Read(sql =>
            (sql.Alerts(since).ToArray(), sql.Events(), sql.Scores())
        );
        return new
        {
            Version = service.Refresher.Latest is { } latest ? $"{_run} {latest.Version}" : null,
            Health = Health.Of(service),
            Alerts = alerts,
            Events = events.Where(row => !(row.ToEvent().To?.AddTicks(-feed.Step?.Ticks ?? 0) <= feed.Front?.Local)),
            Scores = scores.Select(score => new { Ahead = Words.Duration(score.Step * feed.Step!.Value), Score = score }),
        };
    }

    private async Task<IResult> GetSensor(string name, CancellationToken cancellation)
    {
        Snapshot snapshot = await service.Fresh(null, wait: false, cancellation);
        return Results.Text(LivePage.Sensor(snapshot.Live.Overview, name, service.Options.Places), "application/json");
    }
}
