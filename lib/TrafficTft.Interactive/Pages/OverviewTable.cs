namespace TrafficTft.Interactive;

/// <summary>A table with a row for each sensor, which the page's script sorts, searches and chooses from.</summary>
internal static class OverviewTable
{
    /// <param name="name">The first heading.</param>
    /// <param name="numbers">Those of the <see cref="NumberCell"/>s that follow.</param>
    /// <param name="label">That of a word, which is searched as the name is.</param>
    /// <param name="last">That of a column that is not sorted by.</param>
    /// <param name="hint">What can be searched for.</param>
    /// <param name="rows">Each carries its sensor's index as data-sensor.</param>
    public static string Of(
        string name,
        IEnumerable<string> numbers,
        string label,
        string last,
        string hint,
        IEnumerable<string> rows
    )
    {
        string headings =
            $"<th><button>{name}</button></th>"
            + string.Concat(numbers.Select(heading => $"<th class=\"number\"><button>{Html.Text(heading)}</button></th>"))
            + $"<th><button>{label}</button></th><th>{last}</th>";
        return $"<section class=\"overview\"><label>Find <input type=\"search\" autocomplete=\"off\" placeholder=\"{hint}\"></label><output></output>"
            + $"<div class=\"scrolls\"><table><thead><tr>{headings}</tr></thead><tbody>{string.Concat(rows)}</tbody></table></div></section>";
    }

    /// <summary>It is sorted by its value, and shows its text.</summary>
    public static string NumberCell(double value, string text) =>
        $"<td class=\"number\" data-value=\"{Csv.Number(OutputTable.Rounded(value))}\">{text}</td>";
}
