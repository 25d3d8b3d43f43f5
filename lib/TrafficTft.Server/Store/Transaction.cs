using System.Text.Json;
using Microsoft.Data.Sqlite;

namespace TrafficTft.Server;

/// <summary>Runs SQL. Values go in as the parameters $1, $2 and so on, and never as text.</summary>
internal sealed class Transaction(SqliteConnection connection, bool writes) : IDisposable
{
    private readonly SqliteTransaction _transaction = connection.BeginTransaction(deferred: !writes);

    /// <summary>A time's key: its seconds since 1970, in UTC if it has an offset.</summary>
    public static long KeyOf(Moment time) => (time.Ticks - DateTime.UnixEpoch.Ticks) / TimeSpan.TicksPerSecond;

    /// <returns>The number of rows that it changed.</returns>
    public int Run(string sql, params object?[] values)
    {
        using SqliteCommand command = CommandOf(sql, values);
        return command.ExecuteNonQuery();
    }

    public IEnumerable<TRow> Rows<TRow>(Func<SqliteDataReader, TRow> read, string sql, params object?[] values)
    {
        using SqliteCommand command = CommandOf(sql, values);
        using SqliteDataReader reader = command.ExecuteReader();
        while (reader.Read())
        {
            yield return read(reader);
        }
    }

    public long Number(string sql, params object?[] values) => Rows(row => row.GetInt64(0), sql, values).ToArray()[0];

    public TValue? Setting<TValue>(string name)
        where TValue : class =>
        Rows(
                row => JsonSerializer.Deserialize<TValue>(row.GetString(0), StoredFile.Json),
                "SELECT json FROM settings WHERE name = $1",
                name
            )
            .FirstOrDefault();

    public void Set<TValue>(string name, TValue value) =>
        Run("INSERT OR REPLACE INTO settings VALUES ($1, $2)", name, JsonSerializer.Serialize(value, StoredFile.Json));

    public void Commit() => _transaction.Commit();

    public void Dispose() => _transaction.Dispose();

    private SqliteCommand CommandOf(string sql, object?[] values)
    {
        SqliteCommand command = connection.CreateCommand();
        command.CommandText = sql;
        foreach ((int place, object? value) in values.Index())
        {
            command.Parameters.AddWithValue($"${place + 1}", value is null or double.NaN ? DBNull.Value : value);
        }

        return command;
    }
}
