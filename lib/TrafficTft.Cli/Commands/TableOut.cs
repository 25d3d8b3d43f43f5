using System.CommandLine;

namespace TrafficTft.Cli;

/// <summary>Where a command writes its table: a file in the format of its extension, or standard output.</summary>
internal sealed class TableOut
{
    private const string StandardOutput = "-";

    private readonly ParseResult _parsed;

    /// <summary>Checks the path before the work starts.</summary>
    public TableOut(ParseResult parsed, Option<string> flag, IEnumerable<string?> inputs)
    {
        _parsed = parsed;
        Path = parsed.GetRequiredValue(flag);
        if (Path != StandardOutput)
        {
            CommandLine.OutputFile(Path, inputs);
        }
    }

    public string Path { get; }

    public bool IsFile => Path != StandardOutput;

    public string Name => IsFile ? Path : "standard output";

    public static Option<string> Flag(string content) =>
        CommandLine.OutFile($"{content} It may be .csv, .json, .geojson, .parquet or .xlsx, or - for standard output.");

    /// <summary>Where standard output takes the table, the summary goes to standard error.</summary>
    public void Write(OutputTable table, object results, string summary)
    {
        if (IsFile)
        {
            table.Write(Path);
            DataFlags.MarkOutputs(_parsed, Path);
            CommandLine.Report(_parsed, results, summary);
            return;
        }

        using Stream stream = Console.OpenStandardOutput();
        table.Write(stream, _parsed.GetValue(CommandLine.Json) ? OutputFormat.Json : OutputFormat.Csv);
        Terminal.Note(summary);
    }
}
