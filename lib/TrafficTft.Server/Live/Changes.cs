using System.Collections.Concurrent;

namespace TrafficTft.Server;

/// <summary>One stored change of readings or events.</summary>
/// <param name="Version">Its number. A snapshot of this version or a later one includes it.</param>
/// <param name="Acknowledge">To be called before its sender hears of success. Reads from then on wait for it.</param>
internal sealed record Change(long Version, Action Acknowledge)
{
    /// <summary>Whether it is one step of most sensors.</summary>
    public bool IsWholeStep { get; init; }
}

/// <summary>What has been stored and is not yet in the forecasts.</summary>
internal sealed class Changes : IDisposable
{
    /// <summary>Stands for all sensors, as no sensor has an empty name.</summary>
    private const string Everywhere = "";

    private readonly Lock _gate = new();
    private readonly AutoResetEvent _signal = new(initialState: false);
    private readonly ConcurrentDictionary<string, long> _acknowledged = new();
    private readonly HashSet<Moment> _times = [];
    private long _version = 1;
    private long _latestAcknowledged = 1;

    /// <param name="times">Those whose readings have changed.</param>
    /// <param name="sensors">Null if the change may concern any.</param>
    public Change Add(IEnumerable<Moment> times, IReadOnlyList<string>? sensors = null)
    {
        lock (_gate)
        {
            _times.UnionWith(times);
            long version = ++_version;
            _signal.Set();
            return new(version, () => Acknowledge(version, sensors ?? [Everywhere]));
        }
    }

    /// <summary>The version that a read of some sensors must include; with none named, of all.</summary>
    public long Awaited(IEnumerable<string>? sensors) =>
        sensors?.Append(Everywhere).Max(sensor => _acknowledged.GetValueOrDefault(sensor, 1))
        ?? Volatile.Read(ref _latestAcknowledged);

    /// <summary>The latest version, and the times that have changed since the last call.</summary>
    public (long Version, Moment[] Times) Collect()
    {
        lock (_gate)
        {
            Moment[] times = [.. _times];
            _times.Clear();
            return (_version, times);
        }
    }

    public void Wait(TimeSpan longest, CancellationToken stopping) => WaitHandle.WaitAny([_signal, stopping.WaitHandle], longest);

    public void Dispose() => _signal.Dispose();

    private void Acknowledge(long version, IEnumerable<string> sensors)
    {
        lock (_gate)
        {
            _latestAcknowledged = Math.Max(_latestAcknowledged, version);
            foreach (string sensor in sensors)
            {
                _acknowledged[sensor] = Math.Max(version, _acknowledged.GetValueOrDefault(sensor));
            }
        }
    }
}
