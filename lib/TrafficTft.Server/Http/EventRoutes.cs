using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace TrafficTft.Server;

/// <summary>An event to add. With no sensor it concerns all, and with no start it begins with the next step.</summary>
internal sealed record NewEvent(
    string Kind,
    string? Sensor = null,
    string? From = null,
    string? To = null,
    double? Effect = null
);

internal sealed record Acknowledgement(int Alert);

/// <summary>Alerts and events: what the server tells the control room, and what the control room tells it.</summary>
internal sealed class EventRoutes(Service service)
{
    private const int MostEvents = 100_000;
    private const int LongestKind = 100;

    public void Map(IEndpointRouteBuilder routes)
    {
        routes.Add<AlertRow[]>("GET", "/alerts", GetAlerts, "The alerts, in the order in which they were raised.");
        routes.Add<EventRow[]>("GET", "/events", GetEvents, "The closures and other events.");
        routes
            .Add<EventRow[]>("POST", "/events", AddEvent, "Add an event. A group gets one for each of its sensors.")
            .WithMetadata(new BodyOf(typeof(NewEvent), "application/json"));
        routes.Add<EventRow>("POST", "/events/{id}/end", EndEvent, "End an event, by default after the latest step.");
        routes.Add<EventRow>("DELETE", "/events/{id}", RemoveEvent, "Remove an event, as if it had never been entered.");
        routes
            .Add<AlertRow>("POST", "/events/acknowledge", AcknowledgeAlert, "Note that somebody has seen an alert.")
            .WithMetadata(new BodyOf(typeof(Acknowledgement), "application/json"));
    }

    private static RefusedException NoSuch(string what, int id) =>
        new(StatusCodes.Status404NotFound, $"There is no {what} {id}. GET /{what}s lists them.");

    private async Task GetAlerts(
        HttpContext context,
        string[]? sensor,
        string? from,
        string? to,
        bool? open,
        string? format,
        bool? wait
    )
    {
        OutputFormat chosen = Replies.FormatOf(format);
        var filter = new RowFilter(sensor, from, to, name => name is "" || service.Intake.Sensors.ContainsKey(name));
        await service.FreshOrLast(filter.Sensors, wait, context.RequestAborted);
        AlertRow[] alerts = service.Database.Read(sql =>
            (
                from row in sql.Alerts(endedSince: open == true ? long.MaxValue : filter.Keys.From)
                let alert = row.ToDated()
                where filter.Sensors?.Contains(row.Sensor) != false && filter.Overlaps(alert.Start, alert.Ended)
                where open != false || row.Ended is not null
                select row
            ).ToArray()
        );
        context.Response.Write(RowTables.Of(alerts), chosen);
    }

    private void GetEvents(HttpResponse response, string[]? sensor, string? format)
    {
        OutputFormat chosen = Replies.FormatOf(format);
        var filter = new RowFilter(sensor, from: null, to: null, service.Intake.Sensors.ContainsKey);
        IEnumerable<EventRow> events = service.Database.Read(sql => sql.Events());
        response.Write(
            RowTables.Of(events.Where(row => row.Sensor is "" || filter.Sensors?.Contains(row.Sensor) != false)),
            chosen
        );
    }

    private async Task<EventRow[]> AddEvent(HttpRequest request)
    {
        NewEvent given = await request.Body<NewEvent>(
            """{"sensor": "Mill Lane", "from": "2024-05-27T08:00", "to": null, "kind": "closed"}"""
        );
        BadInputException.ThrowUnless(
            given.Kind.Length <= LongestKind,
            $"An event's kind may have {LongestKind} characters. Shorten it."
        );
        IReadOnlyList<string?> sensors =
            string.IsNullOrEmpty(given.Sensor) ? [null]
            : service.Intake.Sensors.ContainsKey(given.Sensor) ? [given.Sensor]
            : service.Options.Groups?.GetValueOrDefault(given.Sensor) as IReadOnlyList<string?>
                ?? throw new BadInputException(
                    $"There is no sensor or group '{Words.Excerpt(given.Sensor)}'. GET /sensors lists the sensors."
                );
        DateTime from = TimeOf("from", given.From, isEnd: false) ?? NextStep();
        DateTime? to = TimeOf("to", given.To, isEnd: true);
        return service.ChangeEvents<EventRow[]>(sql =>
        {
            BadInputException.ThrowUnless(
                sql.Number("SELECT count(*) FROM events") + sensors.Count <= MostEvents,
                $"The server has its limit of {Words.Count(MostEvents, "event")}. Remove some old ones."
            );
            return [.. sensors.Select(sensor => sql.Put(new TrafficEvent(sensor, from, to, given.Kind.Trim(), given.Effect)))];
        });
    }

    private EventRow EndEvent(int id, string? to) =>
        service.ChangeEvents(sql =>
        {
            TrafficEvent known = (Array.Find(sql.Events(), row => row.Id == id) ?? throw NoSuch("event", id)).ToEvent();
            DateTime end = TimeOf("to", to, isEnd: true) ?? (known.To < NextStep() ? known.To.Value : NextStep());
            BadInputException.ThrowUnless(end > known.From, $"Event {id} has not begun by then. Remove it, or give a later end.");
            return sql.Put(known with { To = end }, id);
        });

    private EventRow RemoveEvent(int id) => service.ChangeEvents(sql => sql.RemoveEvent(id) ?? throw NoSuch("event", id));

    private async Task<AlertRow> AcknowledgeAlert(HttpRequest request)
    {
        int id = (await request.Body<Acknowledgement>("""{"alert": 7}""")).Alert;
        return service.Database.Write(sql => sql.Acknowledge(id)) ?? throw NoSuch("alert", id);
    }

    private DateTime NextStep() =>
        service.Intake.Feed is { Front: { } front } feed
            ? feed.ToClock().After(front, 1).Local
            : throw new BadInputException("There are no readings yet, so the time is needed. Give it.");

    /// <summary>On the feed's clock. As an end, a date alone includes its day.</summary>
    private DateTime? TimeOf(string name, string? text, bool isEnd)
    {
        if (string.IsNullOrWhiteSpace(text))
        {
            return null;
        }

        DateTime time = Typed.Time(name, RowFilter.Repaired(text), isEnd);
        time = time.Ticks % TimeSpan.TicksPerDay == TimeSpan.TicksPerDay - 1 ? time.AddTicks(1) : time;
        if (time.Kind != DateTimeKind.Utc)
        {
            return time;
        }

        FeedClock clock = service.Intake.Feed.ToClock();
        TimeSpan offset = clock.Zone?.GetUtcOffset(time)
            ?? clock.Sample?.Offset
            ?? throw new BadInputException($"The feed's times have no offset from UTC, so give {name} as a local time.");
        return new DateTime(time.Ticks + offset.Ticks);
    }
}
