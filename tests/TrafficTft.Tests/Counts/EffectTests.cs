using System.Text.Json.Nodes;

namespace TrafficTft.Tests;

public class EffectTests
{
    private const int Start = 250 * 24;

    private static readonly TrafficData Year = SeasonalYear.Make(sensors: 12);
    private static readonly DateOnly From = DateOnly.FromDateTime(Year.Times[Start]);
    private static readonly EffectOptions FourWeeks = new() { To = From.AddDays(27) };

    [Fact]
    public void A_planted_cut_is_recovered_through_the_seasons_at_each_site_and_together()
    {
        EffectReport report = Scaled((0, 0.85), (1, 0.7)).EffectAt(["s0", "s1"], From, FourWeeks);

        double TotalOf(int sensor) => Year.Readings[sensor].Over(new(Start, 28 * 24)).Sum();
        double together = (((0.85 * TotalOf(0)) + (0.7 * TotalOf(1))) / (TotalOf(0) + TotalOf(1))) - 1;
        Assert.Equal(["", "s0", "s1"], report.Sites.Select(site => site.Site));
        Assert.Equal(-0.15, report.Sites[1].Change.Value, 0.01);
        Assert.Equal(-0.3, report.Sites[2].Change.Value, 0.01);
        Assert.InRange(together, report.Sites[0].Change.Low, report.Sites[0].Change.High);
        Assert.Equal(TotalOf(0) / 28, report.Sites[1].Expected, 0.01 * TotalOf(0) / 28);
        Assert.All(report.Sites, site => Assert.Equal("fell", site.Verdict));
        Assert.Empty(report.Warnings);
    }

    [Fact]
    public void Where_nothing_was_done_the_range_holds_zero_about_nine_times_in_ten()
    {
        string[] verdicts =
        [
            .. from sensor in Year.Sensors
            from start in Enumerable.Range(0, 8).Select(place => From.AddDays((28 * place) - 140))
            select Year.EffectAt([sensor], start, new() { To = start.AddDays(27) }).Sites[0].Verdict,
        ];

        Assert.InRange(verdicts.Average(verdict => verdict == "unclear" ? 1.0 : 0), 0.8, 0.98);
    }

    [Fact]
    public void A_linked_neighbour_that_took_the_traffic_is_no_control_unless_it_is_named()
    {
        TrafficData data = Scaled((0, 0.8), (2, 1.2)).Only("s0", "s2", "s4") with { Links = [new("s2", "s0")] };

        SiteEffect byDefault = data.EffectAt(["s0"], From, FourWeeks).Sites[0];
        SiteEffect named = data.EffectAt(["s0"], From, FourWeeks with { Controls = ["s2"] }).Sites[0];

        Assert.Equal(["s4"], byDefault.Controls.Select(control => control.Name));
        Assert.Equal(-0.2, byDefault.Change.Value, 0.01);
        Assert.Equal((0.8 / 1.2) - 1, named.Change.Value, 0.01);
    }

    [Fact]
    public void With_no_fit_control_too_few_placebos_or_no_counted_day_there_is_no_verdict()
    {
        var random = new SeededRandom(1);
        TrafficData unrelated = Year.Only("s0", "s1")
            .WithReadings((sensor, _, reading) => sensor == 0 ? reading : 100 + random.Next(100));
        (TrafficData Data, string Cause)[] cases =
        [
            (Year.Only("s0"), "no control is fit"),
            (unrelated, "no control is fit"),
            (Year.Only("s0", "s2").Without((sensor, time) => sensor == 1 && time >= Year.Times[Start + 48]), "no control is fit"),
            (Year.Only("s0", "s2").Skip(Start - (21 * 24)), "too few placebo runs"),
            (Year.Without((sensor, time) => sensor == 0 && time >= Year.Times[Start]), "needs a counted day"),
        ];

        foreach ((TrafficData data, string cause) in cases)
        {
            EffectReport report = data.EffectAt(["s0"], From, FourWeeks);

            Assert.Equal(("", Ranged.None), (report.Sites[0].Verdict, report.Sites[0].Change));
            Assert.Contains(cause, Assert.Single(report.Warnings));
        }
    }

    [Fact]
    public void A_scheme_that_opens_as_the_whole_network_swings_gets_a_warning()
    {
        TrafficData data = Scaled([.. Enumerable.Range(0, 12).Select(sensor => (sensor, 1.6))]);

        Assert.Contains("range may be too narrow", Assert.Single(data.EffectAt(["s0"], From, FourWeeks).Warnings));
    }

    [Fact]
    public void A_road_that_the_scheme_closed_is_not_taken_for_a_dead_counter_in_silence()
    {
        TrafficData closed = Scaled((0, 0));
        TrafficData told = closed with { Events = [new("s0", Year.Times[Start], null, "closed")] };

        Assert.Contains(closed.EffectAt(["s0"], From, FourWeeks).Warnings, warning =>
            warning.Contains("If the scheme closed the road")
        );
        Assert.Equal(-1, closed.EffectAt(["s0"], From, FourWeeks with { KeepSuspect = true }).Sites[0].Change.Value);
        Assert.Equal(-1, told.EffectAt(["s0"], From, FourWeeks).Sites[0].Change.Value);
    }

    [Fact]
    public void The_command_writes_its_page_and_tables_and_refuses_bad_dates_and_names()
    {
        using var tool = new Tool();
        Scaled((0, 0.85)).WriteCsv(tool.Scratch["counts.csv"]);
        Command Run(params string[] flags) => tool.Run(["effect", "counts.csv", "--out", "out", .. flags]);

        JsonNode site = JsonNode.Parse(Run("--sites", "s0", "--from", Words.Date(From), "--json").Expect(0).Output)!["sites"]![
            0
        ]!;

        Assert.Equal(-0.15, (double)site["change"]!["value"]!, 0.01);
        Assert.Equal(1 + 56 + 115, File.ReadAllLines(tool.Scratch["out/daily.csv"]).Length);
        Assert.Contains("fell", tool.Read("out/index.html"));
        Assert.Contains("14 days before", Run("--sites", "s0", "--from", "2023-01-05").Expect(2).Error);
        Assert.Contains("no sensor 'x'", Run("--sites", "s0,x", "--from", "2023-06-01").Expect(2).Error);
        Assert.Contains(
            "both a site and a control",
            Run("--sites", "s0", "--controls", "s0,s1", "--from", "2023-06-01").Expect(2).Error
        );
    }

    private static TrafficData Scaled(params (int Sensor, double Factor)[] changes) =>
        Year.WithReadings(
            (sensor, step, reading) =>
                step < Start ? reading : Math.Round(changes.FirstOrDefault(one => one.Sensor == sensor, (0, 1)).Item2 * reading)
        );
}
