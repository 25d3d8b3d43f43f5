using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Microsoft.Data.Analysis;
using TrafficTft.Interactive;

namespace TrafficTft.Cli;

/// <summary>Results go to standard output, and all else to standard error.</summary>
internal static class Terminal
{
    private static readonly JsonSerializerOptions Json = new()
    {
        WriteIndented = true,
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        Converters = { new FiniteOrNull(), new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
    };

    /// <summary>All that this command has reported.</summary>
    private static readonly List<Diagnostic> Reported = [];

    private static readonly List<Diagnostic> Held = [];

    public static void Print(string line) => Console.Out.WriteLine(Inert(line));

    /// <summary>An object also gets the diagnostics that have been reported so far.</summary>
    public static void PrintJson(object results)
    {
        JsonNode? json = JsonSerializer.SerializeToNode(results, Json);
        if (json is JsonObject fields)
        {
            var diagnostics = Reported
                .InOrder()
                .Select(one => new
                {
                    one.Code,
                    one.Severity,
                    one.Sensors,
                    one.From,
                    one.To,
                    Message = one.InTool,
                });
            fields["diagnostics"] = JsonSerializer.SerializeToNode(diagnostics, Json);
        }

        Console.Out.WriteLine(JsonSerializer.Serialize(json, Json));
    }

    /// <summary>The warnings among some diagnostics, in the tool's words.</summary>
    public static string[] Warnings(IEnumerable<Diagnostic> diagnostics) =>
        [.. diagnostics.WithoutNotes().Select(diagnostic => diagnostic.InTool)];

    public static void Print(DataFrame table) => Console.Out.WriteLine(Layout(table));

    /// <summary>In aligned columns, with a line break after each row.</summary>
    public static string Layout(DataFrame table)
    {
        string[][] columns =
        [
            .. table.Columns.Select(column =>
            {
                string[] cells =
                [
                    .. Cells
                        .Format([.. column.Cast<object?>()])
                        .Prepend(column.Name)
                        .Select(cell => Inert(cell).ReplaceLineEndings(" ")),
                ];
                int width = cells.Max(cell => cell.Length);
                return Array.ConvertAll(cells, cell => column.IsNumericColumn() ? cell.PadLeft(width) : cell.PadRight(width));
            }),
        ];
        return string.Concat(
            Enumerable
                .Range(0, columns[0].Length)
                .Select(row => string.Join("  ", columns.Select(cells => cells[row])).TrimEnd() + Environment.NewLine)
        );
    }

    public static void Note(string line) => Console.Error.WriteLine(Inert(line));

    /// <summary>Keeps some diagnostics back until the next warnings or an error are printed.</summary>
    public static void Hold(IEnumerable<Diagnostic> diagnostics) => Held.AddRange(diagnostics);

    /// <summary>Reads a side file, and holds its warnings.</summary>
    public static TResult HoldFrom<TResult>(Func<ReadingLog, TResult> read)
    {
        var log = new ReadingLog();
        TResult result = read(log);
        Hold(log.Diagnostics);
        return result;
    }

    /// <summary>The most serious first, and none twice.</summary>
    public static void Warn(IEnumerable<Diagnostic> diagnostics)
    {
        foreach (Diagnostic diagnostic in Held.Concat(diagnostics).Except(Reported).InOrder())
        {
            Reported.Add(diagnostic);
            Note($"{(diagnostic.Severity == DiagnosticSeverity.Note ? "note" : "warning")}: {diagnostic.InTool}");
        }
    }

    public static void Error(string message)
    {
        Warn([]);
        Note($"error: {message}");
    }

    /// <summary>Names from a file must not reach the terminal as control sequences.</summary>
    public static string Inert(string text) =>
        string.Concat(
            text.ReplaceLineEndings("\n").Select(character => char.IsControl(character) && character != '\n' ? '?' : character)
        );
}
