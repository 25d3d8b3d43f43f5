using Microsoft.Data.Sqlite;

namespace TrafficTft.Server;

/// <summary>The state folder and its SQLite file. One connection writes, and each reader sees one moment through its own.</summary>
internal sealed class Database : IDisposable
{
    private const int FormatVersion = 1;

    /// <summary>"TTFT", which marks the file as ours.</summary>
    private const int ApplicationId = 0x54544654;

    private const string Schema = """
        CREATE TABLE settings (name TEXT PRIMARY KEY, json TEXT NOT NULL);
        CREATE TABLE sensors (id INTEGER PRIMARY KEY, name TEXT NOT NULL UNIQUE);
        CREATE TABLE steps (time INTEGER PRIMARY KEY, offset_minutes INTEGER, readings BLOB NOT NULL);
        CREATE TABLE files (path TEXT PRIMARY KEY, stamp TEXT NOT NULL);
        CREATE TABLE events (
            id INTEGER PRIMARY KEY AUTOINCREMENT, sensor TEXT, start TEXT NOT NULL, end TEXT, kind TEXT NOT NULL, effect REAL);
        CREATE TABLE alerts (
            id INTEGER PRIMARY KEY AUTOINCREMENT, sensor TEXT NOT NULL, kind TEXT NOT NULL, start TEXT NOT NULL, raised TEXT NOT NULL,
            ended TEXT, ended_time INTEGER, observed REAL, expected REAL, acknowledged TEXT);
        CREATE INDEX alerts_by_end ON alerts (ended_time);
        CREATE TABLE outbox (number INTEGER PRIMARY KEY AUTOINCREMENT, id TEXT NOT NULL, json TEXT NOT NULL);
        CREATE TABLE issued (time INTEGER, lead INTEGER, forecasts BLOB NOT NULL, PRIMARY KEY (time, lead));
        CREATE TABLE scores (
            day TEXT, lead INTEGER, count INTEGER NOT NULL, error REAL NOT NULL, baseline_error REAL NOT NULL, covered INTEGER NOT NULL,
            PRIMARY KEY (day, lead));
        """;

    private readonly Lock _gate = new();
    private readonly FileStream _claim;
    private readonly SqliteConnection _writer;

    /// <exception cref="BadInputException">The folder is in use, cannot be written to, or holds a file that is not ours to open.</exception>
    public Database(string folder)
    {
        Folder = Path.GetFullPath(folder);
        _claim = Claim(Folder);
        _writer = Connection(SqliteOpenMode.ReadWriteCreate);
        try
        {
            _writer.Open();
            Prepare();
        }
        catch (Exception error) when (error is SqliteException or BadInputException)
        {
            Dispose();
            throw error as BadInputException
                ?? new BadInputException(
                    $"{FilePath} cannot be opened: {error.Message} Restore it from a backup, or give another --state.",
                    error
                );
        }
    }

    public string Folder { get; }

    /// <summary>Is called after each commit, which shows that the disk works.</summary>
    public Action? Wrote { get; init; }

    private string FilePath => Path.Combine(Folder, "state.db");

    /// <summary>Whether an error says that the disk is full or failing.</summary>
    public static bool IsFailure(Exception error) => error is SqliteException or IOException or UnauthorizedAccessException;

    /// <summary>All of it is on disk when this returns, or none of it.</summary>
    public TResult Write<TResult>(Func<Transaction, TResult> change)
    {
        lock (_gate)
        {
            using var transaction = new Transaction(_writer, writes: true);
            TResult result = change(transaction);
            transaction.Commit();
            Wrote?.Invoke();
            return result;
        }
    }

    public void Write(Action<Transaction> change) =>
        Write(transaction =>
        {
            change(transaction);
            return true;
        });

    public TResult Read<TResult>(Func<Transaction, TResult> read)
    {
        using SqliteConnection reader = Connection(SqliteOpenMode.ReadOnly);
        reader.Open();
        using var transaction = new Transaction(reader, writes: false);
        return read(transaction);
    }

    public void Dispose()
    {
        lock (_gate)
        {
            _writer.Dispose();
            _claim.Dispose();
        }
    }

    private static FileStream Claim(string folder)
    {
        string path = Path.Combine(folder, "lock");
        try
        {
            Directory.CreateDirectory(folder);
            return new(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException error) when (File.Exists(path))
        {
            throw new BadInputException($"Another server is using {folder}. Stop it, or give this one its own --state.", error);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new BadInputException(
                $"The folder {folder} cannot be made or written to: {error.Message} Give another --state.",
                error
            );
        }
    }

    private SqliteConnection Connection(SqliteOpenMode mode) =>
        new(
            new SqliteConnectionStringBuilder
            {
                DataSource = FilePath,
                Mode = mode,
                Pooling = false,
            }.ToString()
        );

    private void Prepare()
    {
        long Ask(string sql)
        {
            using SqliteCommand command = _writer.CreateCommand();
            command.CommandText = sql;
            return command.ExecuteScalar() as long? ?? 0;
        }

        long version = Ask("PRAGMA user_version");
        bool isEmpty = Ask("SELECT count(*) FROM sqlite_schema") == 0;
        BadInputException.ThrowUnless(
            isEmpty || Ask("PRAGMA application_id") == ApplicationId,
            $"{FilePath} belongs to another program. Give another --state."
        );
        BadInputException.ThrowUnless(
            version <= FormatVersion,
            $"{Folder} has format version {version}, and this release reads up to {FormatVersion}. Use a newer release."
        );

        // A full sync puts each commit on the disk. The log shrinks again after a large upload.
        Ask("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 67108864");
        if (isEmpty)
        {
            Write(sql => sql.Run($"{Schema} PRAGMA application_id = {ApplicationId}; PRAGMA user_version = {FormatVersion}"));
        }
    }
}
