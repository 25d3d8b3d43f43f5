using System.Diagnostics;
using System.Text.Json;

namespace TrafficTft.Benchmarks;

internal static class Timing
{
    /// <summary>
    /// The median milliseconds of each job. They take turns, so that a machine whose speed drifts slows them alike. In each turn a
    /// job repeats for a fifth of a second, and the first <paramref name="warmUp"/> turns do not count.
    /// </summary>
    public static double[] Interleave(int turns, int warmUp, params Action[] jobs)
    {
        List<double>[] times = [.. jobs.Select(_ => new List<double>())];
        for (int turn = -warmUp; turn < turns; turn++)
        {
            foreach ((Action job, List<double> measured) in jobs.Zip(times))
            {
                for (long begun = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(begun).TotalSeconds < 0.2; )
                {
                    double milliseconds = Milliseconds(job);
                    measured.Add(turn < 0 ? double.NaN : milliseconds);
                }
            }
        }

        return [.. times.Select(Statistics.Median)];
    }

    public static double Milliseconds(Action job)
    {
        long start = Stopwatch.GetTimestamp();
        job();
        return Stopwatch.GetElapsedTime(start).TotalMilliseconds;
    }

    public static void Print(Dictionary<string, double> figures) =>
        Console.WriteLine(
            JsonSerializer.Serialize(figures.ToDictionary(figure => figure.Key, figure => Math.Round(figure.Value, 3)), Indented)
        );

    private static JsonSerializerOptions Indented { get; } = new() { WriteIndented = true };
}
