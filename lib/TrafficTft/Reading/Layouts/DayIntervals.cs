using System.Text.RegularExpressions;

namespace TrafficTft;

/// <summary>Recognises a row for each day, with a column for each of its intervals.</summary>
internal static partial class DayIntervals
{
    private const int LeastIntervals = 4;
    private static readonly TimeSpan Day = TimeSpan.FromDays(1);
    private static readonly int[] UsualCounts = [24, 48, 96, 144, 288];

    /// <summary>Each interval's column and its start; none if the table is not laid out so.</summary>
    public static (Column Column, TimeSpan Start)[] Find(RawTable table, TimeColumns time, TimeSpan? step)
    {
        if (time.HasClock || time.IsCounted || step >= Day)
        {
            return [];
        }

        Column[] candidates = [.. table.Columns.Except(time.Columns).Where(column => column.IsNumeric || column.IsEmpty)];
        // 14_15 is a quarter past two, unless the other headings also run from one hour to the next.
        bool areRanges = candidates.Count(column => StartOfHour(column.Name) is not null) >= 3 * LeastIntervals;
        (Column Column, TimeSpan? Clock)[] labelled =
        [
            .. candidates
                .Select(column =>
                    (
                        column,
                        Clock: column
                            .Headings.Select(heading => areRanges ? StartOfHour(heading) : ClockOf(heading))
                            .FirstOrDefault(clock => clock is not null)
                    )
                )
                .Where(entry => entry.Clock is not null),
        ];

        // Headings such as 1-2 and 3-4 may name links; as ranges of hours they fill at least half a day.
        int least = labelled.All(entry =>
            entry.Column.Name.All(character => char.IsAsciiDigit(character) || character is '-' or ' ')
        )
            ? 3 * LeastIntervals
            : LeastIntervals;
        return labelled.Length >= least
            ? FromClocks(table, [.. labelled.Select(entry => (entry.Column, entry.Clock!.Value))])
            : FromNumbers(table, candidates, time, step);
    }

    /// <summary>Whether the header plainly names the times of a day, even with no date beside them.</summary>
    public static bool AreHeadings(RawTable table) =>
        table.Columns.Count(column => column.Headings.Any(heading => heading.Contains(':') && ClockOf(heading) is not null))
            >= LeastIntervals
        || (
            table.Columns.Count(column =>
                Numbered().Match(column.Name) is { Success: true } match
                && IntervalPrefix().IsMatch(match.Groups[1].Value)
                && match.Groups[1].Value.StartsWith("h", StringComparison.OrdinalIgnoreCase)
            ) == 24
        );

    /// <summary>Whether many columns are numbered as hours are, and are no whole day.</summary>
    public static bool MayBeHours(Column[] columns) =>
        columns.Count(column =>
            Numbered().Match(column.Name).Groups[1].Value is ['h' or 'H', ..] prefix && IntervalPrefix().IsMatch(prefix)
        )
        >= 3 * LeastIntervals;

    /// <summary>Of a heading such as 07_08 or 7h to 8h.</summary>
    private static TimeSpan? StartOfHour(string heading) =>
        HourRange().Match(heading) is { Success: true, Groups: var ends }
        && NumberReader.Peek(ends[1].Value) is < 24 and var hour
        && (hour + 1) % 24 == NumberReader.Peek(ends[2].Value) % 24
            ? TimeSpan.FromHours(hour)
            : null;

    private static TimeSpan? ClockOf(string heading) =>
        Stamp.Parse(RunTogether().Replace(heading, "$1:$2")) is { Date: null, Clock: var clock } ? clock : null;

    private static (Column, TimeSpan)[] FromClocks(RawTable table, (Column Column, TimeSpan Clock)[] labelled)
    {
        // Labels in order are compared on a twelve-hour clock, as AM and PM are often wrong or left off around noon.
        long halfDay = Day.Ticks / 2;
        long[] gaps =
        [
            .. labelled
                .Zip(labelled.Skip(1), (earlier, later) => (((later.Clock - earlier.Clock).Ticks % halfDay) + halfDay) % halfDay)
                .Distinct(),
        ];
        if (gaps is [> 0 and var gap] && gap * labelled.Length <= Day.Ticks)
        {
            // A whole day whose labels run from one step to midnight is labelled by the ends of its intervals.
            TimeSpan first =
                gap * labelled.Length == Day.Ticks && (labelled[0].Clock.Ticks == gap || labelled[0].Clock.Ticks == halfDay)
                    ? TimeSpan.Zero
                    : labelled[0].Clock;
            return [.. labelled.Select((entry, index) => (entry.Column, first + TimeSpan.FromTicks(gap * index)))];
        }

        return labelled.DistinctBy(entry => entry.Clock).Count() == labelled.Length
            ? labelled
            : throw table.Error(
                $"the columns from '{labelled[0].Column.Name}' on name times of day, and some name the same one. Correct the header."
            );
    }

    private static (Column, TimeSpan)[] FromNumbers(RawTable table, Column[] candidates, TimeColumns time, TimeSpan? step)
    {
        var run = candidates
            .Select(column => (Column: column, Match: Numbered().Match(column.Name)))
            .Where(entry => entry.Match.Success)
            .GroupBy(
                entry => entry.Match.Groups[1].Value,
                entry => (entry.Column, Number: NumberReader.Peek(entry.Match.Groups[2].Value)),
                StringComparer.OrdinalIgnoreCase
            )
            .MaxBy(group => group.Count());
        (Column Column, double Number)[] columns = [.. run?.OrderBy(entry => entry.Number).AsEnumerable() ?? []];
        bool fillsDay = step is { } given ? given * columns.Length == Day : UsualCounts.Contains(columns.Length);
        if (
            !fillsDay
            || columns[0].Number > 1
            || columns.Index().Any(entry => entry.Item.Number != columns[0].Number + entry.Index)
        )
        {
            return [];
        }

        // Twenty-four numbered columns beside dates that never repeat could as well be daily totals of 24 sensors.
        if (step is null && time.Moments.Count == table.Rows && !IntervalPrefix().IsMatch(run!.Key))
        {
            throw table.Error(
                $"the columns '{columns[0].Column.Name}' to '{columns[^1].Column.Name}' could be the intervals of a day, or sensors with one reading a day. "
                    + $"Give --step {Day.TotalMinutes / columns.Length}min for intervals, or --step 1d for sensors."
            );
        }

        return [.. columns.Select((entry, index) => (entry.Column, Day / columns.Length * index))];
    }

    [GeneratedRegex(
        @"^(?:_|h|hr|hour|t|v|x|uur|std)?[\s_]?([0-9]{1,2})(?:h|u|[:_.]?00)?[\s_]*(?:[-_–.]|to|bis|tot|à|a)[\s_]*h?([0-9]{1,2})(?:[:_.]?00)?\s*(?:h|u|uhr)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex HourRange();

    [GeneratedRegex("^([^0-9]*)([0-9]{1,3})h?$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Numbered();

    [GeneratedRegex(
        @"^(v|h|hr|hour|t|int|interval|bin|period|slot|stunde|uur|vol|volume|count|hour.volume)[\s_.-]*$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex IntervalPrefix();

    [GeneratedRegex(
        @"^(?:[htv_]|hr|time)?[\s_]?([01][0-9]|2[0-4])_?(00|15|30|45)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex RunTogether();
}
