using System.Text.Json;
using Plotly.NET;
using static System.FormattableString;

namespace TrafficTft.Interactive;

/// <summary>The page of annual: a table of all sites, and then the chosen one's figures, days, calendar and factors.</summary>
internal static class AnnualPage
{
    public static void Write(string path, AnnualReport report)
    {
        string options = string.Concat(
            report.Sites.Select((site, index) => Invariant($"<option value=\"{index}\">{Html.Text(site.Name)}</option>"))
        );
        TrafficData data = report.Data with { Diagnostics = [.. report.Data.Diagnostics.Where(found => !found.IsAboutGaps())] };
        Reports.Write(
            path,
            $"{report.Year} in {report.Data.Name}",
            data,
            [.. report.Diagnostics, .. data.Diagnostics],
            [
                $"<p class=\"answer\">{Html.Text(report.ToString())}</p>",
                "<h2>All sites</h2>",
                Html.Paragraph(
                    $"{(report.IsAdded ? "The AADT is the annual average daily traffic" : "The mean is that of the year's days")}, in {CountCharts.DailyUnit(report.Data)}. "
                        + "Its range should hold the truth four times in five. Choose a row to see that site."
                ),
                Overview(report),
                "<h2>One site</h2>",
                $"<section class=\"annual\"><label>Site <select autocomplete=\"off\">{options}</select></label>{Html.Data(JsonOf(report))}",
                "<table class=\"figures\"></table><figure></figure>",
                "<h3>Calendar</h3><div class=\"calendar\"></div>",
                "<p class=\"legend\"><span><i class=\"observed\"></i>observed</span> <span><i class=\"filled\"></i>filled, in part or whole</span> <span><i class=\"missing\"></i>missing</span></p>",
                "<div class=\"factors\"><h3>Factors</h3>",
                Html.Paragraph(
                    "A factor is the AADT over the mean of that weekday in that month. One in italics has no wholly observed day, and rests on estimates."
                ),
                "<table></table></div></section>",
            ]
        );
    }

    private static string Amount(double value) => double.IsFinite(value) ? Words.Amount(value) : "";

    private static string Share(double share) =>
        double.IsNaN(share) ? ""
        : share is > 0 and < 0.001 ? "under 0.1%"
        : Invariant($"{share:0.#%}");

    private static string RangeOf(Ranged average) =>
        double.IsNaN(average.Low) ? ""
        : Amount(average.Low) == Amount(average.High) ? "± 0"
        : $"{Amount(average.Low)} to {Amount(average.High)}";

    private static string Overview(AnnualReport report)
    {
        static string Cell(double value, string text) => OverviewTable.NumberCell(value, text);
        string Row(AnnualSite site, int index) =>
            Invariant($"<tr data-sensor=\"{index}\"><td>{Html.Text(site.Name)}</td>")
            + Cell(site.Average.Value, Amount(site.Average.Value))
            + Cell(site.Average.Reach, RangeOf(site.Average))
            + Cell(site.EstimatedShare, Share(site.EstimatedShare))
            + Cell(site.Weekday, Amount(site.Weekday))
            + Cell(site.Weekend, Amount(site.Weekend))
            + Cell(site.Change.Value, double.IsNaN(site.Change.Value) ? "" : (site.Change with { Low = double.NaN }).AsChange())
            + $"<td>{YearEstimate.NameOf(site.Method)}</td><td>{(site.IsGroup ? "group" : "sensor")}</td></tr>";

        string[] numbers = [report.IsAdded ? "AADT" : "Mean", "80% range", "Estimated", "Weekday", "Weekend", "Change"];
        return OverviewTable.Of("Site", numbers, "Method", "Kind", "a name, or a method", report.Sites.Select(Row));
    }

    /// <summary>Each is its name, its value, and what it rests on.</summary>
    private static IEnumerable<string[]> FiguresOf(AnnualReport report, AnnualSite site)
    {
        static string Estimated(double share) => share == 0 ? "all observed" : $"{Share(share)} estimated";
        static string Hour(Peak peak) => peak.Start is null ? "" : $"{Amount(peak.Value)} from {AnnualTables.StartOf(peak)}";
        static string Ratio(double value) => double.IsFinite(value) ? Invariant($"{value:0.0%}") : "";
        string hours = $"observed hours; {Share(site.Hours.MissingShare)} of the year's are missing";
        string average =
            site.Method == AadtMethod.MeanOfDays ? "Mean of the days counted"
            : report.IsAdded ? "AADT"
            : "Mean";
        string peak = report.Data.Quantity == Quantity.Speed ? "slowest hour" : "peak hour";
        string[][] figures =
        [
            [average, Amount(site.Average.Value), Estimated(site.EstimatedShare)],
            [
                "Its 80% range",
                RangeOf(site.Average),
                $"the days from {Words.Date(site.Year.Estimate.From)} to {Words.Date(site.Year.Estimate.To)}",
            ],
            ["AADT by AASHTO", report.IsAdded ? Amount(site.Aashto) : "", "wholly observed days"],
            ["Monday to Friday", Amount(site.Weekday), Estimated(site.Weekdays.EstimatedShare)],
            ["Saturday and Sunday", Amount(site.Weekend), Estimated(site.Weekends.EstimatedShare)],
            [$"Morning {peak}", Hour(site.Hours.Morning), hours],
            [$"Evening {peak}", Hour(site.Hours.Evening), hours],
            ["K30, the 30th-highest hour over the AADT", Ratio(site.K30), hours],
            ["D, the heavier direction in that hour", Ratio(site.D), hours],
            .. HourFigures.Levels.Select(
                (level, place) => new[] { $"{level}th percentile", Amount(site.Hours.Percentiles[place]), hours }
            ),
            [
                $"Change from {report.Year - 1}",
                double.IsNaN(site.Change.Value) ? "" : site.Change.AsChange(),
                $"that year: {Estimated(site.EarlierEstimatedShare)}",
            ],
        ];
        return figures.Where(figure => figure[1].Length > 0);
    }

    private static string JsonOf(AnnualReport report)
    {
        object SiteOf(AnnualSite site)
        {
            bool hasFactors = report.IsAdded && site.Method == AadtMethod.Permanent;
            DayMean[] cells =
            [
                .. Enumerable.Range(1, hasFactors ? 12 : 0).SelectMany(_ => AnnualTables.Week, site.Year.CellMean),
            ];
            return new
            {
                name = Figure.Text(site.Name),
                average = Figure.Values([site.Average.Value])[0],
                figures = FiguresOf(report, site),
                days = Figure.Values(site.Year.Estimate.Daily),
                statuses = string.Concat(site.Year.All.Select(day => site.Year.StatusOn(day).ToString()[0])),
                factors = Figure.Values(cells.Select(cell => AnnualTables.FactorOf(report, site, cell))),
                estimated = cells.Index().Where(cell => cell.Item.ObservedDays == 0).Select(cell => cell.Index),
            };
        }

        JsonElement frame = JsonElement.Parse(
            GenericChart.toFigureJson(CountCharts.Frame(report, $"Each day of {report.Year}").ToChart())
        );
        return JsonSerializer.Serialize(
            new
            {
                year = report.Year,
                layout = frame.GetProperty("layout"),
                sites = report.Sites.Select(SiteOf),
            },
            PlainJson.Options
        );
    }
}
