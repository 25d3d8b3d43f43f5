using System.Text.Json.Serialization;
using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>The change at one site, or at all of a scheme's sites together.</summary>
/// <param name="Site">Its name; empty for all together.</param>
/// <param name="Days">How many days of the period it counted.</param>
/// <param name="Observed">Their mean traffic, or their mean speed.</param>
/// <param name="Change">From what was expected, as a share, with its 90% range. NaN where there is no verdict.</param>
public sealed record SiteEffect(
    string Site,
    int Days,
    [property: JsonConverter(typeof(FiniteOrNull))] double Observed,
    Ranged Change
)
{
    /// <summary>What it would have carried on those days with no scheme.</summary>
    [JsonConverter(typeof(FiniteOrNull))]
    public double Expected { get; internal init; } = double.NaN;

    /// <summary>One of fell, rose and unclear; empty where there is no verdict.</summary>
    public string Verdict =>
        double.IsNaN(Change.Low) ? ""
        : Change.High < 0 ? "fell"
        : Change.Low > 0 ? "rose"
        : "unclear";

    internal string Label => Site is "" ? "The sites together" : Site;

    internal (string Name, double Weight)[] Controls { get; init; } = [];

    internal int PlaceboRuns { get; init; }

    internal bool HasPast { get; init; }

    /// <summary>The controls' traffic in the period, over theirs shortly before.</summary>
    internal double Swing { get; init; } = 1;

    /// <summary>The day numbers of <see cref="Daily"/> and <see cref="DailyExpected"/>.</summary>
    internal StepRange Shown { get; init; }

    internal double[] Daily { get; init; } = [];

    internal double[] DailyExpected { get; init; } = [];
}

/// <summary>Whether a scheme changed the traffic.</summary>
public sealed class EffectReport
{
    private static readonly string[] Files = ["effect.csv", "daily.csv", "controls.csv"];

    internal EffectReport(TrafficData data, StepRange period, SiteEffect[] sites, IEnumerable<Diagnostic> diagnostics)
    {
        Data = data;
        From = DateLayout.DateOf(period.First);
        To = DateLayout.DateOf(period.End - 1);
        Sites = sites;
        Diagnostics = diagnostics.InOrder();
    }

    /// <summary>The first day judged.</summary>
    public DateOnly From { get; }

    /// <summary>The last.</summary>
    public DateOnly To { get; }

    /// <summary>The first is the answer: the one site, or all together. Where there are several, each follows.</summary>
    public IReadOnlyList<SiteEffect> Sites { get; }

    /// <summary>Why a verdict is lacking, and days that were left out.</summary>
    public IReadOnlyList<string> Warnings => Diagnostics.Warnings();

    /// <summary>The same with their codes and sensors.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    internal TrafficData Data { get; }

    /// <summary>The columns of effect.csv.</summary>
    public DataFrame ToDataFrame() => Summary().ToDataFrame();

    /// <summary>Writes effect.csv, daily.csv with each day's traffic and what was expected, and controls.csv with their weights.</summary>
    /// <exception cref="BadInputException">The data was read from one of those files.</exception>
    public void Write(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        RealPaths.RequireApart(FilesIn(folder), Data.Sources);
        OutputTable daily = OutputTable
            .Of(Sites.SelectMany(site => Enumerable.Range(0, site.Shown.Count), (site, day) => (Site: site, Day: day)))
            .Text("sensor", row => row.Site.Site)
            .Text("date", row => Words.Date(DateLayout.DateOf(row.Site.Shown.First + row.Day)))
            .Number("observed", row => row.Site.Daily[row.Day])
            .Number("expected", row => row.Site.DailyExpected[row.Day]);
        OutputTable controls = OutputTable
            .Of(Sites.SelectMany(site => site.Controls, (site, control) => (site.Site, control.Name, control.Weight)))
            .Text("sensor", row => row.Site)
            .Text("control", row => row.Name)
            .Number("weight", row => row.Weight);
        foreach ((string path, OutputTable table) in FilesIn(folder).Zip([Summary(), daily, controls]))
        {
            table.Write(path);
        }
    }

    /// <summary>The answer, in a sentence or two.</summary>
    public override string ToString()
    {
        SiteEffect all = Sites[0];
        string subject =
            $"{(Data.Quantity == Quantity.Speed ? "the speed" : "the traffic")} at {Words.List(Sites.Skip(Sites.Count > 1 ? 1 : 0).Select(site => site.Site))}";
        string period = $"From {Words.Date(From)} to {Words.Date(To)}";
        string change = $"The change from what was expected with no scheme is {all.Change.AsChange()}, with its 90% range.";
        return all.Verdict switch
        {
            "" => $"There is no verdict on {subject}. The warning says why.",
            "unclear" => $"{period}, {subject} shows no change beyond its usual swings. {change}",
            _ => $"{period}, {subject} {all.Verdict}. {change}",
        };
    }

    internal static IEnumerable<string> FilesIn(string folder) => Files.Select(file => Path.Combine(folder, file));

    private OutputTable<SiteEffect> Summary() =>
        OutputTable
            .Of(Sites)
            .Text("sensor", site => site.Site)
            .Text("from", _ => Words.Date(From))
            .Text("to", _ => Words.Date(To))
            .Number("days", site => site.Days)
            .Number("observed", site => site.Observed)
            .Number("expected", site => site.Expected)
            .Ranged("change", site => site.Change)
            .Text("verdict", site => site.Verdict)
            .Number("controls", site => site.Controls.Length)
            .Number("placebo_runs", site => site.PlaceboRuns);
}
