using System.Diagnostics;

namespace TrafficTft.Server;

/// <summary>Writes a session's cache in the background: once it has started afresh, and then every hour.</summary>
internal sealed class CacheWriter(string folder, Action<string> log)
{
    /// <summary>A smaller feed starts within seconds anyway.</summary>
    private const int LeastSensors = 200;

    private static readonly TimeSpan Interval = TimeSpan.FromHours(1);

    private readonly Stopwatch _sinceWritten = Stopwatch.StartNew();
    private Task _writing = Task.CompletedTask;

    /// <summary>Whether the cache is another session's.</summary>
    public bool IsStale { get; set; }

    public void WriteIfDue(LiveSession session, ReadiedOn? readied)
    {
        bool isDue = IsStale || _sinceWritten.Elapsed > Interval;
        if (!isDue || !_writing.IsCompleted || session.Data.Sensors.Count < LeastSensors)
        {
            return;
        }

        Action write = SessionCache.WriterOf(session, readied, folder);
        IsStale = false;
        _sinceWritten.Restart();
        _writing = Task.Factory.StartNew(() => Try(write), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
    }

    private void Try(Action write)
    {
        try
        {
            write();
        }
        catch (Exception error)
        {
            log($"The next restart may be slow, since {folder} could not be written: {error.Message}");
        }
    }
}
