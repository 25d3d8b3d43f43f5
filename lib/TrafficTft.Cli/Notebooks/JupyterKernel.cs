using System.Text.Json;
using System.Text.Json.Nodes;

namespace TrafficTft.Cli;

/// <summary>The .NET Interactive kernel, as Jupyter knows it.</summary>
internal static class JupyterKernel
{
    /// <summary>The file that tells Jupyter how to start it, in the place where Jupyter looks on each system.</summary>
    public static string SpecFile => Path.Combine(JupyterFolder, "kernels", ".net-csharp", "kernel.json");

    /// <summary>The per-user folder for programs' data.</summary>
    public static string UserData =>
        OperatingSystem.IsWindows() ? Folder(Environment.SpecialFolder.LocalApplicationData)
        : OperatingSystem.IsMacOS() ? Path.Combine(Folder(Environment.SpecialFolder.UserProfile), "Library")
        : Folders.Variable("XDG_DATA_HOME") ?? Path.Combine(Folder(Environment.SpecialFolder.UserProfile), ".local", "share");

    private static string JupyterFolder =>
        Folders.Variable("JUPYTER_DATA_DIR")
        ?? (
            OperatingSystem.IsWindows() ? Path.Combine(Folder(Environment.SpecialFolder.ApplicationData), "jupyter")
            : OperatingSystem.IsMacOS() ? Path.Combine(UserData, "Jupyter")
            : Path.Combine(UserData, "jupyter")
        );

    /// <summary>Why Jupyter could not start it; null if it is registered and its program is there.</summary>
    public static string? WhyUnusable()
    {
        if (!File.Exists(SpecFile))
        {
            return "It is not registered with Jupyter.";
        }

        try
        {
            JsonArray? arguments = JsonNode.Parse(File.ReadAllText(SpecFile))?["argv"]?.AsArray();
            string? gone = arguments?.GetValues<string>().FirstOrDefault(word => Path.IsPathRooted(word) && !File.Exists(word));
            return arguments is not { Count: > 0 } ? $"{SpecFile} names no program."
                : gone is not null ? $"Its program, {gone}, is gone."
                : null;
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or InvalidOperationException
                        or ArgumentException
                        or IOException
                        or UnauthorizedAccessException
            )
        {
            return $"{SpecFile} cannot be read: {error.Message}";
        }
    }

    private static string Folder(Environment.SpecialFolder folder) =>
        Environment.GetFolderPath(folder, Environment.SpecialFolderOption.DoNotVerify);
}
