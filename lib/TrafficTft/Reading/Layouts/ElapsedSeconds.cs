using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Times in seconds from a start that the file does not give, as simulators write them.</summary>
internal static partial class ElapsedSeconds
{
    public static bool IsHeading(string name) => Heading().IsMatch(name);

    /// <summary>Null unless a column is headed so. Seconds since 1970 are dates, and are read as such.</summary>
    public static TimeColumns? TimesOf(RawTable table, IReadOnlyList<Column> candidates, ReadOptions options, ReadingLog log)
    {
        if (
            candidates.FirstOrDefault(column => IsHeading(column.Name) && column.IsNumeric) is not { } begin
            || begin.Numbers().Max() >= 3e8
        )
        {
            return null;
        }

        DateTime start = options.Start
            ?? throw table.Error(
                $"'{begin.Name}' counts seconds from a start that the file does not give. Give the time of second 0 with --start."
            );
        Column[] end =
        [
            .. table
                .Columns.Where(column => column.Name.Equals("end", StringComparison.OrdinalIgnoreCase) && column.IsNumeric)
                .Except([begin]),
        ];
        if (
            end is [var only]
            && Enumerable.Range(0, table.Rows).Select(row => Math.Round(only[row] - begin[row], 2)).Distinct().Count() > 1
        )
        {
            log.Warn(
                Finding.IncompleteSums,
                $"{table.Source}: its intervals differ in length. A shorter one, such as the last, has too low a count."
            );
        }

        return new([begin, .. end], begin.Partition(), row =>
            begin[row] >= 0 && start.Year < ReadingLimits.LastYear
                ? Stamp.Of(start.AddSeconds(Math.Round(begin[row])), null)
                : null
        )
        {
            AreStarts = true,
        };
    }

    [GeneratedRegex(
        @"^(?:(?:interval[ _])?begin|(?:(?:time|t|elapsed)[ _(\[]*)?(?:secs?|seconds)[)\]]?|(?:time|t|elapsed)[ _(\[]+s[)\]]?)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Heading();
}
