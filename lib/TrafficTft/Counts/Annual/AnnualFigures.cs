namespace TrafficTft;

/// <summary>Which year <see cref="AnnualFigures.Annual"/> reports, and for what.</summary>
public sealed record AnnualOptions
{
    /// <summary>By default the latest of which the data spans most, or else the one of which it spans the most days.</summary>
    public int? Year { get; init; }

    /// <summary>Named groups of sensors, such as a road's two directions. They are reported after the sensors.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>>? Groups { get; init; }

    /// <summary>How gaps and faults are treated first.</summary>
    public CleanOptions Cleaning { get; init; } = new();
}

/// <summary>The figures that a counts programme publishes for a year.</summary>
public static class AnnualFigures
{
    /// <summary>With more of its hours missing, a counter may have missed its busiest ones.</summary>
    private const double MostMissingHours = 0.05;

    /// <summary>Cleans the readings, and gives each site's averages, factors and peaks, and its change from the year before.</summary>
    /// <exception cref="BadInputException">The data has none of that year, or a group names a sensor that it lacks.</exception>
    public static AnnualReport Annual(
        this TrafficData data,
        AnnualOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(data);
        options ??= new();
        int year = YearOf(data, options.Year);
        (string Name, int[] Members)[] sites =
        [
            .. data.Sensors.Select((name, sensor) => (name, new[] { sensor })),
            .. GroupsOf(data, options),
        ];
        CleanedData cleaned = AroundYears(data, year).Clean(options.Cleaning, cancellation);
        CountYears years = cleaned.Years;
        Func<int[], SiteYear> YearsOf(int number, out YearEstimate[] ofSensors)
        {
            StepRange days = DateLayout.CalendarYear(number);
            YearEstimate[] estimates = ofSensors = Cores.Map(data.Sensors.Count, sensor => years.Of(sensor, days), cancellation);
            return members =>
                SiteYear.Of(
                    days,
                    [.. members.Select(sensor => years.Sites[sensor])],
                    [.. members.Select(sensor => estimates[sensor])],
                    years.Layout.IsAdded
                );
        }

        Func<int[], SiteYear> now = YearsOf(year, out YearEstimate[] current);
        Func<int[], SiteYear> before = YearsOf(year - 1, out YearEstimate[] earlier);
        AnnualSite Report(int place) =>
            SiteOf(sites[place].Name, now(sites[place].Members), before(sites[place].Members), cleaned) with
            {
                IsGroup = place >= data.Sensors.Count,
            };

        AnnualSite[] reported = Cores.Map(sites.Length, Report, cancellation);
        (Ranged Now, Ranged Before)[] both =
        [
            .. current
                .Zip(earlier, (one, other) => (one.Average, other.Average))
                .Where((_, sensor) => !double.IsNaN(reported[sensor].Change.Value)),
        ];
        Diagnostic[] diagnostics = [.. cleaned.OfCleaning, .. years.Doubts(current), .. Doubts(reported, year, data.Quantity)];
        return new(cleaned.Data, year, reported, NetworkChangeOf(both), both.Length, diagnostics);
    }

    private static int YearOf(TrafficData data, int? asked)
    {
        (int Year, int Days)[] spans =
        [
            .. data
                .Times.Over(new(0, data.Steps))
                .GroupBy(time => time.Year)
                .Select(times => (times.Key, (times.Max() - times.Min() + data.Times.Step).Days)),
        ];
        BadInputException.ThrowUnless(
            asked is null || spans.Any(span => span.Year == asked),
            $"The data runs from {data.Times.Format(0)} to {data.Times.Format(data.Steps - 1)}, and has nothing of {asked}. Give one of its years."
        );
        return asked
            ?? spans
                .LastOrDefault(
                    span => span.Days >= PermanentCounters.LeastShare * 365,
                    spans.MaxBy(span => (span.Days, span.Year))
                )
                .Year;
    }

    /// <summary>The year and the one before, with some weeks on each side for screening and filling.</summary>
    private static TrafficData AroundYears(TrafficData data, int year)
    {
        const int MarginDays = 56;
        int first = data.Times.StepAt(new DateTime(year - 1, 1, 1).AddDays(-MarginDays));
        return data.Take(data.Times.StepAt(new DateTime(year + 1, 1, 1).AddDays(MarginDays))).Skip(first);
    }

    private static IEnumerable<(string Name, int[] Members)> GroupsOf(TrafficData data, AnnualOptions options)
    {
        foreach (
            (string name, IReadOnlyList<string> members) in options.Groups ?? new Dictionary<string, IReadOnlyList<string>>()
        )
        {
            BadInputException.ThrowUnless(!data.Has(name), $"The group '{name}' has the name of a sensor. Give it another.");
            BadInputException.ThrowUnless(
                members.Count > 0 && members.All(data.Has),
                $"The group '{name}' is empty, or names sensors that the data lacks: {Words.List(members.Where(sensor => !data.Has(sensor)))}. Its sensors are {Words.List(data.Sensors)}."
            );
            yield return (name, [.. members.Distinct().Select(data.IndexOf)]);
        }
    }

    private static AnnualSite SiteOf(string name, SiteYear year, SiteYear before, CleanedData cleaned)
    {
        // A mean of days may follow the season, so it is compared with nothing.
        Ranged average = year.Estimate.Average;
        Ranged earlier = before.Estimate.Average;
        bool areAnnual = !double.IsNaN(average.Low + earlier.Low);
        return new(name, average, year.Estimate.Method)
        {
            Year = year,
            EstimatedShare = year.EstimatedShare,
            Aashto = year.Aashto(),
            Weekdays = year.MeanOver(day => !DateLayout.IsWeekend(day)),
            Weekends = year.MeanOver(DateLayout.IsWeekend),
            Hours = HourFigures.Of(
                year,
                cleaned.Years.Layout,
                cleaned.Data.Holidays,
                isSpeed: cleaned.Data.Quantity == Quantity.Speed
            ),
            Change = areAnnual
                ? Ranged.ChangeBy(average.Value / earlier.Value, double.Hypot(average.Reach, earlier.Reach))
                : Ranged.None,
            EarlierEstimatedShare = areAnnual ? before.EstimatedShare : double.NaN,
        };
    }

    /// <summary>The range is that of these sites' own estimates, taken as independent. It says nothing of roads that have no counter.</summary>
    private static Ranged NetworkChangeOf((Ranged Now, Ranged Before)[] sites)
    {
        static double ReachOfSum(Ranged[] parts) =>
            Math.Sqrt(parts.Sum(part => Math.Pow((part.High - part.Low) / 2, 2))) / parts.Sum(part => part.Value);
        Ranged[] now = [.. sites.Select(site => site.Now)];
        Ranged[] before = [.. sites.Select(site => site.Before)];
        return Ranged.ChangeBy(
            now.Sum(site => site.Value) / before.Sum(site => site.Value),
            double.Hypot(ReachOfSum(now), ReachOfSum(before))
        );
    }

    private static IEnumerable<Diagnostic> Doubts(AnnualSite[] sites, int year, Quantity quantity)
    {
        IEnumerable<string> Where(Func<AnnualSite, bool> holds) => sites.Where(holds).Select(site => site.Name);
        var unknown = new Diagnostic(
            Finding.DoubtfulQuantity,
            $"The readings are of no known quantity, so they are averaged and not added up. If they are counts, give {Setting.QuantityOf(nameof(Quantity.Count))}."
        );
        return
        [
            .. quantity == Quantity.Other ? [unknown] : Array.Empty<Diagnostic>(),
            .. Finding.ShortRecord.For(Where(site => site.Method == AadtMethod.None), names =>
                $"{names}: no whole day of {year} was counted, so there is no average."
            ),
            .. Finding.OpenGaps.For(Where(site => !double.IsNaN(site.K30) && site.Hours.MissingShare > MostMissingHours), names =>
                $"{names}: over {100 * MostMissingHours}% of the year's hours were not observed. K30 is from the others, and is too low if the busiest are among the missing."
            ),
        ];
    }
}
