using System.Collections.Concurrent;

namespace TrafficTft.Server;

/// <summary>What is wrong just now, by its source. Each is logged once, and shows in /health and on the page until it is over.</summary>
internal sealed class Problems(Action<string> log)
{
    public const string Storage = "storage";
    public const string Forecasts = "forecasts";

    private const int MostShown = 20;

    private readonly ConcurrentDictionary<string, string> _bySource = new();

    public string[] All =>
        [.. _bySource.OrderBy(problem => problem.Key, StringComparer.Ordinal).Take(MostShown).Select(problem => problem.Value)];

    public IEnumerable<string> Sources => _bySource.Keys;

    public string? this[string source]
    {
        get => _bySource.GetValueOrDefault(source);
        set
        {
            if (value is null)
            {
                _bySource.TryRemove(source, out _);
            }
            else if (this[source] != value)
            {
                _bySource[source] = value;
                log($"warning: {value}");
            }
        }
    }
}
