using Microsoft.Playwright;

namespace TrafficTft.Tests;

/// <summary>The live page in a browser. Its pictures go to out/live.</summary>
public sealed class LivePageTests : IDisposable
{
    private readonly Tool _tool = new();

    public void Dispose() => _tool.Dispose();

    [Theory]
    [InlineData(1280, false)]
    [InlineData(390, false)]
    [InlineData(1280, true)]
    public async Task In_the_demo_an_alert_arrives_and_is_opened_and_acknowledged_and_a_closure_is_entered(
        int width,
        bool byKeyboard
    )
    {
        Needs.Posix();
        await using BrowserTab tab = await BrowserTab.Open(width, server: "http://127.0.0.1:");
        using var server = new RunningServer(_tool, ["--demo"]);
        IPage page = tab.Page;
        page.SetDefaultTimeout(120_000);
        Task Picture(string name) =>
            page.ScreenshotAsync(
                new() { FullPage = true, Path = Path.Combine(Folders.Checkout!, "out", "live", $"{width}-{name}.png") }
            );

        // By keyboard, a control must be reached within a few presses.
        async Task Use(string selector, string key = "Tab")
        {
            await page.WaitForSelectorAsync(selector);
            for (int press = 0; byKeyboard && await page.Locator($"{selector}:focus").CountAsync() == 0; press++)
            {
                Assert.InRange(press, 0, 20);
                await tab.Press(key);
            }

            await (byKeyboard ? tab.Press("Enter") : page.ClickAsync(selector));
        }

        await page.GotoAsync(server.Address);
        await page.WaitForSelectorAsync("#simulated:visible");
        Assert.Equal("No open alerts", await page.TextContentAsync("#alerts-heading"));
        await page.EvaluateAsync("window.isSamePage = true");

        const string Card = "#alerts li:has-text('Harbour Road 2')";
        await Use($"{Card} .name");
        await page.WaitForSelectorAsync(".picker .gtitle:has-text('Harbour Road 2')");
        Assert.Equal("Harbour Road 2", await page.InputValueAsync(".picker select:focus"));
        await Picture("alert");

        await Use($"{Card} button:not(.name)", "Shift+Tab");
        await page.WaitForSelectorAsync($"{Card} button:focus:text-is('Acknowledged')");
        Assert.NotNull((await server.Rows("/alerts?sensor=Harbour Road 2"))[0]!["acknowledged"]);

        await Use($"{Card} .name", "Shift+Tab");
        await Use("#event button");
        await page.WaitForSelectorAsync("#events li:has-text('Harbour Road 2'):has-text('until further notice')");
        await page.WaitForSelectorAsync(".picker tbody tr:last-child td:nth-child(2):text-is('0')");
        await page.WaitForSelectorAsync("#alerts li:has-text('The counter is silent')");
        Assert.Equal(2, await page.Locator(".map circle.alerted").CountAsync());
        await Picture("closure");

        Assert.True(await page.EvaluateAsync<bool>("window.isSamePage"));
        Assert.Equal(width, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Empty(tab.Problems);
        Assert.Equal(0, server.Stop());
        await page.WaitForSelectorAsync("#status.stale:has-text('does not answer. All that is shown is stale')");
        await Picture("stale");
    }

    [Fact]
    public async Task The_page_asks_for_the_token_keeps_names_as_text_and_says_that_old_data_is_old()
    {
        const string Hostile = "<img src=x onerror=alert(1)>";
        _tool.Variables["TRAFFIC_TFT_TOKEN"] = "open-sesame";
        await using BrowserTab tab = await BrowserTab.Open(server: "http://127.0.0.1:");
        using var server = new RunningServer(_tool, ["--state", "state"]);
        server.Client.DefaultRequestHeaders.Authorization = new("Bearer", "open-sesame");
        TrafficData data = Commuters.Days(15, Hostile, "south").Set(0, (14 * 24) + 9, 15 * 24, 0);
        await server.Post(RunningServer.Csv(data, 0, 14 * 24));
        await server.Post(RunningServer.Csv(data, 14 * 24));
        await server.Post($$"""{"sensor": "{{Hostile}}", "kind": "{{Hostile}}"}""", "/events");
        await server.Get("/forecast");

        await tab.Page.GotoAsync(server.Address);
        await tab.Page.FillAsync("#token input", "open-sesame");
        await tab.Press("Enter");
        await tab.Page.ClickAsync("#alerts .name");
        await tab.Page.WaitForSelectorAsync(".picker .gtitle:has-text('onerror')");

        Assert.Equal(Hostile, await tab.Page.TextContentAsync("#alerts .name"));
        Assert.Contains(Hostile, await tab.Page.TextContentAsync("#events span"));
        Assert.Contains("not for the present", await tab.Page.TextContentAsync("#status.stale"));
        Assert.Equal(0, await tab.Page.Locator("img").CountAsync());
        Assert.All(tab.Problems, problem => Assert.Contains("401", problem));
    }
}
