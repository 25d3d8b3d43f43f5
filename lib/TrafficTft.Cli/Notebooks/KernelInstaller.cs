using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace TrafficTft.Cli;

/// <summary>Installs the pinned .NET Interactive kernel in a folder of this user's, and tells Jupyter how to start it.</summary>
internal static partial class KernelInstaller
{
    private const string Version = "1.0.712001";

    /// <summary>
    /// Jupyter interrupts with SIGINT, which would end this kernel. A shell's background job ignores that signal, so a shell stands in
    /// between, and passes on another that the library listens for. Windows uses an event, and needs no shell.
    /// </summary>
    private const string Relay =
        """ "$@" & kernel=$!; trap 'kill -URG $kernel' INT; while kill -0 $kernel 2> /dev/null; do wait $kernel; done """;

    private static string Folder => Path.Combine(JupyterKernel.UserData, "traffic-tft", $"kernel-{Version}");

    private static string Program =>
        Path.Combine(Folder, OperatingSystem.IsWindows() ? "dotnet-interactive.exe" : "dotnet-interactive");

    public static void Install(CancellationToken cancellation)
    {
        Match sdk = SdkFolder().Match(Dotnet(["--list-sdks"], cancellation));
        if (!sdk.Success)
        {
            throw new IOException("The kernel needs the .NET 10 SDK, and 'dotnet --list-sdks' lists none. Install it.");
        }

        if (!File.Exists(Program))
        {
            Terminal.Note($"Downloading the kernel into {Folder}");
            Dotnet(
                ["tool", "install", "Microsoft.dotnet-interactive", "--version", Version, "--tool-path", Folder],
                cancellation
            );
        }

        string spec = Spec(dotnetRoot: sdk.Groups[1].Value).ToJsonString(new JsonSerializerOptions { WriteIndented = true });
        AtomicFile.WriteText(JupyterKernel.SpecFile, spec + "\n");
    }

    // The kernel's own registration relies on PATH. Full paths let Jupyter start it with no variable set.
    private static JsonObject Spec(string dotnetRoot) =>
        new()
        {
            ["argv"] = new JsonArray([.. Arguments().Select(argument => JsonValue.Create(argument))]),
            ["display_name"] = ".NET (C#)",
            ["language"] = "C#",

            ["env"] = new JsonObject
            {
                ["DOTNET_ROOT"] = dotnetRoot,
                ["DOTNET_INTERACTIVE_CLI_TELEMETRY_OPTOUT"] = "1",
                ["DOTNET_INTERACTIVE_SKIP_FIRST_TIME_EXPERIENCE"] = "1",
            },
        };

    private static string[] Arguments()
    {
        // Without --http-local-only, the kernel's web server would listen on every network.
        string[] kernel = [Program, "jupyter", "--http-local-only", "--default-kernel", "csharp", "{connection_file}"];
        return OperatingSystem.IsWindows() ? kernel : [.. SignalReset(), "/bin/sh", "-c", Relay.Trim(), "sh", .. kernel];
    }

    /// <summary>A Jupyter that a script started in the background ignores SIGINT, and a shell cannot undo that. GNU's env can.</summary>
    private static string[] SignalReset()
    {
        string[] reset = ["/usr/bin/env", "--default-signal=INT"];
        if (!File.Exists(reset[0]))
        {
            return [];
        }

        using Process probe = Process.Start(new ProcessStartInfo(reset[0], [reset[1], "true"]) { RedirectStandardError = true })!;
        _ = probe.StandardError.ReadToEnd();
        probe.WaitForExit();
        return probe.ExitCode == 0 ? reset : [];
    }

    /// <summary>Runs the SDK's command, and returns its output.</summary>
    private static string Dotnet(string[] arguments, CancellationToken cancellation)
    {
        var start = new ProcessStartInfo("dotnet", arguments) { RedirectStandardOutput = true, RedirectStandardError = true };
        try
        {
            using Process process = Process.Start(start)!;
            using CancellationTokenRegistration stop = cancellation.Register(() => process.Kill(entireProcessTree: true));
            Task<string> errors = process.StandardError.ReadToEndAsync(CancellationToken.None);
            string output = process.StandardOutput.ReadToEnd();
            process.WaitForExit();
            cancellation.ThrowIfCancellationRequested();
            return process.ExitCode == 0
                ? output
                : throw new IOException(
                    $"'dotnet {string.Join(' ', arguments)}' failed, so no kernel was registered.\n{(output + errors.Result).Trim()}"
                );
        }
        catch (Win32Exception error)
        {
            throw new IOException("The kernel needs the .NET 10 SDK, and there is no 'dotnet' on PATH. Install it.", error);
        }
    }

    /// <summary>The folder above the last SDK in lines such as <c>10.0.100 [C:\Program Files\dotnet\sdk]</c>.</summary>
    [GeneratedRegex(@"\[([^\r\n]*)[\\/]sdk\]\s*\z")]
    private static partial Regex SdkFolder();
}
