using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>Which other sensors each sensor reads.</summary>
internal static class Neighbours
{
    private const int MostLinks = 8;
    private const int PeerCount = 4;

    /// <summary>Each sensor is compared with at most this many around it in the data, so the cost stays linear in the sensors.</summary>
    private const int MostCandidates = 2000;

    /// <summary>Above this, a sensor is a copy, and tells nothing new.</summary>
    private const double CopyCorrelation = 0.9999;

    /// <summary>Each sensor's nearest by road. A link counts in both directions, as queues travel upstream.</summary>
    public static Dictionary<string, string[]> Linked(TrafficData data) =>
        data
            .Links.SelectMany(link => new[] { link, link with { From = link.To, To = link.From } })
            .Where(link => link.From != link.To)
            .GroupBy(link => link.From)
            .ToDictionary(
                links => links.Key,
                links => links.OrderBy(link => link.Cost).Select(link => link.To).Distinct().Take(MostLinks).ToArray()
            );

    /// <summary>For each sensor, the others whose departures move most like its own, the closest first.</summary>
    /// <param name="sensors">The names.</param>
    /// <param name="departures">For each, the same steps, with 0 in a gap.</param>
    /// <param name="cancellation">Checked for each sensor.</param>
    public static Dictionary<string, string[]> Correlated(
        IReadOnlyList<string> sensors,
        float[][] departures,
        CancellationToken cancellation
    )
    {
        float[] lengths = [.. departures.Select(row => TensorPrimitives.Norm(row))];
        string[] PeersOf(int sensor)
        {
            int first = Math.Clamp(sensor - (MostCandidates / 2), 0, Math.Max(0, sensors.Count - MostCandidates));
            IEnumerable<string> peers =
                from other in Enumerable.Range(first, Math.Min(MostCandidates, sensors.Count))
                let correlation = TensorPrimitives.Dot(departures[sensor], departures[other]) / (lengths[sensor] * lengths[other])
                where other != sensor && correlation < CopyCorrelation
                orderby correlation descending
                select sensors[other];
            return [.. peers.Take(PeerCount)];
        }

        return sensors
            .Zip(Cores.Map(sensors.Count, PeersOf, cancellation))
            .Where(sensor => sensor.Second.Length > 0)
            .ToDictionary();
    }
}
