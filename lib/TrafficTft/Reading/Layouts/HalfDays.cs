using System.Globalization;
using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>A row for each half of a day: twelve numbered hours, and a mark that says which half.</summary>
internal static partial class HalfDays
{
    private const int Hours = 12;

    /// <summary>The same rows with a column for each of the 24 hours, half of them empty. Null if the table is not laid out so.</summary>
    public static RawTable? Widened(RawTable table)
    {
        Column[] hours = [.. table.Columns.Where(column => HourHeading().IsMatch(column.Name) && column.TextCells == 0)];
        if (hours.Length != Hours || table.Columns.FirstOrDefault(MarksHalves) is not { } marks)
        {
            return null;
        }

        Match[] labels = [.. Enumerable.Range(0, table.Rows).Select(row => Marked().Match(marks.LabelAt(row)))];
        int first = table.Columns.Count;
        Column HourOf(int hour) =>
            Column.Of(first + 1 + hour, string.Create(CultureInfo.InvariantCulture, $"{hour:00}:00"), table.Rows, row =>
                labels[row].Groups["later"].Success == (hour >= Hours) ? hours[hour % Hours][row] : double.NaN
            );

        return table.With(
            [
                .. table.Columns.Except([marks, .. hours]),
                Column.OfLabels(first, marks.Name, labels.Select(label => label.Groups["rest"].Value)),
                .. Enumerable.Range(0, 2 * Hours).Select(HourOf),
            ],
            "with a row for each half day"
        );
    }

    private static bool MarksHalves(Column column) =>
        !column.IsNumeric
        && !column.IsConstant
        && column.Partition().FirstRows.Select(row => Marked().Match(column.LabelAt(row))).ToArray() is var labels
        && labels.All(label => label.Success)
        && labels.DistinctBy(label => label.Groups["later"].Success).Count() == 2;

    [GeneratedRegex(
        @"^(?:h|hr|hour|std|stunde|uur|heure)?[\s_.-]*(?:0?[0-9]|1[0-2])(?:h|:00)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex HourHeading();

    /// <summary>French counters write - for the morning and = for the afternoon, after the direction.</summary>
    [GeneratedRegex(
        @"^(?<rest>.*?)[\s_]*(?:-|(?<later>=)|(?<!\p{L})(?:a\.?m\.?|vm|morning|matin|vormittag|(?<later>p\.?m\.?|nm|afternoon|soir|apr[eè]s-midi|nachmittag)))$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Marked();
}
