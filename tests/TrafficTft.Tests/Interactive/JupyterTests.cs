using System.Text.RegularExpressions;
using Microsoft.Playwright;

namespace TrafficTft.Tests;

/// <summary>A student's first hour: Jupyter in a browser, with no network. Pictures of it go to <c>out/jupyter</c> in the checkout.</summary>
public sealed partial class JupyterTests
{
    private const int Training = 2;

    [Fact]
    public async Task Cells_run_one_by_one_a_fit_is_interrupted_and_run_again_and_charts_draw()
    {
        Needs.Time();
        Needs.Python("notebook");
        string chromium = Needs.Browser();
        using Tool tool = new Tool().WithRealData();
        tool.Run("notebook", "copy", "--out", "class").Expect(0);
        using var server = new JupyterServer(Needs.Jupyter(), tool.Scratch["class"], tool);

        using IPlaywright playwright = await Playwright.CreateAsync();
        await using IBrowser browser = await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium });
        IPage page = await browser.NewPageAsync(
            new()
            {
                ViewportSize = new() { Width = 1200, Height = 900 },
            }
        );
        page.SetDefaultTimeout(300_000);
        var outside = new List<string>();
        await page.RouteAsync(
            address => !new Uri(address).IsLoopback,
            route =>
            {
                outside.Add(route.Request.Url);
                return route.AbortAsync();
            }
        );
        await page.GotoAsync(server.PageOf("thesis/04-trials.ipynb"));
        await page.WaitForFunctionAsync("window.Jupyter?.notebook?.kernel?.info_reply?.language_info !== undefined");
        await page.EvaluateAsync("Jupyter.notebook.clear_all_output()");
        ILocator cells = page.Locator(".code_cell");

        for (int index = 0; index < Training; index++)
        {
            await RunAsync(cells.Nth(index));
        }

        ILocator training = cells.Nth(Training);
        await StartAsync(training);
        await training.Locator("progress").First.WaitForAsync();
        await PhotographAsync(training, "1-progress");
        await page.ClickAsync("button[data-jupyter-action='jupyter-notebook:interrupt-kernel']");
        await training.GetByText("Interrupted").WaitForAsync(new() { Timeout = 60_000 });
        await PhotographAsync(training, "2-interrupted");

        // Had the fits run on to their end, all fourteen would be in the cache.
        Assert.InRange(tool.Scratch.Files().Count(file => file.EndsWith(".safetensors", StringComparison.Ordinal)), 0, 7);

        // This needs the variables of the cells before, so the kernel has survived.

        await RunAsync(training);
        Assert.Matches(FitsReady(), await training.Locator(".output").InnerTextAsync());
        await PhotographAsync(training, "3-run-again");
        for (int index = Training + 1; index < await cells.CountAsync(); index++)
        {
            await RunAsync(cells.Nth(index));
        }

        // Four cells draw one chart each, and one draws a chart for each of the seven trials.
        ILocator charts = page.Locator(".js-plotly-plot:has(.trace path)");
        await Assertions.Expect(charts).ToHaveCountAsync(11, new() { Timeout = 60_000 });
        await PhotographAsync(charts.Nth(3), "4-chart");
        Assert.Empty(outside);
    }

    private static async Task StartAsync(ILocator cell)
    {
        await cell.Locator(".CodeMirror").ClickAsync();
        await cell.Page.Keyboard.PressAsync("Control+Enter");
    }

    private static async Task RunAsync(ILocator cell)
    {
        await StartAsync(cell);
        await cell.Locator(".input_prompt", new() { HasTextRegex = Number() }).WaitForAsync();
        Assert.Empty(await cell.Locator(".output_error").AllInnerTextsAsync());
    }

    private static async Task PhotographAsync(ILocator subject, string name)
    {
        await subject.ScrollIntoViewIfNeededAsync();
        await subject.Page.ScreenshotAsync(new() { Path = Path.Combine(Folders.Checkout!, "out", "jupyter", $"{name}.png") });
    }

    [GeneratedRegex(@"\[\d+\]")]
    private static partial Regex Number();

    [GeneratedRegex(@"\d+ fits ready")]
    private static partial Regex FitsReady();
}
