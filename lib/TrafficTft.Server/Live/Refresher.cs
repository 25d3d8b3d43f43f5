using System.Diagnostics;

namespace TrafficTft.Server;

/// <summary>Turns what is stored into forecasts, alerts and scores, on a thread of its own. Changes that come meanwhile share the next turn.</summary>
internal sealed class Refresher(
    Database database,
    Intake intake,
    Changes changes,
    Models models,
    Problems problems,
    ServerOptions options
)
{
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(0.5);

    /// <summary>After a failure, it tries again so soon even if nothing new has come.</summary>
    private static readonly TimeSpan RetryAfter = TimeSpan.FromSeconds(5);

    private readonly SessionKeeper _sessions = new(options);
    private readonly Announcer _announcer = new(intake, posts: options.Webhook is not null);
    private volatile Turn _turn = new(0, null, "The server is starting.");

    /// <summary>The last forecasts that were made; null before the first.</summary>
    public Snapshot? Latest { get; private set; }

    /// <summary>Why the last turn gave no forecasts; null if it did.</summary>
    public string? Hindrance => _turn.Hindrance;

    public bool HasStarted => _turn.Version > 0;

    public double LastSeconds { get; private set; }

    /// <summary>Waits for a turn that includes a version. Gives null if it made no forecasts.</summary>
    public async Task<Snapshot?> Including(long version, CancellationToken cancellation)
    {
        Turn turn = _turn;
        while (turn.Version < version)
        {
            await turn.Replaced.Task.WaitAsync(cancellation);
            turn = _turn;
        }

        return turn.Snapshot;
    }

    public void Run(CancellationToken stopping)
    {
        long failedAt = 0;
        while (!stopping.IsCancellationRequested)
        {
            (long version, Moment[] times) = changes.Collect();
            bool isRetry = problems[Problems.Forecasts] is not null && Stopwatch.GetElapsedTime(failedAt) > RetryAfter;
            if (version > _turn.Version || isRetry)
            {
                Turn last = _turn;
                _turn = Take(version, times, stopping);
                last.Replaced.SetResult();
                failedAt = Stopwatch.GetTimestamp();
            }

            try
            {
                _announcer.WatchFeed(database);
            }
            catch (Exception error) when (Database.IsFailure(error))
            {
                problems[Problems.Storage] = Replies.CannotStore(error);
            }

            changes.Wait(Tick, stopping);
        }
    }

    private Turn Take(long version, Moment[] times, CancellationToken stopping)
    {
        if (intake.Feed.Front is null)
        {
            return new(version, null, "There are too few readings yet. Send some to POST /readings.");
        }

        try
        {
            long start = Stopwatch.GetTimestamp();
            Latest = Refresh(version, times, stopping);
            LastSeconds = Stopwatch.GetElapsedTime(start).TotalSeconds;
            problems[Problems.Forecasts] = null;
            return new(version, Latest, null);
        }
        catch (OperationCanceledException) when (stopping.IsCancellationRequested)
        {
            return new(version, null, "The server is stopping.");
        }
        catch (BadInputException error) when (Latest is null)
        {
            return new(version, null, $"There is no forecast yet. {error.Message}");
        }
        catch (Exception error)
        {
            _sessions.Drop();
            string cause = error is BadInputException || Database.IsFailure(error) ? error.Message : error.ToString();
            problems[Problems.Forecasts] = $"The forecasts could not be renewed: {cause}";
            return new(version, null, problems[Problems.Forecasts]);
        }
    }

    private Snapshot Refresh(long version, Moment[] times, CancellationToken stopping)
    {
        LiveSession session = database.Read(sql => _sessions.Update(sql, models.Current, times, stopping));
        LiveForecast live = session.Latest(stopping);
        AlertReport report = session.Alerts(stopping);
        StoredWatch watch = session.StoredAlerts();

        // One transaction, so that a restart goes on from exactly the alerts that were told.
        database.Write(sql =>
        {
            string[] sensors = sql.Sensors();
            _announcer.Announce(sql, report, live.Data);
            sql.Set(SessionKeeper.WatchSetting, watch);
            sql.Score(live, sensors);
            sql.Issue(live, sensors);
        });
        _sessions.KeepForRestart(session);
        return new(version, session, live, report.Diagnostics, options);
    }

    private sealed record Turn(long Version, Snapshot? Snapshot, string? Hindrance)
    {
        public TaskCompletionSource Replaced { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);
    }
}
