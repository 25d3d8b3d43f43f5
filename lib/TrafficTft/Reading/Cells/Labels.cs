namespace TrafficTft;

internal static class Labels
{
    /// <summary>One spelling for names that look the same: composed accents, plain spaces, and no apostrophe that guards a formula.</summary>
    public static string Tidy(ReadOnlySpan<char> cell)
    {
        string text = Csv.Unescape(cell.Trim('\0').ToString()).Replace('\u00A0', ' ');
        return cell.ContainsAnyInRange('\uD800', '\uFFFF') ? text : text.Normalize();
    }
}
