using System.Globalization;
using System.Text;

namespace TrafficTft;

/// <summary>Writes CSV that is the same in every locale: UTF-8, commas, a decimal point and line feeds.</summary>
internal static class Csv
{
    /// <summary>Writes atomically. Cells come from <see cref="Text"/> and <see cref="Number"/>, or are known to need neither.</summary>
    public static void Write(string path, IEnumerable<string> header, IEnumerable<string[]> rows) => AtomicFile.Write(path, stream =>
    {
        using var writer = new StreamWriter(stream, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), bufferSize: 1 << 16, leaveOpen: true);
        foreach (string[] row in rows.Prepend([.. header.Select(Text)]))
        {
            writer.Write(string.Join(',', row));
            writer.Write('\n');
        }
    });

    /// <summary>The shortest text that reads back as the same number; empty if it is not finite.</summary>
    public static string Number(double value) => double.IsFinite(value) ? value.ToString(CultureInfo.InvariantCulture) : "";

    public static string Text(string text) => text.AsSpan().ContainsAny(",\"\r\n") ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
}
