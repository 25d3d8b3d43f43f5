using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Finds JSON or markup under other text, such as a comment or HTTP headers. Read as a table, it could lose columns.</summary>
internal static partial class HeadedDocument
{
    /// <summary>The line on which the document begins, or null if the text has none.</summary>
    /// <param name="start">The first part of a file that does not itself begin as a document.</param>
    public static int? FirstLine(string start)
    {
        start = start.ReplaceLineEndings("\n");
        Match opening = Opening().Match(start);

        // Further down, it is a table's footer.
        if (!opening.Success || opening.Index > start.Length / 2)
        {
            return null;
        }

        string rest = start[opening.Index..].TrimStart();
        bool isDocument = rest.StartsWith('<') ? IsMarkup(rest) : JsonNodes.HoldsEveryNumberOf(rest);
        return isDocument ? 1 + start.AsSpan(0, opening.Index).Count('\n') : null;
    }

    /// <summary>A table's cell may stand in angle brackets too, but it closes no element.</summary>
    private static bool IsMarkup(string text)
    {
        string[] lines = text.Split('\n', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        int inTaggedLines = lines.Where(line => line.StartsWith('<')).Sum(line => line.Length);
        return 2 * inTaggedLines > lines.Sum(line => line.Length) && ElementEnd().IsMatch(text);
    }

    [GeneratedRegex(@"^[ \t]*(?:\{\s*""|\[\s*[\[{]|<[?!\p{L}])", RegexOptions.Multiline)]
    private static partial Regex Opening();

    [GeneratedRegex(@"</\p{L}|/>|><")]
    private static partial Regex ElementEnd();
}
