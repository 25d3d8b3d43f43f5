using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>Another sensor that one may attend to, and how their departures correlated in training.</summary>
internal sealed record Candidate(string Sensor, float Correlation, bool IsLinked);

/// <summary>Which other sensors each sensor reads.</summary>
internal static class Neighbours
{
    public const int MostCandidates = 8;

    private const int MostLinks = 8;
    private const int PeerCount = 4;

    /// <summary>Each sensor is compared with at most this many around it in the data, so the cost stays linear in the sensors.</summary>
    private const int MostCompared = 2000;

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

    /// <summary>
    /// For each sensor, the others whose departures move most like its own, the closest first. Its candidates for attention are its
    /// nearest by road, and then those.
    /// </summary>
    /// <param name="sensors">The names.</param>
    /// <param name="departures">For each, the same steps, with 0 in a gap.</param>
    /// <param name="linked">As <see cref="Linked"/> gives them.</param>
    /// <param name="cancellation">Checked for each sensor.</param>
    public static (Dictionary<string, string[]> Correlated, Dictionary<string, Candidate[]> Candidates) Choose(
        IReadOnlyList<string> sensors,
        float[][] departures,
        IReadOnlyDictionary<string, string[]> linked,
        CancellationToken cancellation
    )
    {
        float[] lengths = [.. departures.Select(row => TensorPrimitives.Norm(row))];
        Dictionary<string, int> places = sensors.Index().ToDictionary(sensor => sensor.Item, sensor => sensor.Index);
        (string[] Peers, Candidate[] Candidates) ChooseFor(int sensor)
        {
            string[] links = [.. (linked.GetValueOrDefault(sensors[sensor]) ?? []).Where(places.ContainsKey)];
            Candidate Compared(int other)
            {
                float correlation =
                    TensorPrimitives.Dot(departures[sensor], departures[other]) / (lengths[sensor] * lengths[other]);
                return new(sensors[other], correlation, links.Contains(sensors[other]));
            }

            // A comparison with NaN is false, so a sensor with no history is never chosen.
            bool IsUseful(Candidate other) => other.Sensor != sensors[sensor] && other.Correlation < CopyCorrelation;
            int first = Math.Clamp(sensor - (MostCompared / 2), 0, Math.Max(0, sensors.Count - MostCompared));
            Candidate[] closest =
            [
                .. Enumerable
                    .Range(first, Math.Min(MostCompared, sensors.Count))
                    .Select(Compared)
                    .Where(IsUseful)
                    .OrderByDescending(other => other.Correlation)
                    .Take(MostCandidates),
            ];
            IEnumerable<Candidate> byRoad = links.Select(link => Compared(places[link])).Where(IsUseful).Take(MostCandidates / 2);
            return ([.. closest.Take(PeerCount).Select(other => other.Sensor)], [.. byRoad.Union(closest).Take(MostCandidates)]);
        }

        var chosen = sensors
            .Zip(Cores.Map(sensors.Count, ChooseFor, cancellation))
            .Where(sensor => sensor.Second.Peers.Length > 0)
            .ToArray();
        return (
            chosen.ToDictionary(sensor => sensor.First, sensor => sensor.Second.Peers),
            chosen.ToDictionary(sensor => sensor.First, sensor => sensor.Second.Candidates)
        );
    }
}
