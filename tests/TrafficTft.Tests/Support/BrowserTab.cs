using Microsoft.Playwright;

namespace TrafficTft.Tests;

/// <summary>A page in Chromium. It has no network, unless it is given a server of the test's own.</summary>
internal sealed class BrowserTab(IPlaywright playwright, IBrowser browser, IPage page) : IAsyncDisposable
{
    public IPage Page => page;

    /// <summary>Errors of scripts, and the addresses that the page tried to load from elsewhere.</summary>
    public List<string> Problems { get; } = [];

    public static async Task<BrowserTab> Open(int width = 1280, string? server = null)
    {
        Needs.Time();
        string chromium = Needs.Browser();
        IPlaywright playwright = await Playwright.CreateAsync();
        IBrowser browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        var size = new ViewportSize { Width = width, Height = 800 };
        IPage page = await browser.NewPageAsync(new() { Offline = server is null, ViewportSize = size });
        var tab = new BrowserTab(playwright, browser, page);
        bool IsOwn(IRequest request) =>
            server is null ? request.IsNavigationRequest : request.Url.StartsWith(server, StringComparison.Ordinal);

        page.Console += (_, message) => tab.Problems.AddRange(message.Type == "error" ? [message.Text] : []);
        page.PageError += (_, error) => tab.Problems.Add(error);
        page.Request += (_, request) => tab.Problems.AddRange(IsOwn(request) ? [] : [request.Url]);
        return tab;
    }

    public async Task Press(params string[] keys)
    {
        foreach (string key in keys)
        {
            await page.Keyboard.PressAsync(key);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }
}
