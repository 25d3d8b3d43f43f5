namespace TrafficTft.Server;

/// <summary>An event as the server gives it: the columns of a file of events, and then its id. Its times are local.</summary>
internal sealed record EventRow(string Sensor, string From, string? To, string Kind, double? Effect, int Id)
{
    public TrafficEvent ToEvent() =>
        new(Sensor is "" ? null : Sensor, Moment.Parse(From).Local, To is null ? null : Moment.Parse(To).Local, Kind, Effect);
}

/// <summary>The table events.</summary>
internal static class EventTable
{
    private const string Columns = "sensor, start, end, kind, effect, id";

    public static EventRow[] Events(this Transaction sql) => sql.Events($"SELECT {Columns} FROM events ORDER BY id");

    /// <summary>Adds one, or with an id replaces one.</summary>
    /// <exception cref="BadInputException">It is no sound event.</exception>
    public static EventRow Put(this Transaction sql, TrafficEvent one, int? id = null)
    {
        BadInputException.ThrowUnless(one.Fault() is null, $"The event cannot be used: {one.Fault()}");
        return sql.Events(
            $"INSERT OR REPLACE INTO events VALUES ($1, $2, $3, $4, $5, $6) RETURNING {Columns}",
            id,
            one.Sensor,
            new Moment(one.From, null).ToString(),
            one.To is { } to ? new Moment(to, null).ToString() : null,
            one.Kind,
            one.Effect
        )[0];
    }

    public static EventRow? RemoveEvent(this Transaction sql, int id) =>
        sql.Events($"DELETE FROM events WHERE id = $1 RETURNING {Columns}", id).FirstOrDefault();

    private static EventRow[] Events(this Transaction sql, string query, params object?[] values) =>
        [
            .. sql.Rows(
                row => new EventRow(
                    row[0] as string ?? "",
                    row.GetString(1),
                    row[2] as string,
                    row.GetString(3),
                    row[4] as double?,
                    row.GetInt32(5)
                ),
                query,
                values
            ),
        ];
}
