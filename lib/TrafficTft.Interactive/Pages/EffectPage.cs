namespace TrafficTft.Interactive;

/// <summary>The page of effect: the answer, a chart for each site, and the controls that it rests on.</summary>
internal static class EffectPage
{
    private const int MostCharts = 12;
    private const int MostControls = 10;

    public static void Write(string path, EffectReport report)
    {
        SiteEffect all = report.Sites[0];
        string unit = CountCharts.DailyUnit(report.Data);
        static string Amount(double value) => double.IsNaN(value) ? "" : Words.Amount(value);
        var sites = Table
            .Of(report.Sites)
            .Column("Site", site => site.Label)
            .Column("Verdict", site => site.Verdict is "" ? "none" : site.Verdict)
            .Column("Change (90% range)", site => site.Verdict is "" ? "" : site.Change.AsChange())
            .Column($"Observed ({unit})", site => Amount(site.Observed))
            .Column("Expected", site => Amount(site.Expected))
            .Column("Days", site => site.Days)
            .ToDataFrame();
        var controls = Table
            .Of(all.Controls.Where(control => control.Weight > 0).Take(MostControls))
            .Column("Control", control => control.Name)
            .Column("Weight (%)", control => Math.Round(100 * control.Weight, 1))
            .ToDataFrame();
        string[] method =
        [
            "<h2>What it rests on</h2>",
            Html.Paragraph(
                $"The expected traffic follows {Words.Count(all.Controls.Length, "control")}, at the ratios that they had to the site shortly before. These have the most say. "
                    + "If the scheme moved traffic onto one of them, leave it out, or a fall will look larger than it is."
            ),
            Html.Table(controls, simulated: false),
            Html.Paragraph(
                $"The range comes from {Words.Count(all.PlaceboRuns, "placebo run")}: the same estimate at the site on earlier dates, and at the controls on these dates. "
                    + "Anything else that happened only at the site in these days is counted as the scheme's."
            ),
        ];
        TrafficData data = report.Data with { Diagnostics = [.. report.Data.Diagnostics.Where(found => !found.IsAboutGaps())] };
        Reports.Write(
            path,
            $"A scheme's effect in {report.Data.Name}",
            data,
            [.. report.Diagnostics, .. data.Diagnostics],
            [
                $"<p class=\"answer\">{Html.Text(report.ToString())}</p>",
                Html.Table(sites, simulated: false, whole: true),
                .. report.Sites.Take(MostCharts).Select(site => Html.Chart(report.Plot(site.Site))),
                .. all.Controls.Length > 0 ? method : [],
            ]
        );
    }
}
