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

        return new(minute is null ? [hour] : [hour, minute], At);
    }
}
