using System.Globalization;
using System.Text.Json;
using Microsoft.Data.Sqlite;

namespace TrafficTft.Server;

/// <summary>An alert as the server gives it: the columns of the command alerts, and then its own.</summary>
internal sealed record AlertRow(
    string Sensor,
    string Kind,
    string Start,
    string Raised,
    string? Ended,
    double? Observed,
    double? Expected,
    int Id,
    string? Acknowledged
)
{
    public DatedAlert ToDated() =>
        new(
            Sensor,
            Enum.Parse<AlertKind>(Kind, ignoreCase: true),
            Moment.Parse(Start),
            Moment.Parse(Raised),
            Ended is null ? null : Moment.Parse(Ended),
            Observed ?? double.NaN,
            Expected ?? double.NaN
        );
}

/// <summary>The tables alerts and outbox.</summary>
internal static class AlertTables
{
    private const string Columns = "sensor, kind, start, raised, ended, observed, expected, id, acknowledged";

    /// <summary>Those that are open, or ended at or after a key.</summary>
    public static IEnumerable<AlertRow> Alerts(this Transaction sql, long endedSince = long.MinValue) =>
        sql.Rows(RowOf, $"SELECT {Columns} FROM alerts WHERE ended_time IS NULL OR ended_time >= $1 ORDER BY +id", endedSince);

    public static AlertRow[] OpenAlerts(this Transaction sql) => [.. sql.Alerts(endedSince: long.MaxValue)];

    /// <summary>Stores a new alert, or an announced one's end.</summary>
    public static AlertRow Put(this Transaction sql, long? id, DatedAlert alert)
    {
        long? endKey = alert.Ended is { } end ? Transaction.KeyOf(end) : null;
        return sql.Rows(
                RowOf,
                $"""
                INSERT INTO alerts VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, NULL)
                ON CONFLICT (id) DO UPDATE SET ended = $6, ended_time = $7 RETURNING {Columns}
                """,
                id,
                alert.Sensor,
                alert.Kind.ToString().ToLowerInvariant(),
                alert.Start.ToString(),
                alert.Raised.ToString(),
                alert.Ended?.ToString(),
                endKey,
                OutputTable.Rounded(alert.Observed),
                OutputTable.Rounded(alert.Expected)
            )
            .ToArray()[0];
    }

    /// <summary>The first acknowledgement stands. Null if there is no such alert.</summary>
    public static AlertRow? Acknowledge(this Transaction sql, long id) =>
        sql.Rows(
                RowOf,
                $"UPDATE alerts SET acknowledged = coalesce(acknowledged, $2) WHERE id = $1 RETURNING {Columns}",
                id,
                DateTime.UtcNow.ToString("s", CultureInfo.InvariantCulture) + "Z"
            )
            .ToArray()
            .FirstOrDefault();

    /// <summary>Queues a message for the webhook.</summary>
    public static void Post(this Transaction sql, AlertRow alert)
    {
        string id = Guid.NewGuid().ToString();
        var message = new
        {
            Id = id,
            Event = alert.Ended is null ? "opened" : "ended",
            Alert = alert,
        };
        sql.Run("INSERT INTO outbox (id, json) VALUES ($1, $2)", id, JsonSerializer.Serialize(message, Replies.Json));
    }

    public static long Unsent(this Transaction sql) => sql.Number("SELECT count(*) FROM outbox");

    private static AlertRow RowOf(SqliteDataReader row) =>
        new(
            row.GetString(0),
            row.GetString(1),
            row.GetString(2),
            row.GetString(3),
            row[4] as string,
            row[5] as double?,
            row[6] as double?,
            row.GetInt32(7),
            row[8] as string
        );
}
