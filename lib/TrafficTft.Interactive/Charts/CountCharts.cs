using Plotly.NET;

namespace TrafficTft.Interactive;

/// <summary>Charts of a year's counts, and of a scheme's effect.</summary>
public static class CountCharts
{
    private const string Counted = "#0072B2";
    private const string Estimated = "#D55E00";

    /// <summary>One site's days through the year, with the estimated ones apart, and its annual average.</summary>
    /// <param name="report">The year.</param>
    /// <param name="site">A sensor or a group; by default the first.</param>
    /// <exception cref="BadInputException">There is no such site.</exception>
    public static GenericChart Plot(this AnnualReport report, string? site = null)
    {
        AnnualSite chosen = Chosen(report.Sites, one => one.Name, site);
        SiteYear year = chosen.Year;
        DateTime[] dates = DatesOf(year.Days);
        double[] Where(bool isObserved) =>
            year.Days.Map(day => year.IsObserved(day) == isObserved ? year.AmountOn(day) : double.NaN);
        return Frame(report, $"{chosen.Name} in {report.Year}")
            .Points("observed", dates, Where(isObserved: true), Counted, size: 5)
            .Points("estimated, in part or whole", dates, Where(isObserved: false), Estimated, size: 5)
            .Line("annual average", [dates[0], dates[^1]], [chosen.Average.Value, chosen.Average.Value], Figure.Ink, dash: "dash")
            .ToChart();
    }

    /// <summary>Each day's traffic beside what was expected with no scheme, from eight weeks before it.</summary>
    /// <param name="report">The scheme.</param>
    /// <param name="site">One of its sites; by default all together.</param>
    /// <exception cref="BadInputException">There is no such site.</exception>
    public static GenericChart Plot(this EffectReport report, string? site = null)
    {
        SiteEffect chosen = Chosen(report.Sites, one => one.Site, site);
        DateTime[] dates = DatesOf(chosen.Shown);
        DateTime start = report.From.ToDateTime(default).AddHours(-12);
        double top = Statistics.Sorted([0, .. chosen.Daily, .. chosen.DailyExpected])[^1];
        string answer = chosen.Verdict is "" ? "no verdict" : chosen.Change.AsChange();
        Figure figure = DailyFigure(report.Data, $"{chosen.Label}: {answer}")
            .Line("observed", dates, chosen.Daily, Counted, markers: true);
        figure =
            chosen.Controls.Length > 0
                ? figure.Line("expected with no scheme", dates, chosen.DailyExpected, Estimated, dash: "dot")
                : figure;
        return figure.Line("the scheme begins", [start, start], [0, top], Figure.Ink, dash: "dash").ToChart();
    }

    /// <summary>With no traces, for the page's script to fill.</summary>
    internal static Figure Frame(AnnualReport report, string title)
    {
        Figure figure = DailyFigure(report.Data, title);
        figure.XAxis["tickformat"] = "%b";
        return figure;
    }

    internal static string DailyUnit(TrafficData data) =>
        data.Quantity is Quantity.Count or Quantity.HourlyFlow ? $"{data.BaseUnit ?? "vehicles"} a day" : data.Unit;

    private static Figure DailyFigure(TrafficData data, string title)
    {
        string what = data.Quantity is Quantity.Count or Quantity.HourlyFlow ? "Traffic" : "The day's mean";
        var figure = new Figure(title, "Date", $"{what} ({DailyUnit(data)})", data.IsSimulated);
        figure.YAxis["rangemode"] = "tozero";
        return figure;
    }

    private static DateTime[] DatesOf(StepRange days) =>
        [.. Enumerable.Range(days.First, days.Count).Select(day => DateLayout.DateOf(day).ToDateTime(default))];

    private static TSite Chosen<TSite>(IReadOnlyList<TSite> sites, Func<TSite, string> nameOf, string? name) =>
        sites.FirstOrDefault(site => name is null || nameOf(site) == name)
        ?? throw new BadInputException(
            $"There is no site '{name}'. The sites are {Words.List(sites.Select(nameOf).Where(known => known.Length > 0))}."
        );
}
