namespace TrafficTft.Tests;

/// <summary>A copy of the built tool in which native files can be left out or replaced.</summary>
internal sealed class ToolCopy : IDisposable
{
    private readonly Scratch _home = new();

    public ToolCopy(Func<string, bool> keeps)
    {
        string source = AppContext.BaseDirectory;
        foreach (string file in Directory.EnumerateFiles(source, "*", SearchOption.AllDirectories))
        {
            string relative = Path.GetRelativePath(source, file);
            if (keeps(Path.GetFileName(file)) && !IsNeverLoaded(relative))
            {
                Directory.CreateDirectory(Path.GetDirectoryName(_home[relative])!);
                File.Copy(file, _home[relative]);
            }
        }
    }

    public Tool Tool { get; } = new();

    public string NativeFolder => _home[Path.Combine("runtimes", NativeFolders.RuntimeIdentifier, "native")];

    public static bool IsLibtorch(string file) =>
        !file.StartsWith("TorchSharp", StringComparison.Ordinal)
        && (file.Contains("torch", StringComparison.OrdinalIgnoreCase) || file.Contains("c10", StringComparison.Ordinal));

    public Command Run(params string[] arguments) =>
        Command.Run("dotnet", [_home["TrafficTft.Cli.dll"], .. arguments], Tool.Variables, Tool.Scratch.Folder);

    public void Dispose()
    {
        Tool.Dispose();
        _home.Dispose();
    }

    /// <summary>Other systems' libraries, and the browser's driver. They are half of the folder.</summary>
    private static bool IsNeverLoaded(string path) =>
        path.Split(Path.DirectorySeparatorChar) switch
        {
            [".playwright", ..] => true,
            ["runtimes", var platform, "native", ..] => !NativeFolders.RuntimeIdentifier.StartsWith(
                platform,
                StringComparison.Ordinal
            ),
            _ => false,
        };
}
