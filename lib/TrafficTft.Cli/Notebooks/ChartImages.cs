using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

/// <summary>Draws a notebook's charts in the Chromium on PATH and stores them as pictures, since GitHub runs no script.</summary>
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

    public static ChartImages FindBrowser()
    {
        string[] names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return new(
            names.SelectMany(name => folders.Select(folder => Path.Combine(folder, name))).FirstOrDefault(File.Exists)
                ?? throw new BadInputException(
                    "--images needs Chromium or Chrome on PATH. Install one, or leave --images out: the pages need no browser to be written."
                )
        );
    }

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
        MatchCollection pictures = Picture()
            .Matches(Render(Html.Page("charts", [.. figures.Select(figure => Html.Chart(figure.ToJsonString())), Capture])));
        if (pictures.Count != charts.Length)
        {
            throw new IOException(
                $"{browser} drew {pictures.Count} of the {charts.Length} charts in {notebook.Name}. Check that it starts with --headless."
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

    private string Render(string html)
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
            process.BeginErrorReadLine();
            string document = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            return document;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
