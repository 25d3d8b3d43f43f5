using System.CommandLine;
using System.Text.Json;

namespace TrafficTft.Cli;

internal static class NotebookCopyCommand
{
    private const string Setup = "setup.dib";
    private const string Script = "install-kernel.sh";
    private static readonly Option<string> Out = new("--out")
    {
        Description = "The folder to copy them to.",
        HelpName = "DIR",
        Required = true,
    };
    private static readonly Option<bool> Solutions = new("--solutions")
    {
        Description = "Also copy the worked solutions of the exercises.",
    };

    /// <summary>The notebooks that the tool carries.</summary>
    public static string Folder { get; } = Path.Combine(AppContext.BaseDirectory, "notebooks");

    public static Command Create() =>
        new Command("copy", "Copy the notebooks out, for a class. No file is replaced.")
        {
            Out,
            Solutions,
            CommandLine.Json,
        }.Does(
            (parsed, _) =>
            {
                string target = CommandLine.OutputFolder(parsed.GetRequiredValue(Out));
                ILookup<bool, string> byPresence = Directory
                    .GetFiles(Folder, "*", SearchOption.AllDirectories)
                    .Select(file => Path.GetRelativePath(Folder, file))
                    .Where(name => parsed.GetValue(Solutions) || !IsSolution(name))
                    .Order(StringComparer.Ordinal)
                    .ToLookup(name => File.Exists(Path.Combine(target, name)));
                foreach (string name in byPresence[false])
                {
                    AtomicFile.WriteText(
                        Path.Combine(target, name),
                        PointingAtTool(name, File.ReadAllText(Path.Combine(Folder, name)))
                    );
                }

                (string[] copied, string[] kept) = ([.. byPresence[false]], [.. byPresence[true]]);
                CommandLine.Report(
                    parsed,
                    new
                    {
                        Out = target,
                        Copied = copied,
                        Kept = kept,
                    },
                    $"Copied {Words.Count(copied.Length, "file")} to {target}{(kept.Length > 0 ? $", and kept the {kept.Length} that were there" : "")}. README.md lists the lessons."
                );
            }
        );

    private static bool IsSolution(string notebook) => Path.GetDirectoryName(notebook) == "solutions";

    /// <summary>Two of the files must find this tool, and have a blank for its folder.</summary>
    private static string PointingAtTool(string name, string text)
    {
        // A JSON string is a C# string too.
        string inCSharp = JsonSerializer.Serialize(AppContext.BaseDirectory);
        string inShell = $"'{AppContext.BaseDirectory.Replace("'", @"'\''", StringComparison.Ordinal)}'";
        return name switch
        {
            Setup => text.Replace("var build = \"\";", $"var build = {inCSharp};", StringComparison.Ordinal),
            Script => text.Replace("build=''", $"build={inShell}", StringComparison.Ordinal),
            _ => text,
        };
    }
}
