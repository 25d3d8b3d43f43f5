using System.Diagnostics;

namespace TrafficTft.Simulation;

/// <summary>Finds and starts SUMO's programs.</summary>
internal static class SumoPrograms
{
    private const string Remedy =
        "Install SUMO, on Debian or Ubuntu with 'apt install sumo' and elsewhere from eclipse.dev/sumo, and put it on PATH or set SUMO_HOME.";

    /// <summary>Without these, SUMO looks for its schemas on the web.</summary>
    private static readonly string[] Offline = ["--xml-validation", "never", "--xml-validation.net", "never"];

    /// <summary>Null if the simulator is there.</summary>
    public static string? WhyUnavailable => Find("sumo") is null ? $"The simulator SUMO was not found. {Remedy}" : null;

    public static string? Find(string program)
    {
        string file = OperatingSystem.IsWindows() ? $"{program}.exe" : program;
        string[] folders =
        [
            .. Folders.Variable("SUMO_HOME") is { } home ? [Path.Combine(home, "bin")] : Array.Empty<string>(),
            .. (Folders.Variable("PATH") ?? "").Split(Path.PathSeparator),
        ];
        return folders.Select(folder => Path.Combine(folder, file)).FirstOrDefault(File.Exists);
    }

    /// <summary>Its messages go to standard error, which the caller must read.</summary>
    /// <exception cref="BadInputException">It is not installed.</exception>
    public static Process Start(string program, string folder, IEnumerable<string> arguments)
    {
        string path = Find(program) ?? throw new BadInputException($"SUMO's program {program} was not found. {Remedy}");
        var start = new ProcessStartInfo(path, [.. arguments, .. Offline])
        {
            WorkingDirectory = folder,
            RedirectStandardError = true,
            RedirectStandardOutput = true,
        };
        Process process = Process.Start(start)!;
        process.BeginOutputReadLine();
        return process;
    }

    /// <summary>The errors among a program's messages, without its warnings.</summary>
    public static string ErrorsIn(string messages) =>
        string.Join(' ', messages.Split('\n').SkipWhile(line => !line.StartsWith("Error", StringComparison.Ordinal)).Take(4))
            .Trim();
}
