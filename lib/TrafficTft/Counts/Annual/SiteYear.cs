namespace TrafficTft;

/// <summary>The mean of some days.</summary>
/// <param name="Mean">NaN if there is none.</param>
/// <param name="EstimatedShare">Of their traffic.</param>
/// <param name="ObservedDays">How many were wholly observed.</param>
internal readonly record struct DayMean(double Mean, double EstimatedShare, int ObservedDays);

/// <summary>The days of one year at a sensor or a group, counted and estimated.</summary>
/// <param name="Days">The year's day numbers.</param>
/// <param name="Members">One, or those of a group.</param>
/// <param name="Estimate">Their sum, or for speeds their mean.</param>
/// <param name="Observed">By the days of the year, the part of its amount that was observed.</param>
internal sealed record SiteYear(StepRange Days, SiteDays[] Members, YearEstimate Estimate, double[] Observed)
{
    /// <summary>A group's range is the sum of its members', since their errors may well go the same way.</summary>
    public static SiteYear Of(StepRange days, SiteDays[] members, YearEstimate[] estimates, bool isAdded)
    {
        double Join(Func<int, double> ofMember) =>
            Enumerable.Range(0, members.Length).Sum(ofMember) / (isAdded ? 1 : members.Length);
        double[] daily = new StepRange(0, days.Count).Map(day => Join(member => estimates[member].Daily[day]));
        double ObservedOn(SiteDays member, int day) =>
            member[day].ObservedShare > 0 ? member[day].ObservedShare * member[day].Amount : 0;
        var average = new Ranged(
            Join(member => estimates[member].Average.Value),
            Join(member => estimates[member].Average.Low),
            Join(member => estimates[member].Average.High)
        );
        AadtMethod method = estimates.Any(one => one.Method == AadtMethod.None)
            ? AadtMethod.None
            : estimates.Max(one => one.Method);
        int[] shared = [.. estimates.SelectMany(one => one.Days).Distinct().Order()];
        return new(
            days,
            members,
            new(method, average, daily) { Days = shared },
            days.Map(day => Join(member => ObservedOn(members[member], day)))
        );
    }

    public IEnumerable<int> All => Enumerable.Range(Days.First, Days.Count);

    /// <summary>The share of the whole year's traffic that was not observed.</summary>
    public double EstimatedShare => ShareNotIn(Observed.Sum(), Estimate.Average.Value * Days.Count);

    public double AmountOn(int day) => Estimate.Daily[day - Days.First];

    public bool IsObserved(int day) => Members.All(member => member[day].IsObserved);

    /// <summary>Filled means that some or all of its steps are estimates, and missing that some have no value.</summary>
    public ReadingStatus StatusOn(int day) =>
        IsObserved(day) ? ReadingStatus.Observed
        : Members.Any(member => double.IsNaN(member[day].Amount)) ? ReadingStatus.Missing
        : ReadingStatus.Filled;

    /// <summary>Over all the days that pass a test, with their estimates.</summary>
    public DayMean MeanOver(Func<int, bool> holds)
    {
        int[] days = [.. All.Where(holds)];
        double mean = Statistics.Mean(days.Select(AmountOn));
        return new(mean, ShareNotIn(days.Sum(day => Observed[day - Days.First]), mean * days.Length), days.Count(IsObserved));
    }

    /// <summary>For a weekday of a month: from its wholly observed days, or with none from the estimates.</summary>
    public DayMean CellMean(int month, DayOfWeek weekday)
    {
        bool IsInCell(int day) => DateLayout.DateOf(day) is var date && date.DayOfWeek == weekday && date.Month == month;
        return MeanOver(day => IsInCell(day) && IsObserved(day)) is { ObservedDays: > 0 } observed
            ? observed
            : MeanOver(IsInCell);
    }

    public double Aashto()
    {
        double[] cells =
        [
            .. All.Where(IsObserved)
                .GroupBy(day => (DateLayout.DateOf(day).Month, day % 7))
                .Select(cell => cell.Average(AmountOn)),
        ];
        return cells.Length == 12 * 7 ? cells.Average() : double.NaN;
    }

    /// <summary>Rounded, since sums in another order differ in their last digits.</summary>
    private static double ShareNotIn(double observed, double total) =>
        total == 0 ? 0 : Math.Max(0, Math.Round(1 - (observed / total), 9));
}
