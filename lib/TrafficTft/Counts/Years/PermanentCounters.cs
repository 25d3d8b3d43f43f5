namespace TrafficTft;

/// <summary>The counters that ran for most of one year, with all of its days.</summary>
internal sealed class PermanentCounters
{
    /// <summary>A permanent counter has this share of the year's days, and half of each weekday.</summary>
    public const double LeastShare = 0.7;

    /// <summary>More counters than this add time, and hardly any accuracy.</summary>
    private const int MostPeers = 150;

    private const int Guides = 5;
    private const double LeastCorrelation = 0.5;

    /// <summary>The gaps are tried again at so many other times of the year, four weeks apart.</summary>
    private const int Trials = 12;

    /// <summary>The 90% quantile of Student's law for that many trials.</summary>
    private const double TrialReach = 1.36;

    private readonly IReadOnlyList<SiteDays> _sites;
    private readonly Dictionary<int, Lazy<double[]>> _alone;
    private readonly Dictionary<int, Lazy<double[]>> _daily;

    public PermanentCounters(IReadOnlyList<SiteDays> sites, StepRange year)
    {
        _sites = sites;
        Year = year;
        int[] all = [.. Enumerable.Range(0, sites.Count).Where(sensor => IsPermanent(sites[sensor], year))];
        Peers = Statistics.Thinned(Array.FindAll(all, sensor => Statistics.Mean(Ordinary(sensor)) > 0), MostPeers);
        _alone = Peers.ToDictionary(sensor => sensor, sensor => new Lazy<double[]>(() => LevelsAlone(sensor)));
        _daily = all.ToDictionary(sensor => sensor, sensor => new Lazy<double[]>(() => Completed(sensor)));
    }

    public StepRange Year { get; }

    /// <summary>Those that others are compared with.</summary>
    public int[] Peers { get; }

    public static bool IsPermanent(SiteDays site, StepRange year)
    {
        int[] counted = [.. Enumerable.Range(year.First, year.Count).Where(day => !double.IsNaN(site[day].Ordinary))];
        return counted.Length >= LeastShare * year.Count
            && counted.CountBy(day => day % 7).Count(weekday => 14 * weekday.Value >= year.Count) == 7;
    }

    public bool Has(int sensor) => _daily.ContainsKey(sensor);

    /// <summary>By the days of the year.</summary>
    public double[] DailyOf(int sensor) => _daily[sensor].Value;

    public YearEstimate Estimate(int sensor)
    {
        double[] daily = DailyOf(sensor);
        double estimated = Year.Map(day => (1 - _sites[sensor][day].ObservedShare) * daily[day - Year.First]).Sum();
        double average = daily.Average();
        double doubt = estimated == 0 ? 0 : TrialReach * TrialError(sensor) * Math.Abs(estimated) / Year.Count;
        return new(AadtMethod.Permanent, new(average, average - doubt, average + doubt), daily)
        {
            Days = [.. Enumerable.Range(Year.First, Year.Count).Where(day => !double.IsNaN(_sites[sensor][day].Amount))],
        };
    }

    private double[] Ordinary(int sensor) => Year.Map(day => _sites[sensor][day].Ordinary);

    private double[] LevelsAlone(int sensor)
    {
        double[] days = SeasonModel.Complete(Ordinary(sensor), guide: null);
        double mean = days.Average();
        return Array.ConvertAll(days, amount => Math.Log(Math.Max(0, amount / mean) + 0.02));
    }

    /// <summary>What clean has filled stays, so that the average agrees with its file.</summary>
    private double[] Completed(int sensor)
    {
        double[] given = Year.Map(day => _sites[sensor][day].Amount);
        double[] modelled = given.Any(double.IsNaN) ? SeasonModel.Complete(Ordinary(sensor), GuideOf(sensor)) : given;
        return [.. given.Zip(modelled, (own, estimate) => double.IsNaN(own) ? estimate : own)];
    }

    /// <summary>The mean level of the counters that move most alike, among those that counted most of this one's missing days.</summary>
    private double[]? GuideOf(int sensor)
    {
        double[] own = Ordinary(sensor);
        int[] missing = [.. Enumerable.Range(Year.First, Year.Count).Where(day => double.IsNaN(own[day - Year.First]))];
        double[][] guides =
        [
            .. (
                from peer in Peers
                where peer != sensor && 2 * missing.Count(day => _sites[peer][day].IsCounted) >= missing.Length
                let correlation = Statistics.Correlation(own, Ordinary(peer))
                where correlation >= LeastCorrelation
                orderby correlation descending
                select peer
            )
                .Take(Guides)
                .Select(peer => _alone[peer].Value),
        ];
        return guides.Length == 0 ? null : new StepRange(0, Year.Count).Map(day => guides.Average(levels => levels[day]));
    }

    /// <summary>The root mean square of the relative error when as many counted days are hidden, and estimated in the same way.</summary>
    private double TrialError(int sensor)
    {
        double[] own = Ordinary(sensor);
        double[]? guide = GuideOf(sensor);
        int[] Where(Func<Day, bool> holds) =>
            [.. Enumerable.Range(0, Year.Count).Where(day => holds(_sites[sensor][Year.First + day]))];
        int[] gaps = Where(day => !day.IsCounted) is [_, ..] whole
            ? whole
            : [.. Where(day => !day.IsObserved).Take(Year.Count / 4)];
        double Trial(int trial)
        {
            const int WholeWeeks = 364;
            HashSet<int> hidden =
            [
                .. gaps.Select(day => (day + (28 * trial)) % WholeWeeks).Where(day => !double.IsNaN(own[day])),
            ];
            double[] estimates = SeasonModel.Complete(
                new StepRange(0, Year.Count).Map(day => hidden.Contains(day) ? double.NaN : own[day]),
                guide
            );
            double estimate = hidden.Sum(day => estimates[day]);
            return estimate == 0 ? double.NaN : Math.Pow((hidden.Sum(day => own[day]) / estimate) - 1, 2);
        }

        return Math.Sqrt(Statistics.Mean(Enumerable.Range(1, Trials).Select(Trial)));
    }
}
