using System.Text.RegularExpressions;

namespace TrafficTft;

internal enum TextFormat
{
    Delimited,
    Json,
    Xml,
    Html,
    Tsf,
    VolumeRecords,
}

/// <summary>Tells the formats that are text apart, by how a file begins.</summary>
internal static partial class TextFormats
{
    private const int SampledLines = 200;

    public static TextFormat Of(string start)
    {
        start = start.TrimStart('\uFEFF').TrimStart();
        string[] lines = [.. start.Split(['\r', '\n'], StringSplitOptions.RemoveEmptyEntries).Take(SampledLines)];
        return JsonStart().IsMatch(start) ? TextFormat.Json
            : MarkupStart().IsMatch(start) ? (HtmlTag().IsMatch(start) ? TextFormat.Html : TextFormat.Xml)
            : TsfFile.Begins(lines.Select(line => line.Trim()).Where(line => line.Length > 0)) ? TextFormat.Tsf
            : VolumeRecords.AreIn(lines) ? TextFormat.VolumeRecords
            : TextFormat.Delimited;
    }

    /// <summary>A table may begin with an interval in brackets, so a list must begin with a holder.</summary>
    [GeneratedRegex(@"^(?:\{|\[\s*[\[{\]])")]
    private static partial Regex JsonStart();

    [GeneratedRegex(@"^<[?!\p{L}]")]
    private static partial Regex MarkupStart();

    [GeneratedRegex(@"<(?:!doctype html|html|body|tr)[\s>]", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex HtmlTag();
}
