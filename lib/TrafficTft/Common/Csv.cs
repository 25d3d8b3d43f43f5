using System.Buffers;
using System.Globalization;
using System.Text;
using Microsoft.Data.Analysis;

namespace TrafficTft;

/// <summary>Writes CSV that is the same in every locale: UTF-8, commas, a decimal point and line feeds.</summary>
internal static class Csv
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;|\t\"\r\n");

    /// <summary>Writes atomically. Cells come from <see cref="Text"/> and <see cref="Number"/>, or are known to need neither.</summary>
    public static void Write(string path, IEnumerable<string> header, IEnumerable<string[]> rows) =>
        AtomicFile.Write(path, stream => Write(stream, header, rows));

    public static void Write(Stream stream, IEnumerable<string> header, IEnumerable<string[]> rows)
    {
        using var writer = new StreamWriter(
            stream,
            new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            bufferSize: 1 << 16,
            leaveOpen: true
        );
        foreach (string[] row in rows.Prepend([.. header.Select(Text)]))
        {
            writer.Write(string.Join(',', row));
            writer.Write('\n');
        }
    }

    /// <summary>Writes a table of text and numbers.</summary>
    public static void Write(string path, DataFrame table) =>
        Write(
            path,
            table.Columns.Select(column => column.Name),
            table.Rows.Select(row =>
                row.Select(cell => cell is string text ? Text(text) : Convert.ToString(cell, CultureInfo.InvariantCulture) ?? "")
                    .ToArray()
            )
        );

    /// <summary>The shortest text that reads back as the same number; empty if it is not finite.</summary>
    public static string Number(double value) => double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : "";

    /// <summary>Quoted where needed, and with an apostrophe before anything that a spreadsheet would run as a formula.</summary>
    public static string Text(string text)
    {
        text = IsFormula(text) ? $"'{text}" : text;
        return text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    /// <summary>Takes off the apostrophe that <see cref="Text"/> adds.</summary>
    public static string Unescape(string text) => text.StartsWith('\'') && IsFormula(text) ? text[1..] : text;

    private static bool IsFormula(string text) => text.AsSpan().TrimStart('\'') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..];
}
