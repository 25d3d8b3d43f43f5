using System.Globalization;
using Microsoft.Playwright;
using TrafficTft.Interactive;

namespace TrafficTft.Tests;

public sealed class AnnualTests : IDisposable
{
    private static readonly TrafficData TwoYears = SeasonalYear.Make(sensors: 6, days: 731);
    private static readonly Dictionary<string, IReadOnlyList<string>> Road = new() { ["road"] = ["s0", "s2"] };

    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Fact]
    public void The_AASHTO_figure_K30_D_the_peaks_and_the_factors_equal_those_of_pandas()
    {
        TrafficData year = TwoYears
            .Take(365 * 24)
            .Without((sensor, time) => sensor == 0 && (time.DayOfYear % 29 == 3 || time is { Day: 5, Hour: 8 }));
        AnnualReport report = year.Annual(new() { Groups = Road });
        report.Write(_tool.Scratch["out"]);
        AnnualSite road = report.Sites[^1];

        double[] expected = Python.Numbers(
            "pandas",
            [.. year.Readings[0].ToArray(), .. year.Readings[2].ToArray(), road.Average.Value],
            """
            import pandas as pd
            aadt, sides = y[-1], pd.DataFrame(y[:-1].reshape(2, -1).T, index=pd.date_range("2023-01-01", periods=8760, freq="60min"))
            hours = sides.sum(axis=1, min_count=2)
            days = hours.resample("D").sum(min_count=24).dropna()
            cells = days.groupby([days.index.month, days.index.dayofweek]).mean()
            design = hours.nlargest(30).index[-1]
            working = hours[hours.index.dayofweek < 5]
            profile = working.groupby(working.index.hour).mean()
            result = [cells.mean(), hours[design] / aadt, sides.loc[design].max() / hours[design], profile[:12].max(), profile[12:].max(), *(aadt / cells)]
            """
        );

        IEnumerable<double> factors = File.ReadLines(_tool.Scratch["out/factors.csv"])
            .Where(line => line.StartsWith("road,", StringComparison.Ordinal))
            .Select(line => double.Parse(line.Split(',')[4], CultureInfo.InvariantCulture));
        double[] ours = [road.Aashto, road.K30, road.D, road.Hours.Morning.Value, road.Hours.Evening.Value, .. factors];
        Assert.Equal(expected, ours, (one, other) => Math.Abs((one / other) - 1) < 1e-6);
        Assert.Equal((7, 17), (road.Hours.Morning.Start!.Value.Hours, road.Hours.Evening.Start!.Value.Hours));
        Assert.Equal(report.Sites[0].Average.Value + report.Sites[2].Average.Value, road.Average.Value, 1e-6);
    }

    [Fact]
    public void The_change_is_over_the_sites_that_both_years_have_and_each_figure_says_what_is_estimated()
    {
        // s0 lacks March 2024, s4 begins in 2024, and s5 has one week of each year.
        TrafficData grown = TwoYears.WithReadings((_, step, reading) => step < 365 * 24 ? reading : Math.Round(1.1 * reading));
        TrafficData data = grown.Without(
            (sensor, time) =>
                (sensor, time) is (0, { Year: 2024, Month: 3 }) or (4, { Year: 2023 }) or (5, not { Month: 6, Day: <= 7 })
        );
        double Total(TrafficData some, int[] sensors) => sensors.Sum(sensor => some.MeanDay(sensor));
        double ChangeAt(params int[] sensors) =>
            (Total(grown.Skip(365 * 24), sensors) / Total(grown.Take(365 * 24), sensors)) - 1;

        AnnualReport report = data.Annual();

        Assert.Equal((2024, 5), (report.Year, report.ComparedSensors));
        Assert.Equal(ChangeAt(0, 1, 2, 3, 5), report.NetworkChange.Value, 0.01);
        Assert.Equal(ChangeAt(1), report.Sites[1].Change.Low, 1e-9);
        Assert.Equal(ChangeAt(5), report.Sites[5].Change.Value, 0.03);
        Assert.Equal(double.NaN, report.Sites[4].Change.Value);
        Assert.Equal((0, double.NaN, double.NaN), (report.Sites[1].EstimatedShare, report.Sites[0].Aashto, report.Sites[5].K30));
        Assert.InRange(report.Sites[0].EstimatedShare, 0.07, 0.09);
        Assert.InRange(report.Sites[5].EstimatedShare, 0.96, 0.98);
        Assert.All(report.Sites, site =>
            Assert.Equal(site.Average.Value, ((262 * site.Weekday) + (104 * site.Weekend)) / 366, 1e-6)
        );
        Assert.Equal(["s0"], Assert.Single(report.Diagnostics).Sensors);
        Assert.Contains(
            "has nothing of 2022",
            Assert.Throws<BadInputException>(() => data.Annual(new() { Year = 2022 })).Message
        );
    }

    [Fact]
    public void Speeds_get_means_and_percentiles_and_are_never_added_up()
    {
        TrafficData speeds = TwoYears
            .Take(365 * 24)
            .WithReadings((sensor, step, _) => 40 + (10 * sensor) + (step % 24 * 7 % 24)) with
        {
            Quantity = Quantity.Speed,
        };

        AnnualReport report = speeds.Annual(new() { Groups = Road });

        Assert.Equal([51.5, 61.5], new[] { report.Sites[0].Average.Value, report.Sites[^1].Average.Value }, (one, other) =>
            Math.Abs(one - other) < 1e-9
        );
        Assert.Equal([43, 51.5, 60], report.Sites[0].Hours.Percentiles);
        Assert.Equal(40, report.Sites[0].Hours.Morning.Value);
        Assert.DoesNotContain(report.ToDataFrame().Columns, column => column.Name is "aadt" or "k30" or "aashto");
    }

    [Fact]
    public void The_command_writes_a_workbook_in_which_names_stay_text()
    {
        string[] names = ["007", "=1+1", "1e5", "2023-01-02"];
        TrafficData data = new(TwoYears.Times.Take(365 * 24), names, [.. TwoYears.Take(365 * 24).Readings.Take(4)]);
        data.WriteCsv(_tool.Scratch["counts.csv"]);

        Assert.Contains("4 ran for most of the year", _tool.Run("annual", "counts.csv", "--out", "out").Expect(0).Output);

        const string Script = """
            import sys, openpyxl
            for sheet in openpyxl.load_workbook(sys.argv[1]):
                print(sheet.title, sheet.max_row - 1, *sorted({f"{cell.data_type}:{cell.value}" for cell in sheet["A"][1:]}))
            """;
        string[] sheets = Command
            .Run(Needs.Python("openpyxl"), ["-c", Script, _tool.Scratch["out/annual.xlsx"]])
            .Expect(0)
            .Output.TrimEnd()
            .Split('\n');
        string texts = string.Join(' ', names.Select(name => $"s:{name}").Order(StringComparer.Ordinal));
        Assert.Equal(
            [
                $"annual 4 {texts}",
                $"months 48 {texts}",
                $"weekdays 28 {texts}",
                $"factors 336 {texts}",
                "network 1 n:2023",
                $"calendar 1460 {texts}",
            ],
            sheets
        );
    }

    [Theory]
    [InlineData(1280)]
    [InlineData(390)]
    public async Task The_page_shows_the_chosen_sites_figures_calendar_and_factors(int width)
    {
        const string Hostile = "<img src=x>";
        TrafficData data = TwoYears.Take(365 * 24).Without((sensor, time) => sensor == 0 && time.Month == 3);
        AnnualReport report = data.Annual(
            new() { Groups = new Dictionary<string, IReadOnlyList<string>> { [Hostile] = ["s0", "s1"] } }
        );
        report.WriteReport(_tool.Scratch["index.html"]);
        await using BrowserTab tab = await BrowserTab.Open(width);
        IPage page = tab.Page;

        await page.GotoAsync(new Uri(_tool.Scratch["index.html"]).AbsoluteUri);
        await page.ClickAsync(".overview tbody tr:last-child td");

        Assert.EndsWith(Hostile, (await page.TextContentAsync(".annual .gtitle"))!.Replace("<imgsrc", "<img src"));
        Assert.Equal(Words.Amount(report.Sites[^1].Average.Value), await page.TextContentAsync(".figures td.number"));
        Assert.Equal(
            (334, 31),
            (await page.Locator(".calendar .observed").CountAsync(), await page.Locator(".calendar .missing").CountAsync())
        );
        Assert.Equal(7, await page.Locator(".factors tr:has-text('Mar') em").CountAsync());
        Assert.Equal(width, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Equal(0, await page.Locator("img").CountAsync());
        Assert.Empty(tab.Problems);
    }
}
