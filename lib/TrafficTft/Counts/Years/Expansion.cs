using System.Numerics.Tensors;

namespace TrafficTft;

/// <summary>
/// Expands a short count to a year. Each permanent counter gives a factor: its own annual average over what it read at those very
/// times. Weather and holidays therefore cancel. The counters whose days and hours look most like the count's have the most say.
/// </summary>
internal sealed class Expansion(DateLayout layout, IReadOnlyList<SiteDays> sites, PermanentCounters permanent)
{
    private const double Coverage = 0.8;

    /// <summary>The 90% quantile of the standard normal law.</summary>
    private const double NormalReach = 1.2816;

    /// <summary>No counter counts as nearer than this share of the usual distance, so that none decides alone by chance.</summary>
    private const double NearestShare = 0.15;

    /// <summary>With fewer trials than this at the count's own times, the weeks around are tried too.</summary>
    private const int LeastTrials = 30;

    private const int MostWeeksAway = 25;

    private StepRange Year => permanent.Year;

    /// <summary>Null if no permanent counter has the count's times.</summary>
    public YearEstimate? Of(int sensor)
    {
        SiteDays site = sites[sensor];
        var times = new CountedTimes(layout, Year, site);
        if (
            times.At(site, Year.Map(day => site[day].Amount)) is not { } own
            || PeersAt(times, weeksLater: 0) is not [_, ..] peers
        )
        {
            return null;
        }

        double[] distances = Array.ConvertAll(peers, peer => DistanceOf(own, peer.Read));
        double[] weights = WeightsOf(distances);
        double average = own.Total * Math.Exp(Weighted.TrimmedMean(Array.ConvertAll(peers, peer => peer.LogFactor), weights));

        // Even a perfect factor leaves the chance in the count itself.
        double reach = double.Hypot(TrialReach(times, distances.Min()), NormalReach / Math.Sqrt(Math.Max(1, own.Total)));
        double[] daily = Spread(site, average, peers, weights);
        return new(AadtMethod.Expanded, Ranged.Around(daily.Average(), reach), daily) { Days = times.Days, Peers = peers.Length };
    }

    private static double DistanceOf(CountedShape one, CountedShape other) =>
        Math.Pow(TensorPrimitives.Distance<double>(one.Shape, other.Shape), 2);

    private static double[] WeightsOf(double[] distances)
    {
        double least = (NearestShare * Statistics.Median(distances)) + 1e-9;
        return Array.ConvertAll(distances, distance => Math.Pow(distance + least, -2));
    }

    /// <summary>
    /// The error of expanding each counter through the others. A counter's twin, such as its other direction, is left out if the short
    /// count has none as near, or the trial would be easier than the task.
    /// </summary>
    private static IEnumerable<double> Trials(Peer[] peers, double nearest) =>
        from tried in peers
        let others = peers
            .Where(other => other != tried)
            .Select(other => (other.LogFactor, Distance: DistanceOf(tried.Read, other.Read)))
            .OrderBy(other => other.Distance)
            .ToArray()
        let fair = others[Math.Min(others.Length / 4, others.Count(other => other.Distance < nearest / 2))..]
        where fair.Length > 0
        select tried.LogFactor
            - Weighted.TrimmedMean(
                [.. fair.Select(other => other.LogFactor)],
                WeightsOf([.. fair.Select(other => other.Distance)])
            );

    private Peer[] PeersAt(CountedTimes times, int weeksLater) =>
        [
            .. from peer in permanent.Peers
            let daily = permanent.DailyOf(peer)
            let read = times.At(sites[peer], daily, weeksLater)
            where read is not null
            select new Peer(daily, read, Math.Log(daily.Average() / read.Total)),
        ];

    /// <summary>How far the same expansion errs at the permanent counters, four times in five.</summary>
    private double TrialReach(CountedTimes times, double nearest)
    {
        List<double> errors = [];
        List<double> factors = [];
        for (int turn = 0; turn <= 2 * MostWeeksAway && errors.Count < LeastTrials; turn++)
        {
            Peer[] peers = PeersAt(times, weeksLater: (turn + 1) / 2 * (turn % 2 == 0 ? -1 : 1));
            errors.AddRange(Trials(peers, nearest).Select(Math.Abs));
            factors.AddRange(peers.Select(peer => peer.LogFactor));
        }

        // One counter cannot be tried against another. The site's season may then differ from its by as much as that is strong.
        double mean = factors.Average();
        errors = errors.Count > 0 ? errors : [.. factors.Select(factor => Math.Abs(factor - mean))];
        return Statistics.Quantile(errors, Math.Min(1, Coverage * (1 + (1.0 / errors.Count))));
    }

    /// <summary>The year's days: those that were counted, and for the others the peers' shape at the site's own weekend ratio.</summary>
    private double[] Spread(SiteDays site, double average, Peer[] peers, double[] weights)
    {
        var shape = new double[Year.Count];
        foreach ((Peer peer, double weight) in peers.Zip(weights))
        {
            TensorPrimitives.MultiplyAdd(peer.Daily, weight / peer.Daily.Average(), shape, shape);
        }

        int[] days = [.. Enumerable.Range(Year.First, Year.Count)];
        double RatioOver(IEnumerable<int> some) => some.Sum(day => site[day].Amount) / some.Sum(day => shape[day - Year.First]);
        int[] ordinary = Array.FindAll(days, day => !double.IsNaN(site[day].Ordinary));
        double weekend =
            RatioOver(ordinary.Where(DateLayout.IsWeekend)) / RatioOver(ordinary.Where(day => !DateLayout.IsWeekend(day)));
        double ShapeOf(int day) =>
            shape[day - Year.First] * (DateLayout.IsWeekend(day) && double.IsFinite(weekend) && weekend > 0 ? weekend : 1);

        // The average is that of a year with no events. The days of events then count as they were.
        double scale =
            Math.Max(0, (average * Year.Count) - ordinary.Sum(day => site[day].Amount)) / days.Except(ordinary).Sum(ShapeOf);
        return Year.Map(day => site[day].IsCounted ? site[day].Amount : scale * ShapeOf(day));
    }

    private sealed record Peer(double[] Daily, CountedShape Read, double LogFactor);
}
