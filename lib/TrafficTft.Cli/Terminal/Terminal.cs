using System.Text.Json;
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

    public static void Print(string line) => Console.Out.WriteLine(Inert(line));

    public static void PrintJson(object results) => Console.Out.WriteLine(JsonSerializer.Serialize(results, Json));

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

    public static void Warn(IEnumerable<string> warnings)
    {
        foreach (string warning in warnings)
        {
            Note($"warning: {warning}");
        }
    }

    public static void Error(string message) => Note($"error: {message}");

    /// <summary>Names from a file must not reach the terminal as control sequences.</summary>
    public static string Inert(string text) =>
        string.Concat(
            text.ReplaceLineEndings("\n").Select(character => char.IsControl(character) && character != '\n' ? '?' : character)
        );
}
