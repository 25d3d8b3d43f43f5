using System.CommandLine;

namespace TrafficTft.Cli;

internal static class NotebookCommand
{
    private static readonly Argument<string[]> Files = new("FILE")
    {
        Description = "The notebooks.",
        Arity = ArgumentArity.OneOrMore,
    };
    private static readonly Option<string> Out = new("--out")
    {
        Description = "Where the executed notebooks and their pages go.",
        HelpName = "DIR",
        Required = true,
    };
    private static readonly Option<string[]> Parameters = new("--param")
    {
        Description = "Sets a variable of the cell tagged 'parameters'. Repeatable.",
        HelpName = "name=value",
    };
    private static readonly Option<bool> Images = new("--images")
    {
        Description = "Store charts as pictures, which GitHub shows. Needs Chromium on PATH.",
    };

    public static Command Create()
    {
        var run = new Command("run", "Run notebooks, each in a fresh kernel.")
        {
            Files,
            Out,
            Parameters,
            CommandLine.Quick,
            CommandLine.Device,
            Images,
            CommandLine.Json,
        };
        run.SetAction(RunAsync);
        return new Command("notebook", "Work with notebooks.") { run, NotebookCopyCommand.Create() };
    }

    private static async Task<int> RunAsync(ParseResult parsed, CancellationToken cancellation)
    {
        NotebookFile[] notebooks = [.. parsed.GetRequiredValue(Files).Select(NotebookFile.Read)];
        string? repeated = notebooks.CountBy(notebook => notebook.Name).FirstOrDefault(entry => entry.Value > 1).Key;
        BadInputException.ThrowUnless(
            repeated is null,
            $"Two notebooks are named '{repeated}', and one's output would replace the other's. Run them with different --out folders."
        );
        Dictionary<string, string> parameters = Assignments.Parse(parsed.GetValue(Parameters), Parameters.Name);
        string[] declared = [.. notebooks.SelectMany(notebook => notebook.Parameters).Distinct()];
        string[] unknown = [.. parameters.Keys.Except(declared)];
        BadInputException.ThrowUnless(
            unknown.Length == 0,
            $"No notebook has the parameter {Words.List(unknown)}. {(declared.Length > 0 ? $"The parameters are {Words.List(declared)}." : "Declare it in a cell tagged 'parameters'.")}"
        );

        ChartImages? images = parsed.GetValue(Images) ? ChartImages.FindBrowser() : null;
        var run = new NotebookRun(
            CommandLine.OutputFolder(parsed.GetRequiredValue(Out)),
            parsed.GetValue(CommandLine.Quick),
            CommandLine.DeviceOf(parsed),
            parameters
        )
        {
            Images = images,
        };
        bool succeeded = await run.ExecuteAsync(notebooks, cancellation);
        if (parsed.GetValue(CommandLine.Json))
        {
            Terminal.PrintJson(
                notebooks.Select(notebook => new
                {
                    notebook.Name,
                    Succeeded = !notebook.HasError,
                    Page = Path.Combine(run.Folder, $"{notebook.Name}.html"),
                })
            );
        }

        return succeeded ? ExitCodes.Done : ExitCodes.Failed;
    }
}
