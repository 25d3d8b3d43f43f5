using System.Globalization;

namespace TrafficTft;

/// <summary>The tables of an annual report.</summary>
internal static class AnnualTables
{
    public static readonly DayOfWeek[] Week = [.. Enumerable.Range(1, 7).Select(day => (DayOfWeek)(day % 7))];

    /// <summary>The calendar is the last.</summary>
    public static readonly (string Name, Func<AnnualReport, OutputTable> Of)[] All =
    [
        ("annual", Sites),
        ("months", Months),
        ("weekdays", Weekdays),
        ("factors", Factors),
        ("network", Network),
        ("calendar", Calendar),
    ];

    public static OutputTable<AnnualSite> Sites(AnnualReport report)
    {
        string average = report.IsAdded ? "aadt" : "mean";
        OutputTable<AnnualSite> table = OutputTable
            .Of(report.Sites)
            .Text("sensor", site => site.Name)
            .Text("kind", site => site.IsGroup ? "group" : "sensor")
            .Number("year", _ => report.Year)
            .Ranged(average, site => site.Average)
            .Text("method", site => YearEstimate.NameOf(site.Method))
            .Text("from", site => Words.Date(site.Year.Estimate.From))
            .Text("to", site => Words.Date(site.Year.Estimate.To))
            .Number("observed_days", site => site.Year.All.Count(site.Year.IsObserved))
            .Number("estimated_share", site => site.EstimatedShare)
            .Number("weekday", site => site.Weekday)
            .Number("weekday_estimated_share", site => site.Weekdays.EstimatedShare)
            .Number("weekend", site => site.Weekend)
            .Number("weekend_estimated_share", site => site.Weekends.EstimatedShare)
            .Text("am_peak_start", site => StartOf(site.Hours.Morning))
            .Number("am_peak", site => site.Hours.Morning.Value)
            .Text("pm_peak_start", site => StartOf(site.Hours.Evening))
            .Number("pm_peak", site => site.Hours.Evening.Value);
        table = report.IsAdded
            ? table.Number("aashto", site => site.Aashto).Number("k30", site => site.K30).Number("d", site => site.D)
            : HourFigures
                .Levels.Index()
                .Aggregate(table, (wider, level) => wider.Number($"p{level.Item}", site => site.Hours.Percentiles[level.Index]));
        return table
            .Number("missing_hours_share", site => site.Hours.MissingShare)
            .Ranged("change", site => site.Change)
            .Number("previous_estimated_share", site => site.EarlierEstimatedShare);
    }

    public static string StartOf(Peak peak) => peak.Start?.ToString(@"hh\:mm", CultureInfo.InvariantCulture) ?? "";

    public static DayMean MonthOf(AnnualSite site, int month) => site.Year.MeanOver(day => DateLayout.DateOf(day).Month == month);

    /// <summary>Only a permanent counter has factors of its own. A short count's would be those of its peers.</summary>
    public static double FactorOf(AnnualReport report, AnnualSite site, DayMean mean) =>
        report.IsAdded && site.Method == AadtMethod.Permanent ? site.Average.Value / mean.Mean : double.NaN;

    private static OutputTable<Cell> Months(AnnualReport report) =>
        Means(
            report,
            site => Enumerable.Range(1, 12).Select(month => new Cell(site, month, null, MonthOf(site, month))),
            table => table.Number("month", cell => cell.Month)
        );

    private static OutputTable<Cell> Weekdays(AnnualReport report) =>
        Means(
            report,
            site =>
                Week.Select(weekday => new Cell(
                    site,
                    0,
                    weekday,
                    site.Year.MeanOver(day => DateLayout.DateOf(day).DayOfWeek == weekday)
                )),
            table => table.Text("weekday", cell => $"{cell.Weekday}")
        );

    private static OutputTable<Cell> Factors(AnnualReport report) =>
        Means(
            report,
            site =>
                Enumerable
                    .Range(1, 12)
                    .SelectMany(
                        _ => Week,
                        (month, weekday) => new Cell(site, month, weekday, site.Year.CellMean(month, weekday))
                    ),
            table => table.Number("month", cell => cell.Month).Text("weekday", cell => $"{cell.Weekday}")
        );

    private static OutputTable<Cell> Means(
        AnnualReport report,
        Func<AnnualSite, IEnumerable<Cell>> cells,
        Func<OutputTable<Cell>, OutputTable<Cell>> withKeys
    ) =>
        withKeys(OutputTable.Of(report.Sites.SelectMany(cells).ToArray()).Text("sensor", cell => cell.Site.Name))
            .Number("mean", cell => cell.Mean.Mean)
            .Number("factor", cell => FactorOf(report, cell.Site, cell.Mean))
            .Number("observed_days", cell => cell.Mean.ObservedDays)
            .Number("estimated_share", cell => cell.Mean.EstimatedShare);

    private static OutputTable<AnnualReport> Network(AnnualReport report) =>
        OutputTable
            .Of([report])
            .Number("year", _ => report.Year)
            .Number("sensors", _ => report.ComparedSensors)
            .Ranged("change", _ => report.NetworkChange);

    private static OutputTable<(string Name, SiteYear Year, int Day)> Calendar(AnnualReport report) =>
        OutputTable
            .Of(report.Sites.SelectMany(site => site.Year.All, (site, day) => (site.Name, site.Year, Day: day)))
            .Text("sensor", row => row.Name)
            .Text("date", row => Words.Date(DateLayout.DateOf(row.Day)))
            .Number("value", row => row.Year.AmountOn(row.Day))
            .Text("status", row => row.Year.StatusOn(row.Day).ToString().ToLowerInvariant());

    private sealed record Cell(AnnualSite Site, int Month, DayOfWeek? Weekday, DayMean Mean);
}
