using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

/// <summary>Draws a notebook's charts in Chromium and stores them as pictures, since GitHub runs no script.</summary>
internal sealed partial class ChartImages(string browser)
{
    private const string Capture = """
        <script>
        addEventListener('load', async () => {
            const pictures = [];
            for (const chart of document.querySelectorAll('figure.chart')) {
                pictures.push(await Plotly.toImage(chart, { format: 'png', width: 900, height: chart.layout.height }));
            }
            document.body.textContent = pictures.map(picture => `[[${picture.split(',')[1]}]]`).join('');
        });
        </script>
        """;

    public static ChartImages FindBrowser() =>
        new(
            Browser.Find()
                ?? throw new BadInputException(
                    "--images needs Chromium or Chrome on PATH, or its path in TRAFFIC_TFT_BROWSER. Install one, or leave --images out: the pages need no browser to be written."
                )
        );

    public void Replace(NotebookFile notebook)
    {
        JsonObject[] charts =
        [
            .. notebook
                .Cells.SelectMany(cell => cell.Outputs)
                .Where(output => output["data"]?[Formatters.ChartMimeType] is not null),
        ];
        if (charts.Length == 0)
        {
            return;
        }

        JsonNode[] figures = [.. charts.Select(chart => chart["data"]![Formatters.ChartMimeType]!)];
        (string document, string log) = Render(
            Html.Page("charts", [.. figures.Select(figure => Html.Chart(figure.ToJsonString())), Capture])
        );
        MatchCollection pictures = Picture().Matches(document);
        if (pictures.Count != charts.Length)
        {
            throw new IOException(
                $"{browser} drew {pictures.Count} of the {charts.Length} charts in {notebook.Name}. {Diagnosis(log)}"
            );
        }

        foreach ((JsonObject chart, JsonNode figure, Match picture) in charts.Zip(figures, pictures))
        {
            chart["data"] = new JsonObject
            {
                ["image/png"] = picture.Groups[1].Value,
                ["text/plain"] = (string?)figure["layout"]?["title"]?["text"] ?? "Chart",
            };
        }
    }

    [GeneratedRegex(@"\[\[(iVBOR[A-Za-z0-9+/=]+)\]\]")]
    private static partial Regex Picture();

    private static string Diagnosis(string log)
    {
        string[] lines = log.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        string? cause = lines.FirstOrDefault(line => line.Contains("FATAL", StringComparison.Ordinal)) ?? lines.LastOrDefault();
        string remedy = log.Contains("sandbox", StringComparison.OrdinalIgnoreCase)
            ? "Use a browser that may start its sandbox here, such as Google Chrome on Ubuntu, and name it in TRAFFIC_TFT_BROWSER."
            : "Check that it starts with --headless.";
        return cause is null ? remedy : $"It said: {cause}\n{remedy}";
    }

    /// <summary>The page after its scripts ran, and what the browser wrote to standard error.</summary>
    private (string Document, string Log) Render(string html)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("traffic-tft-");
        try
        {
            string page = Path.Combine(folder.FullName, "charts.html");
            File.WriteAllText(page, html);
            string[] arguments =
            [
                "--headless",
                "--disable-gpu",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                .. Environment.IsPrivilegedProcess ? new[] { "--no-sandbox" } : [], // Chromium does not start as root with its sandbox.
                $"--user-data-dir={Path.Combine(folder.FullName, "profile")}",
                "--virtual-time-budget=60000",
                "--dump-dom",
                new Uri(page).AbsoluteUri,
            ];
            using Process process = Process.Start(
                new ProcessStartInfo(browser, arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
            )!;
            Task<string> log = process.StandardError.ReadToEndAsync();
            string document = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return (document, log.Result);
        }
        finally
        {
            LockedFiles.Discard(folder);
        }
    }
}
