using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Prometheus;

namespace TrafficTft.Server;

/// <summary>Health, scores and metrics. No label of a metric holds a name that came from outside.</summary>
internal sealed class StatusRoutes(Service service)
{
    private const int MostDays = 36_500;

    private readonly CollectorRegistry _registry = Metrics.NewCustomRegistry();

    public void Map(WebApplication app)
    {
        app.Add<Health>("GET", "/health", GetHealth, "How the server and its feed are doing.")
            .Produces<Health>(StatusCodes.Status503ServiceUnavailable);
        app.Add<ScoreRow[]>(
            "GET",
            "/scores",
            GetScores,
            "The error and coverage of the forecasts that were issued, beside the usual traffic's error."
        );
        app.MapGet("/metrics", GetMetrics)
            .WithSummary("Metrics for Prometheus.")
            .WithTags("metrics")
            .WithName(nameof(GetMetrics));
        _registry.AddBeforeCollectCallback(Measure);
    }

    /// <summary>Counts requests by their route's pattern.</summary>
    public async Task Count(HttpContext context, RequestDelegate next)
    {
        await next(context);
        string route = (context.GetEndpoint() as RouteEndpoint)?.RoutePattern.RawText ?? "other";
        Metrics
            .WithCustomRegistry(_registry)
            .CreateCounter("traffic_tft_requests_total", "Requests, by route and status.", "route", "code")
            .WithLabels(route, context.Response.StatusCode.ToString(CultureInfo.InvariantCulture))
            .Inc();
    }

    private IResult GetHealth()
    {
        var health = Health.Of(service);
        return Results.Json(
            health,
            statusCode: health.IsFaulty() ? StatusCodes.Status503ServiceUnavailable : StatusCodes.Status200OK
        );
    }

    private async Task GetScores(HttpContext context, int? days, string? format, bool? wait)
    {
        OutputFormat chosen = Replies.FormatOf(format);
        BadInputException.ThrowUnless(days is null or (>= 1 and <= MostDays), $"days takes a number from 1 to {MostDays}.");
        await service.FreshOrLast(sensors: null, wait, context.RequestAborted);
        context.Response.Write(RowTables.Of(service.Database.Read(sql => sql.Scores(days ?? ScoreTables.UsualDays))), chosen);
    }

    private Task GetMetrics(HttpResponse response, CancellationToken cancellation)
    {
        response.ContentType = "text/plain; version=0.0.4; charset=utf-8";
        return _registry.CollectAndExportAsTextAsync(response.Body, cancellation);
    }

    private void Measure()
    {
        MetricFactory metrics = Metrics.WithCustomRegistry(_registry);
        Gauge Gauge(string name, string help, params string[] labels) => metrics.CreateGauge($"traffic_tft_{name}", help, labels);
        var health = Health.Of(service);
        Gauge("healthy", "0 if the feed has stopped or the server is failing, and otherwise 1.").Set(health.IsFaulty() ? 0 : 1);
        Gauge("feed_still_seconds", "Since the feed last moved on.").Set(health.SecondsSinceStep ?? double.NaN);
        Gauge("sensors", "Sensors that have sent a reading.").Set(health.Sensors);
        Gauge("unsent_messages", "Messages that wait for the webhook.").Set(health.UnsentMessages);
        Gauge("refresh_seconds", "How long the last forecasts and alerts took.").Set(service.Refresher.LastSeconds);
        Gauge("memory_bytes", "The working set of the process.").Set(Environment.WorkingSet);
        Counter readings = metrics.CreateCounter(
            "traffic_tft_readings_total",
            "Readings since the start, by their fate.",
            "fate"
        );
        readings.WithLabels("taken").IncTo(service.Intake.Taken);
        readings.WithLabels("refused").IncTo(service.Intake.Refused);

        (AlertRow[] alerts, ScoreRow[] scores) = service.Database.Read(sql => (sql.OpenAlerts(), sql.Scores()));
        foreach (string kind in Enum.GetNames<AlertKind>().Select(name => name.ToLowerInvariant()))
        {
            Gauge("open_alerts", "Alerts that have not ended.", "kind")
                .WithLabels(kind)
                .Set(alerts.Count(alert => alert.Kind == kind));
        }

        foreach (ScoreRow score in scores)
        {
            string step = Csv.Number(score.Step);
            Gauge error = Gauge("mean_absolute_error", "Of the last week's forecasts, by steps ahead.", "step", "of");
            error.WithLabels(step, "model").Set(score.Mae);
            error.WithLabels(step, "baseline").Set(score.BaselineMae);
            Gauge("coverage_ratio", "The share of the last week's readings within the 10-90% band.", "step")
                .WithLabels(step)
                .Set(score.Coverage);
        }
    }
}
