using Microsoft.Playwright;
using TrafficTft.Interactive;

namespace TrafficTft.Tests;

public sealed class ReportTests : IDisposable
{
    private const string Hostile = "</script><img src=x onerror=alert(1)><b>south";
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task In_Chromium_with_no_network_the_charts_draw_the_picker_works_and_names_stay_text()
    {
        TrafficData data = Counts.Hourly(400, 1, "north", Hostile);
        Backtest.Run(data, [new Profile()], horizon: 3, testSteps: 48).WriteReport(_scratch["index.html"]);
        await using BrowserTab tab = await BrowserTab.Open();
        IPage page = tab.Page;
        Task<double> LastObserved() =>
            page.EvaluateAsync<double>("document.querySelector('.picker figure').data.at(-1).y.at(-1)");

        await page.GotoAsync(new Uri(_scratch["index.html"]).AbsoluteUri);
        double first = await LastObserved();
        await page.SelectOptionAsync(".picker select", new SelectOptionValue { Label = Hostile });

        Assert.Equal((data[0, 399], data[1, 399]), (first, await LastObserved()));
        Assert.EndsWith(Hostile, await page.TextContentAsync(".picker .gtitle"));
        Assert.StartsWith("profile is best", await page.TextContentAsync("h1 + .answer"));
        Assert.Equal(6, await page.Locator("figure:has(.trace path):has(.gtitle):has(.xtitle):has(.ytitle)").CountAsync());
        Assert.Equal(6, await page.Locator("figure").CountAsync());
        Assert.Equal(0, await page.Locator("img").CountAsync());
        Assert.Empty(tab.Problems);
    }

    [Theory]
    [InlineData(1280)]
    [InlineData(400)]
    public async Task The_forecast_page_leads_with_what_is_unusual_and_its_controls_choose_a_sensor(int width)
    {
        TrafficData data = Commuters.Days(35, "north", Hostile, "silent");
        TrainedModel model = new SeasonalNaive { Season = 168 }.Fit(data, 24);
        data = data.WithReadings((sensor, step, value) => sensor == 1 && step / 24 == 28 ? 2 * value : value)
            .Set(2, data.Steps - 9, data.Steps, double.NaN);
        model
            .Forecast(data)
            .WriteReport(_scratch["index.html"], [new("north", "Elm <i>Street", 52, 7), new("silent", null, 52.01, 7.02)]);
        await using BrowserTab tab = await BrowserTab.Open(width);
        IPage page = tab.Page;
        ILocator names = page.Locator(".overview tbody tr:visible td:first-child");

        await page.GotoAsync(new Uri(_scratch["index.html"]).AbsoluteUri);
        Assert.Equal(Hostile, await names.First.TextContentAsync());
        Assert.Contains("Stale counters", await page.TextContentAsync(".answer + p"));
        await page.ClickAsync(".map circle:has-text('Elm')");
        Assert.Equal("Elm <i>Street (north)", await page.TextContentAsync(".picker option:checked"));
        await page.ClickAsync(".overview th:first-child");
        Assert.Equal("silent", await names.First.TextContentAsync());
        await page.FillAsync(".overview input", "stale");
        await names.ClickAsync();

        Assert.Equal("silent", await page.TextContentAsync(".picker option:checked"));
        Assert.Equal(24, await page.Locator(".picker tbody tr").CountAsync());
        Assert.Equal(width, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Equal(0, await page.Locator("img").CountAsync());
        Assert.Empty(tab.Problems);
    }

    [Fact]
    public void A_recursive_forecast_has_a_page_with_no_band()
    {
        TrafficData data = Counts.Hourly();

        new Profile().Fit(data, 2).ForecastRecursively(data, 30).WriteReport(_scratch["index.html"]);

        Assert.Contains("\"band\":null", File.ReadAllText(_scratch["index.html"]));
    }

    [Fact]
    public void With_1000_sensors_the_report_stays_under_15_MB()
    {
        TrafficData city = new SimulatedCity { Sensors = 1000, Steps = 500 }.Generate();

        Backtest.Run(city, [new Persistence(), new Profile()], horizon: 1, testSteps: 300).WriteReport(_scratch["index.html"]);

        Assert.InRange(new FileInfo(_scratch["index.html"]).Length, 5e6, 15e6);
    }
}
