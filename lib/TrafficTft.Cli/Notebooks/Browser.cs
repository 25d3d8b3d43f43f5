namespace TrafficTft.Cli;

internal static class Browser
{
    /// <summary>The path of Chromium or a browser built on it; null if there is none.</summary>
    public static string? Find()
    {
        if (Folders.Variable("TRAFFIC_TFT_BROWSER") is { } named)
        {
            return File.Exists(named) ? named : throw new BadInputException($"TRAFFIC_TFT_BROWSER is {named}, which is no file.");
        }

        string[] names = ["chromium", "chromium-browser", "google-chrome", "chrome.exe"];
        string[] folders = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator);
        return names
            .SelectMany(name => folders.Select(folder => Path.Combine(folder, name)))
            .Concat(UsualPlaces())
            .FirstOrDefault(File.Exists);
    }

    /// <summary>On Windows and macOS a browser is not on PATH.</summary>
    private static string[] UsualPlaces() =>
        OperatingSystem.IsWindows()
            ?
            [
                Path.Combine(
                    Environment.GetFolderPath(Environment.SpecialFolder.ProgramFiles),
                    @"Google\Chrome\Application\chrome.exe"
                ),
                Path.Combine(
                    Environment.GetFolderPath(Environment.SpecialFolder.ProgramFilesX86),
                    @"Microsoft\Edge\Application\msedge.exe"
                ),
            ]
            : ["/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"];
}
