namespace TrafficTft;

/// <summary>The columns that give the time of day apart from the date, and what they give for a row.</summary>
internal sealed record ClockColumns(Column[] Columns, Func<int, Stamp?> At)
{
    public static ClockColumns? Find(IEnumerable<Column> candidates, bool named)
    {
        // A label such as 12-3 could as well name a site, so with no colon or letter it needs a name that says otherwise.
        bool IsClock(Column column, string label) =>
            Stamp.Parse(label) is { Date: null }
            && (
                named
                || label.Any(character => character == ':' || char.IsLetter(character))
                || ColumnNames.IsPartOfDay(column.Name)
            );
        Column? text = candidates
            .Where(column => !column.IsNumeric && column.Mostly(label => IsClock(column, label)))
            .OrderBy(column => (column.IsConstant, ColumnNames.IsEnd(column.Name)))
            .FirstOrDefault();
        if (text is not null)
        {
            return new([text], row => Stamp.Parse(text.LabelAt(row)));
        }

        foreach (Column column in candidates.Where(column => column.IsWhole && (named || NamesTimeOfDay(column.Name))))
        {
            if (CountedFromMidnight(column) is { } counted)
            {
                return counted;
            }
        }

        Column? hour = candidates.FirstOrDefault(column =>
            (named || ColumnNames.Is(column.Name, "hour hours hr hh h stunde heure hora uur time")) && column.IsWhole
        );
        if (hour is null)
        {
            return null;
        }

        // Hours 1 to 24 name the end of their interval. Larger numbers are hours and minutes run together, such as 1415.
        Column? minute = candidates.FirstOrDefault(column =>
            column != hour && (named || ColumnNames.Is(column.Name, "minute minutes min mm")) && column.IsWhole
        );
        (double least, double most) = (hour.Numbers().Min(), hour.Numbers().Max());
        Stamp? At(int row)
        {
            (double hours, double minutes) =
                most > 24
                    ? (Math.Floor(hour[row] / 100), hour[row] % 100)
                    : (hour[row] - (least >= 1 && most == 24 ? 1 : 0), minute?[row] ?? 0);
            return hours is >= 0 and <= 24 && minutes is >= 0 and < 60
                ? new(null, null, new TimeSpan((int)hours, (int)minutes, 0), null)
                : null;
        }

        return new(minute is null ? [hour] : [hour, minute], At) { AreStarts = least >= 1 && most == 24 };
    }

    /// <summary>Whether ends of intervals have been turned into their starts already.</summary>
    public bool AreStarts { get; private init; }

    private static bool NamesTimeOfDay(string name) =>
        ColumnNames.IsPartOfDay(name)
        || ColumnNames.Tokens(name).Any(word => word is "second" or "seconds" or "sec" or "secs" or "minute" or "minutes");

    /// <summary>Seconds or minutes since midnight, or the numbers of a day's intervals. None of them could be hours and minutes run together.</summary>
    private static ClockColumns? CountedFromMidnight(Column column)
    {
        const int SecondsInDay = 86_400;
        double[] values = [.. column.Numbers().Distinct().Take(SecondsInDay + 1).Order()];
        if (
            values is not [>= 0 and var least, _, _, .., <= SecondsInDay and var most]
            || (most <= 2400 && values.All(value => value % 100 < 60) && values.Length != 48)
        )
        {
            return null;
        }

        double gap = values.Zip(values.Skip(1), (earlier, later) => later - earlier).Min();
        bool areNumbers = gap == 1 && least <= 1 && values.Length == most - least + 1 && values.Length is 48 or 96 or 144 or 288;
        double unit =
            areNumbers ? SecondsInDay / values.Length
            : most > 2400 ? 1
            : most is > 720 and <= 1440 && values.Any(value => value % 100 >= 60) ? 60
            : double.NaN;
        return SecondsInDay % (gap * unit) == 0 && gap * unit >= 10 && values.All(value => value % gap == 0)
            ? new([column], row =>
                column[row] >= 0
                    ? new(null, null, TimeSpan.FromSeconds((column[row] - (areNumbers ? least : 0)) * unit), null)
                    : null
            )
            {
                AreStarts = areNumbers,
            }
            : null;
    }
}
